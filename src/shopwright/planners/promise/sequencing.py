"""The second stage: a launch order for each period of a plan, improved by the `sequence` planner."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from shopwright.engine.goal import relative_gap
from shopwright.engine.locks import Locks
from shopwright.engine.search import Job, Search
from shopwright.planners.promise.line import SEQUENCING, Line, Units, by_period, units_of, units_on_line
from shopwright.planners.promise.problem import OrderBook
from shopwright.tables.schema import Plan, Row

_QUICK_SHARE, _MAIN_SHARE = 0.25, 0.95  # of the time that is left
_LEAST_SECONDS = 0.02


@dataclass
class _Period:
    line: Line
    number: int
    units: Units
    launches: list[Row]
    bound: float = 0.0

    @cached_property
    def problem(self) -> Any:
        return self.line.problem(self.number, self.units)

    @cached_property
    def cost(self) -> float:
        return SEQUENCING.check(self.problem, {"sequence": self.launches}).objective

    def consider(self, launches: list[Row]) -> None:
        verdict = SEQUENCING.check(self.problem, {"sequence": launches})
        if verdict.feasible and verdict.objective < self.cost:
            self.launches, self.cost = [_launch(self.number, row) for row in launches], verdict.objective


class Sequencer:
    """Gives plans a sequence where one is due. A period keeps its own while its units stay."""

    def __init__(self, book: OrderBook, search: Search) -> None:
        self._book, self._search, self._line = book, search, Line(book.tables)
        self._kept = by_period(search.locks["sequence"])
        self._earlier = by_period((search.hint or search.start or {}).get("sequence", []))
        self._periods: dict[int, _Period] = {}

    def plan_of(self, production: list[Row]) -> Plan:
        plan = {"production": production}
        if self._book.chained:
            self._follow(production)
            plan["sequence"] = [row for period in self._periods.values() for row in period.launches]
        elif self._kept:
            plan["sequence"] = self._search.locks["sequence"]
        return plan

    def improve(self, together: bool) -> bool:
        """Sequence the best plan until time is up, or every period is proven: then True.

        The lead first goes through all periods, which settles small ones. Unless `together`, it heeds no
        other worker meanwhile, and so is repeatable. The workers then share out the periods that are left.
        """
        search = self._search
        self._round(_QUICK_SHARE, together or not search.lead, everything=search.lead)
        if not self._all_proven():
            self._round(_MAIN_SHARE, together=True, everything=False)
            self._use_spare_time()
        if search.lead:
            search.detail("line_bound", sum(min(each.bound, each.cost) for each in self._periods.values()))
        return self._all_proven()

    def _round(self, share: float, together: bool, everything: bool) -> None:
        search = self._search
        self._take_up(together)
        mine = list(self._periods) if everything else list(self._periods)[search.worker :: search.workers]
        mine, end = list(filter(self._is_open, mine)), search.elapsed + share * search.remaining
        for done, number in enumerate(mine):
            if search.running and self._is_open(number):
                self._solve(self._periods[number], (end - search.elapsed) / (len(mine) - done), together)

    def _use_spare_time(self) -> None:
        """Goes on to the others' periods, and in doing so gathers everyone's best sequences in one plan."""
        while self._search.running and not self._all_proven():
            self._round(_MAIN_SHARE, together=True, everything=True)

    def _solve(self, period: _Period, seconds: float, together: bool) -> None:
        search, start = self._search, {"sequence": period.launches}
        locks = Locks({"sequence": self._kept[period.number]}) if period.number in self._kept else Locks()
        job = Job(
            SEQUENCING,
            period.problem,
            max(seconds, _LEAST_SECONDS),
            search.seed,
            search.gap,
            start,
            start,
            locks,
        )
        inner = search.nested(job)
        SEQUENCING.methods["auto"].run(period.problem, inner)
        period.consider((inner.plan or start)["sequence"])
        period.bound = max(period.bound, inner.best_bound or 0.0)
        search.offer(self.plan_of(self._take_up(together)))

    def _take_up(self, together: bool) -> list[Row]:
        """Turns to the best plan's units, and borrows each of its sequences that beats ours."""
        plan: Plan = (self._search.shared_plan() if together else self._search.plan) or {}
        production = plan.get("production", [])
        self._follow(production)
        for number, launches in by_period(plan.get("sequence", [])).items():
            if launches != self._periods[number].launches:
                self._periods[number].consider(launches)
        return production

    def _follow(self, production: list[Row]) -> None:
        known, self._periods = self._periods, {}
        for number, units in units_on_line(production).items():
            same = number in known and known[number].units == units
            self._periods[number] = known[number] if same else self._new_period(number, units)

    def _new_period(self, number: int, units: Units) -> _Period:
        earlier, kept = self._earlier.get(number, []), self._kept.get(number, [])
        places = sorted(row["position"] for row in earlier)
        if units_of(earlier) == units and places == list(range(1, len(earlier) + 1)):
            return _Period(self._line, number, units, [_launch(number, row) for row in earlier])
        return _Period(self._line, number, units, _level_launches(number, units, kept))

    def _is_open(self, number: int) -> bool:
        period = self._periods.get(number)
        if period is None or period.cost <= period.bound:
            return False
        return (relative_gap(period.cost, period.bound) or 0.0) > self._search.gap

    def _all_proven(self) -> bool:
        return not any(map(self._is_open, self._periods))


def with_level_sequence(book: OrderBook, locks: Locks, production: list[Row]) -> Plan:
    if not book.chained:
        return {"production": production} | ({"sequence": locks["sequence"]} if locks["sequence"] else {})
    kept = by_period(locks["sequence"])
    sequence = [
        row
        for period, units in units_on_line(production).items()
        for row in _level_launches(period, units, kept.get(period, []))
    ]
    return {"production": production, "sequence": sequence}


def _level_launches(period: int, units: Units, kept: list[Row]) -> list[Row]:
    """Spreads each model evenly over the positions that are not kept."""
    owners: dict[str, list[str]] = {}
    for (order, model), count in (units - units_of(kept)).items():
        owners.setdefault(model, []).extend([order] * count)
    spread = sorted(
        ((rank + 0.5) / len(orders), model, order)
        for model, orders in owners.items()
        for rank, order in enumerate(orders)
    )
    taken = Counter(row["position"] for row in kept)
    free = (position for position in range(1, units.total() + 1) if position not in taken)
    launches = [
        {"period": period, "position": position, "model": model, "order": order}
        for position, (_, model, order) in zip(free, spread, strict=False)
    ]
    return sorted([*launches, *(_launch(period, row) for row in kept)], key=lambda row: row["position"])


def _launch(period: int, row: Row) -> Row:
    return {"period": period, "position": row["position"], "model": row["model"], "order": row["order"]}
