"""States one period's units as a problem for the `sequence` planner."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cached_property
from itertools import accumulate
from typing import Any

from shopwright.planners.promise.schema import LINE_SETTINGS, ON_LINE, most_late
from shopwright.planners.sequence import PLANNER as SEQUENCING
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Column, Row

Units = Counter[tuple[str, str]]  # by order and model
_SAME_ROWS = ("times", "rules", "options")  # tables that the line gets as the user gave them


class Line:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._orders = {row["order"]: row for row in tables["orders"]}

    def problem(self, period: int, units: Units) -> Any:
        return SEQUENCING.build(self.tables(period, units))

    def tables(self, period: int, units: Units) -> Tables:
        given, schema = self._tables, SEQUENCING.schema
        rows = {
            "stations": self._stations(period),
            "times": self._times,
            "demand": [
                {"order": order, "model": model, "quantity": n} for (order, model), n in units.items()
            ],
            "orders": [self._orders[order] for order in dict.fromkeys(order for order, _ in units)],
            "rules": given["rules"],
            "options": given["options"],
        }
        settings = {column.name: given.settings[column.name] for column in LINE_SETTINGS}
        settings = _defaults(schema.settings) | settings | {"problem": schema.name}
        return Tables(schema, settings, rows)

    @cached_property
    def _times(self) -> list[Row]:
        """The line wants a row for every model, even one that takes no time."""
        tables = self._tables
        timed = {row["model"] for row in tables["times"]}
        return tables["times"] + [
            {"model": model["model"], "station": station["station"], "time": 0}
            for model in tables["models"]
            for station in tables["stations"][:1]
            if model["model"] not in timed
        ]

    def _stations(self, period: int) -> list[Row]:
        """A station's length in this period, or else its usual one, or else any that is given."""
        lengths = dict.fromkeys(row["station"] for row in self._tables["stations"])
        rows = [row for row in self._tables["stations"] if row["length"] is not None]
        for row in sorted(rows, key=lambda row: (row["period"] == period, row["period"] is None)):
            lengths[row["station"]] = row["length"]
        return [{"station": station, "length": length} for station, length in lengths.items()]


def units_on_line(production: list[Row]) -> dict[int, Units]:
    """Each period's regular and overtime units."""
    units: dict[int, Units] = defaultdict(Counter)
    for row in production:
        if row["source"] in ON_LINE and row["quantity"] > 0:
            units[row.get("made") or row["period"]][row["order"], row["model"]] += row["quantity"]
    return dict(sorted(units.items()))


def by_period(sequence: list[Row]) -> dict[int, list[Row]]:
    launches = defaultdict(list)
    for row in sequence:
        launches[row["period"]].append(row)
    return dict(launches)


def units_of(launches: list[Row]) -> Units:
    return Counter((row["order"], row["model"]) for row in launches)


def review_line(tables: Tables, periods: int) -> None:
    """Has the line's planner look over the fullest period that a plan could have, before any solve."""
    period, units = _fullest_period(tables, periods)
    origins = {name: origin for name, origin in tables.origins.items() if name in _SAME_ROWS}
    line = replace(Line(tables).tables(period, units), origins=origins)
    try:
        SEQUENCING.build(line)
    except InputError as refusal:
        raise InputError([_relocated(fault, tables, period) for fault in refusal.faults]) from None
    tables.notices.extend(_relocated(notice, tables, period) for notice in line.notices)


def _fullest_period(tables: Tables, periods: int) -> tuple[int, Units]:
    early = tables.settings["max_early"]
    spans = {
        row["order"]: range(max(1, row["period"] - early), row["period"] + most_late(row, periods) + 1)
        for row in tables["orders"]
    }
    changes = [0] * (periods + 2)
    for row in tables["lines"]:
        changes[spans[row["order"]].start] += row["quantity"]
        changes[spans[row["order"]].stop] -= row["quantity"]
    counts = list(accumulate(changes))
    period = counts.index(max(counts), 1)
    rows = [row for row in tables["lines"] if period in spans[row["order"]]]
    return period, +Counter({(row["order"], row["model"]): row["quantity"] for row in rows})


def _relocated(fault: Fault, tables: Tables, period: int) -> Fault:
    """The line's demand and stations are not the user's rows."""
    if fault.sheet == "demand":
        return tables.fault(f"counting every unit that period {period} could get, {fault.message}", "lines")
    return (
        tables.fault(fault.message, "stations", column=fault.column) if fault.sheet == "stations" else fault
    )


def _defaults(columns: tuple[Column, ...]) -> Row:
    return {column.name: column.default for column in columns if not column.required}
