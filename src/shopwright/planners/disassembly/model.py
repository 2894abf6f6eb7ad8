"""A disassembly problem: items, the modes that turn one into others, demand and capacity."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from graphlib import TopologicalSorter
from typing import NamedTuple

from shopwright.engine.tolerance import ample, lean
from shopwright.tables.fractions import plain_fraction
from shopwright.tables.names import fold
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row
from shopwright.tables.wording import show_list, show_number

Centre = str | None  # None is the one capacity of all work that names no centre
Amount = int | Fraction
# The plan's tables of items, each with the column of `items` that allows and prices its rows.
PRICES = {
    "purchases": "purchase_cost",
    "disposals": "disposal_cost",
    "backlog": "backorder_cost",
    "lost": "lost_sale_cost",
}


@dataclass(frozen=True)
class Item:
    name: str
    holding_cost: float = 0
    purchase_cost: float | None = None
    initial_stock: int = 0
    disposal_cost: float | None = None
    purchase_limit: int | None = None
    lead_time: int = 0
    backorder_cost: float | None = None
    lost_sale_cost: float | None = None
    residual_of: tuple[str, ...] = ()  # a derived residual: the parents that it can be left of

    @property
    def can_be_bought(self) -> bool:
        return self.purchase_cost is not None and self.purchase_limit != 0


class Figures(NamedTuple):
    """What a step takes."""

    cost: float = 0
    time: float = 0
    setup_cost: float = 0
    setup_time: float = 0

    @classmethod
    def of(cls, row: Row) -> "Figures":
        return cls(row["cost"], lean(row["time"]), row["setup_cost"], lean(row["setup_time"]))

    def then(self, other: "Figures", times: float = 1) -> "Figures":
        """Two steps done as one: their work adds up, and the larger setup serves both."""
        return Figures(
            self.cost + times * other.cost,
            self.time + times * other.time,
            max(self.setup_cost, other.setup_cost),
            max(self.setup_time, other.setup_time),
        )


class Step(NamedTuple):
    """A row of `modes` or `structure`, and how often one run does it."""

    row: int
    figures: Figures
    centre: Centre
    times: float = 1


@dataclass(frozen=True)
class Mode:
    name: str
    input: str
    yields: dict[str, int]
    good: dict[str, Amount]  # what is usable of each yield
    steps: tuple[Step, ...]
    lead_time: int

    @cached_property
    def usable(self) -> dict[str, float]:
        return {item: as_number(count) for item, count in self.good.items() if count}

    @cached_property
    def work(self) -> dict[Centre, Figures]:
        work: dict[Centre, Figures] = {}
        for step in self.steps:
            work[step.centre] = work.get(step.centre, Figures()).then(step.figures, step.times)
        return work

    @cached_property
    def figures(self) -> Figures:
        """In all. Each centre takes its own setup time, but one setup is paid for."""
        cost, time, setup_cost, setup_time = zip(*self.work.values(), strict=True)
        return Figures(sum(cost), sum(time), max(setup_cost), sum(setup_time))

    @property
    def meaning(self) -> str:
        gives = show_list((amount(count, item) for item, count in self.usable.items()), most=12)
        return f"{self.input} gives {gives or 'nothing'}"

    def then(self, other: "Mode") -> "Mode":
        """With all that this mode yields of the other's input taken apart in the same run."""
        yields, good = Counter(self.yields), dict(self.good)
        count, times = yields.pop(other.input), good.pop(other.input)
        for item, more in other.yields.items():
            yields[item] += count * more
            good[item] = good.get(item, 0) + times * other.good[item]
        steps = self.steps + tuple(step._replace(times=as_number(times) * step.times) for step in other.steps)
        lead_time = max(self.lead_time, other.lead_time)
        return replace(self, yields=dict(yields), good=good, steps=steps, lead_time=lead_time)


class Capacity(NamedTuple):
    """Of one centre in one period."""

    regular: float | None
    overtime: float = 0
    overtime_cost: float = 0

    @property
    def most(self) -> float:
        """Each part is read as the fraction that it may stand for."""
        return math.inf if self.regular is None else ample(self.regular) + ample(self.overtime)


@dataclass(frozen=True)
class Disassembly:
    tables: Tables
    items: dict[str, Item]  # each before all that it yields
    modes: dict[str, Mode]  # in the order of their inputs
    demand: dict[tuple[str, int], int]  # by item and period
    returns: dict[tuple[str, int], int]
    capacity: dict[Centre, list[Capacity]]  # of period 1, 2, ...; None comes first

    @property
    def periods(self) -> range:
        return range(1, len(self.capacity[None]) + 1)

    @property
    def has_centres(self) -> bool:
        return len(self.capacity) > 1

    @cached_property
    def shortages(self) -> list[str]:
        """Which of the plan tables `backlog` and `lost` can have rows."""
        rows = self.tables["items"]
        return [table for table in ("backlog", "lost") if any(row[PRICES[table]] is not None for row in rows)]

    def item_named(self, name: str) -> Item | None:
        return self.items.get(name) or self._items_folded.get(fold(name))

    def mode_named(self, name: str) -> Mode | None:
        return self.modes.get(name) or self._modes_folded.get(fold(name))

    @cached_property
    def _items_folded(self) -> dict[str, Item]:
        return {fold(name): item for name, item in self.items.items()}

    @cached_property
    def _modes_folded(self) -> dict[str, Mode]:
        return {fold(name): mode for name, mode in self.modes.items()}


def good_units(row: Row) -> Amount:
    """Of a row of `yields` or `structure`. A share of 0.333333 is a third."""
    share = row["good_share"]
    return row["quantity"] * (1 if share == 1 else plain_fraction(share) or Fraction(str(share)))


def as_number(count: Amount) -> float:
    return int(count) if count.denominator == 1 else float(count)


def amount(count: float, item: str) -> str:
    return item if count == 1 else f"{count if isinstance(count, int) else show_number(count)} × {item}"


def parents_first(items: Iterable[str], links: Iterable[tuple[str, str]]) -> list[str]:
    """The items, each before all that it yields. Raises `graphlib.CycleError`."""
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(items, ()))
    for parent, child in links:
        sorter.add(child, parent)
    return list(sorter.static_order())


def links_of(modes: Iterable[Mode]) -> list[tuple[str, str]]:
    return [(mode.input, item) for mode in modes for item in mode.yields]


def by_input(modes: Iterable[Mode]) -> dict[str, list[Mode]]:
    grouped: dict[str, list[Mode]] = {}
    for mode in modes:
        grouped.setdefault(mode.input, []).append(mode)
    return grouped


class Names:
    """Hands out names that differ from all before them, in more than letter case and spacing."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = {fold(name) for name in taken}

    def new(self, wish: str) -> str:
        name, copy = wish, 1
        while fold(name) in self._taken:
            copy += 1
            name = f"{wish} #{copy}"
        self._taken.add(fold(name))
        return name
