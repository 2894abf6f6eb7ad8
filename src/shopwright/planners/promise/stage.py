"""The first stage: the most profitable plan, and the proof."""

import math
import time
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from shopwright.engine.goal import relative_gap
from shopwright.engine.highs import solve_exactly
from shopwright.engine.search import Search
from shopwright.planners.promise.deliveries import Deliveries, from_rows
from shopwright.planners.promise.filling import completed_production
from shopwright.planners.promise.milp import PooledModel, pooled_model
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.relaxation import Relaxation, relax
from shopwright.planners.promise.schema import SOURCES
from shopwright.tables.schema import Plan, Row

if TYPE_CHECKING:
    from shopwright.planners.promise.search.improve import Annealer

_SMALL_LINES, _QUICK_NODES = 150, 500
_HEAD_START_SECONDS = 0.7
_FIRST_SWEEPS, _FIRST_SWEEPS_SHARE = 2, 0.85
_REPAIR_SWEEPS, _IDLE_SWEEPS = 3, 3


class ProfitStage:
    def __init__(self, book: OrderBook, search: Search, to_plan: Callable[[list[Row]], Plan]) -> None:
        self._book, self._search, self._to_plan = book, search, to_plan
        self._until = self._next_offer = 0.0
        self._begun, self._sweeps = False, 0

    def run(self, until: float) -> None:
        """Work until that time on the run's clock, or past it while there is no good plan."""
        self._until = until
        if not self._begun:
            self._begun = True
            self._open()
        if self._in_time() and self._relaxation is not None and self._in_time():
            self._anneal(patience=_IDLE_SWEEPS if self._search.lead else math.inf)
        self._branch_and_bound()

    @property
    def proven(self) -> bool:
        gap = relative_gap(self._incumbent, self._search.best_bound)
        return gap is not None and gap <= self._search.gap

    @property
    def _incumbent(self) -> float | None:
        """The lead heeds only its own plans, so that a proven result is the same in every run."""
        search = self._search
        if search.lead:
            return None if search.verdict is None else search.verdict.objective
        return search.best_value

    @property
    def _seconds(self) -> float:
        search = self._search
        if search.best_value is None:
            return search.remaining
        # The first sweeps gain most of the profit, which matters more than any later stage.
        least = _FIRST_SWEEPS_SHARE * search.time_limit if self._sweeps < _FIRST_SWEEPS else 0.0
        return max(self._until, least) - search.elapsed

    def _in_time(self) -> bool:
        return self._search.running and self._seconds > 0 and not self.proven

    @cached_property
    def _model(self) -> PooledModel:
        return pooled_model(self._book, self._search.locks)

    @cached_property
    def _relaxation(self) -> Relaxation | None:
        return relax(self._model, self._search, self._seconds)

    @cached_property
    def _annealer(self) -> "Annealer":
        from shopwright.planners.promise.search.improve import Annealer

        assert self._relaxation is not None
        return Annealer(
            self._relaxation, self._search.seed, max(0, math.ceil(self._search.locks.until or 0) - 1)
        )

    def _open(self) -> None:
        """The lead offers a plan and a bound at once, and has a head start at settling a small book."""
        book, search = self._book, self._search
        small = len(book.lines.order) <= _SMALL_LINES
        if not search.lead:
            while small and search.elapsed < _HEAD_START_SECONDS and self._in_time():
                time.sleep(0.02)
            return
        search.bound(_unlimited_profit(book))
        earlier = search.locks["production"] if search.start is None else search.start.get("production", [])
        search.attempt(self._plan(from_rows(book, earlier)))
        if small:
            self._branch_and_bound(search.time_limit / 4, mip_max_nodes=_QUICK_NODES)

    def _anneal(self, patience: float) -> None:
        annealer, idle = self._annealer, 0
        while idle < patience and self._in_time():
            before = annealer.profit
            for _ in annealer.sweep(self._in_time):
                if self._search.elapsed >= self._next_offer:
                    self._publish()
            self._publish()
            self._sweeps += 1
            idle = 0 if annealer.profit > before else idle + 1
            if annealer.is_plan or idle >= _REPAIR_SWEEPS:
                self._catch_up()

    def _catch_up(self) -> None:
        """Go on from a better plan. Where tight commitments leave none yet, HiGHS finds one."""
        search, annealer = self._search, self._annealer
        if not annealer.is_plan and self._incumbent is None and search.lead:
            self._branch_and_bound(mip_max_improving_sols=1)
        best = self._incumbent
        if best is not None and best > annealer.profit + 1e-9 * abs(best):
            plan = (search.plan if search.lead else search.shared_plan()) or {}
            annealer.restart(self._model.values(plan.get("production", [])))

    def _publish(self) -> None:
        """Checking a large plan takes a while, so offers are spaced to take a small part of the time."""
        search, annealer = self._search, self._annealer
        if annealer.is_plan and search.improves(annealer.profit):
            began = search.elapsed
            search.attempt(self._plan(self._model.deliveries(annealer.values)))
            self._next_offer = search.elapsed + 10 * (search.elapsed - began)

    def _branch_and_bound(self, seconds: float = math.inf, **limits: Any) -> None:
        if not self._in_time():
            return
        search, model = self._search, self._model
        solve_exactly(
            model.milp,
            search,
            lambda values: self._plan(model.deliveries(values)),
            None if search.plan is None else model.values(search.plan.get("production", [])),
            min(seconds, self._seconds),
            mip_feasibility_tolerance=1e-7,
            **limits,
        )

    def _plan(self, deliveries: Deliveries) -> Plan:
        """A run may end on any plan, so none may leave out an order that fits and pays."""
        return self._to_plan(completed_production(self._book, self._search.locks, deliveries))


def _unlimited_profit(book: OrderBook) -> float:
    """The profit if every unit could have its best way. Delays beyond the first period only cost."""
    line, late, source, ahead = np.ix_(range(len(book.due)), (0, 1), range(len(SOURCES)), (0, 1))
    gain = book.gain(line, late, source, ahead * book.most_early(source, book.due[line] + late))
    best = (gain * book.allowed[:, None, :, None]).max(axis=(1, 2, 3)).clip(0)
    return book.idle_profit + float(best @ book.lines.quantity)
