"""Pairs the columns of one sheet with those of one table."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from shopwright.tables.cells import is_time_label
from shopwright.tables.grids import grid_value
from shopwright.tables.mapping.exports import Export
from shopwright.tables.mapping.matching import Offered, column_likeness, sheet_likeness
from shopwright.tables.schema import Column, Kind, Table

_USUAL = ("due", "duration")  # optional, and yet in nearly every export that has the table


@dataclass
class Fit:
    table: Table
    export: Export
    offered: list[Offered]
    pairs: dict[str, Offered] = field(default_factory=dict)
    likeness: dict[str, float] = field(default_factory=dict)  # only of the pairs that were made by name
    distinct: bool = False
    is_grid: bool = False

    @cached_property
    def named_alike(self) -> float:
        return sheet_likeness(self.export.label, self.table.name)

    @property
    def spare(self) -> list[Offered]:
        taken = {each.heading for each in self.pairs.values()}
        return [each for each in self.offered if each.heading not in taken]

    @property
    def lacking(self) -> list[Column]:
        across = (Kind.PERIOD, Kind.WHOLE, Kind.NUMBER) if self.is_grid else ()
        columns = (each for each in self.table.columns if each.required and each.kind not in across)
        return [column for column in columns if column.name not in self.pairs]

    @property
    def keys(self) -> list[tuple[str, ...]]:
        return list(
            zip(*(self.pairs[name].names for name in self.table.key if name in self.pairs), strict=True)
        )

    @property
    def is_likely(self) -> bool:
        """A table that may be absent needs better evidence than one that must be somewhere."""
        if self.named_alike or not self.table.optional:
            return bool(self.named_alike or self.pairs) and (
                not self.table.optional or len(self.lacking) <= len(self.pairs)
            )
        return bool(self.table.key) and not self.lacking and len(self.pairs) > 1

    @property
    def score(self) -> float:
        named = sum(
            likeness * (1 + self.table.by_name[name].required / 2) for name, likeness in self.likeness.items()
        )
        repeats = len(set(self.keys)) < len(self.keys)
        return (
            named
            + 2 * self.named_alike
            + 2 * self.is_grid
            + (not self.table.optional)
            - len(self.lacking)
            - 2 * repeats
        )

    def pair_by_name(self, offered: Collection[Offered]) -> None:
        """The likeliest pairs first, and of equal ones a required column's."""
        columns = [column for column in self.table.columns if column.name not in self.pairs]
        ranked = [
            (column_likeness(each, self.table.name, column), column, each)
            for column in columns
            for each in offered
        ]
        for likeness, column, each in sorted(ranked, key=lambda pair: -pair[0] - pair[1].required / 50):
            if (
                likeness
                and column.name not in self.pairs
                and all(each is not other for other in self.pairs.values())
            ):
                self.pairs[column.name], self.likeness[column.name] = each, likeness

    def pair_by_contents(self, names: Mapping[str, set[str]], with_usual: bool) -> None:
        """`names` holds, by "table.column", the names that other sheets have been found to define."""
        usual = [each for each in self.table.columns if with_usual and each.name in _USUAL]
        for column in sorted([*self.lacking, *usual], key=lambda column: not column.refers):
            suited = [each for each in self.spare if each.sample and each.suits(column)]
            if column.name not in self.pairs and (found := self._by_contents(column, suited, names)):
                self.pairs[column.name] = found

    def _by_contents(
        self, column: Column, suited: list[Offered], names: Mapping[str, set[str]]
    ) -> Offered | None:
        if known := set().union(*(names.get(target, ()) for target in column.refers)):
            found = [each for each in suited if len(known & set(each.names)) > 0.7 * len(set(each.names))]
        elif column.kind is Kind.NAME:
            is_key = self.table.key == (column.name,)
            found = [each for each in suited if not is_key or len(set(each.names)) == len(each.names)]
        elif column.kind in (Kind.MOMENT, Kind.PERIOD, Kind.DATE):
            dated = [each for each in suited if each.holds("date", "label")]
            found = sorted(
                dated, key=lambda each: each.dates and [max(each.dates)], reverse=column.name != "start"
            )
        else:
            timed = [
                each
                for each in suited
                if column.kind is Kind.DURATION and (each.time_unit or each.holds("length"))
            ]
            found = timed or suited * (len(suited) == 1)
        return found[0] if found else None


def offered_by(export: Export) -> list[Offered]:
    return [
        Offered(heading, export.block.columns[at], export.block.unit(at))
        for heading, at in export.headings.items()
    ]


def fit_by_name(table: Table, export: Export, offered: list[Offered]) -> Fit:
    periods = [each for each in offered if is_time_label(each.heading)]
    has_periods = any(table.by_name[name].kind is Kind.PERIOD for name in table.key)
    is_grid = len(periods) > 1 and has_periods and grid_value(table) is not None
    plain = [each for each in offered if not (is_grid and is_time_label(each.heading))]
    fit = Fit(table, export, plain, is_grid=is_grid)
    fit.pair_by_name([each for each in plain if not is_grid or each.holds("text", "whole")])
    for name in [name for name in fit.pairs if is_grid and table.by_name[name].kind is not Kind.NAME]:
        del fit.pairs[name], fit.likeness[name]
    return fit
