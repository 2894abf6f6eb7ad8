"""Three methods take turns, for ever longer.

The tuned path solves the problem without the further rules: that is a bound, and the best plan if it keeps
them. The shop's search gives plans of whole jobs. The slot model gives plans and proofs, where it is small.
"""

import itertools
import math
import pickle
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from shopwright.engine.highs import solve_exactly
from shopwright.engine.pareto import nondominated
from shopwright.engine.planner import Deferred
from shopwright.engine.search import Job, Search
from shopwright.planners.jit import PLANNER
from shopwright.planners.jit.schema import MEASURES
from shopwright.planners.jit.shop.check import check
from shopwright.planners.jit.shop.interrupted.first import earliest_deadline_first
from shopwright.planners.jit.shop.interrupted.milp import SlotModel
from shopwright.planners.jit.shop.interrupted.relaxed import as_shop_plan, relaxed, relaxed_locks, undue
from shopwright.planners.jit.shop.problem import Shop
from shopwright.planners.jit.shop.schedule import as_plan, kept_by
from shopwright.tables.schema import Plan

_TUNED = Deferred("shopwright.planners.jit.solve:auto")
_WHOLE_JOBS = Deferred("shopwright.planners.jit.shop.solve:auto")
_MOST_SLOTS, _FEW_SLOTS = 30_000, 150  # jobs times time steps
_OF_TIME = {"deadline", "horizon", "max_makespan"}


def auto(shop: Shop, search: Search) -> None:
    held = kept_by(shop, search.locks)
    if held is None:
        return search.infeasible()
    turns = _Turns(shop, search, *held)
    if turns.open():
        return None
    methods = [turns.relax, turns.prove, turns.keep_whole] if search.lead else [turns.keep_whole]
    if search.lead and turns.slots <= _FEW_SLOTS:
        methods.insert(0, turns.prove)
    for turn in itertools.count():
        for method in methods:
            if not search.running or method(0.5 * 2 ** min(turn, 10)):
                return None


class _Turns:
    """Each method returns whether the problem is settled."""

    def __init__(self, shop: Shop, search: Search, kept: list[Any], until: int) -> None:
        self._shop, self._search, self._kept, self._until = shop, search, kept, until
        self._busy_until = max((until, *(each.end for each in kept)))
        self._spent: set[tuple[str, str]] = set()  # methods that have proven their own problem
        self._measures = MEASURES if search.goal.front else (shop.objective,)
        self.slots = len(shop.jobs) * relaxed(shop, self._busy_until).latest_end

    def open(self) -> bool:
        shop, search = self._shop, self._search
        pieces = [(each.operation, each.start, each.end) for each in self._kept]
        pieces += earliest_deadline_first(shop, self._kept, self._until)
        plan = as_plan(shop, ((job, 0, start, end) for job, start, end in pieces))
        if not self._kept and any(fault.rule in _OF_TIME for fault in check(shop, plan).violations):
            search.infeasible()
            return True
        self._take(plan, complete=not shop.jobs)
        if not search.goal.front:
            search.bound(0)
        return not shop.jobs

    def relax(self, seconds: float) -> bool:
        for measure in self._unspent("relax"):
            model = relaxed(replace(self._shop, objective=measure), self._busy_until)
            job = Job(PLANNER, model, seconds, self._search.seed, locks=relaxed_locks(self._search.locks))
            inner = self._run(_TUNED, job)
            if inner.is_infeasible:
                self._search.infeasible()
                return True
            if inner.remaining > 0:
                self._spent.add(("relax", measure))
            if self._search.goal.front:
                continue
            if inner.best_bound is not None:
                self._search.bound(inner.best_bound - undue(self._shop) * (measure == "off_time"))
            if inner.plan and inner.remaining > 0 and self._take(as_shop_plan(self._shop, inner.plan)):
                return True
        return False

    def keep_whole(self, seconds: float) -> bool:
        for measure in self._unspent("whole"):
            whole, best = replace(self._shop, objective=measure, preemption=False), self._search.plan
            start = best if best is not None and check(whole, best).feasible else None
            seed = self._search.seed + int(2 * seconds)
            inner = self._run(
                _WHOLE_JOBS, Job(PLANNER, whole, seconds, seed, start=start, locks=self._search.locks)
            )
            if inner.remaining > 0:
                self._spent.add(("whole", measure))
        return not self._unspent("whole") and not self._search.lead

    def prove(self, seconds: float) -> bool:
        if self.slots > _MOST_SLOTS:
            return not self._unspent("whole") and not self._unspent("relax")
        search = self._search
        alone = not self._unspent("whole") and not self._unspent("relax")
        deadline = math.inf if alone else search.elapsed + 4 * seconds
        if search.goal.front:
            return self._prove_front(deadline)
        model = SlotModel(self._shop, self._kept, self._until)
        answer = solve_exactly(model.milp, search, model.to_plan, seconds=deadline - search.elapsed)
        if answer.status != "optimal" or not search.goal.ties_matter or search.verdict is None:
            return answer.status == "infeasible"
        figure = search.verdict.objective
        if self._shop.objective == "makespan":
            return self._cheapest(deadline, max_makespan=self._shop.tables.steps(figure))[0]
        return self._cheapest(deadline, max_off_time=round(figure))[0]

    def _prove_front(self, deadline: float) -> bool:
        """For each cap on the jobs off time, the cheapest plan under ever lower caps on the makespan."""
        shop, points = self._shop, []
        off_time = len(shop.jobs) if shop.max_off_time is None else shop.max_off_time
        while off_time >= 0:
            makespan, most_off = shop.max_makespan, -1
            while (found := self._cheapest(deadline, max_makespan=makespan, max_off_time=off_time))[1]:
                points.append((figures := check(shop, found[1]).figures, found[1]))
                makespan, most_off = (
                    shop.tables.steps(figures["makespan"]) - 1,
                    max(most_off, round(figures["off_time"])),
                )
            if not found[0]:
                return False
            off_time = most_off - 1
        if points:
            self._search.offer_front(
                (plan for _, plan in nondominated(points, self._search.goal.front)), True
            )
        else:
            self._search.infeasible()
        return True

    def _cheapest(self, deadline: float, **caps: Any) -> tuple[bool, Plan | None]:
        """Whether the question is settled, and if so the cheapest plan within the caps, if there is one."""
        shop, search = replace(self._shop, objective="cost", **caps), self._search
        model = SlotModel(shop, self._kept, self._until)
        job = Job(
            PLANNER, shop, min(deadline - search.elapsed, search.remaining), search.seed, locks=search.locks
        )
        inner = search.nested(job, self._hear)
        status = solve_exactly(model.milp, inner, model.to_plan).status
        is_proven = inner.plan is not None and (status == "optimal" or inner.remaining > 0)
        return is_proven or status == "infeasible", inner.plan if is_proven else None

    def _unspent(self, method: str) -> Iterable[str]:
        return [measure for measure in self._measures if (method, measure) not in self._spent]

    def _run(self, method: Callable[[Any, Search], None], job: Job) -> Search:
        inner = self._search.nested(job, self._hear, lambda: self._search.running)
        method(job.model, inner)
        return inner

    def _hear(self, kind: str, *content: Any) -> None:
        if kind == "plan":
            self._take(as_shop_plan(self._shop, pickle.loads(content[1])))

    def _take(self, plan: Plan, complete: bool = False) -> bool:
        """Offer a plan if it keeps the rules."""
        search = self._search
        if not search.goal.front:
            return search.attempt(plan) is None
        if check(self._shop, plan).feasible and not PLANNER.broken_locks(PLANNER.schema, search.locks, plan):
            search.offer_front([plan], complete)
        return False
