"""The best plan, bound and front of a run, whichever process found them."""

import pickle
from dataclasses import dataclass
from typing import Any

from shopwright.engine import pareto
from shopwright.engine.goal import PROOF_GAP, Goal, relative_gap
from shopwright.engine.verdict import Verdict
from shopwright.tables.schema import Plan


@dataclass(frozen=True)
class Entry:
    """A checked plan. It stays packed, since most are beaten before anyone reads them."""

    verdict: Verdict
    packed: bytes

    @property
    def plan(self) -> Plan:
        return pickle.loads(self.packed)


class Standings:
    def __init__(self, goal: Goal, tolerance: float) -> None:
        self.goal, self.tolerance = goal, tolerance
        self.best: Entry | None = None
        self.leads_best: Entry | None = None
        self.front: list[pareto.Point] = []
        self.front_complete = False
        self.details: dict[str, Any] = {}
        self.claims_infeasible = False
        self._bound: float | None = None

    @property
    def has_plan(self) -> bool:
        return self.best is not None or bool(self.front)

    @property
    def objective(self) -> float | None:
        return None if self.best is None or self.goal.front else self.best.verdict.objective

    @property
    def bound_is_false(self) -> bool:
        """A checked plan beats the bound by more than a solver's tolerances explain."""
        if self.best is None or self.objective is None or self._bound is None:
            return False
        excess = self.goal.sign * (self._bound - self.objective)
        return excess > PROOF_GAP * (max(abs(self.objective), self.best.verdict.turnover) or 1e-3)

    @property
    def bound(self) -> float | None:
        if self.bound_is_false or self.goal.front:
            return None
        if self.objective is None or self._bound is None:
            return self._bound
        met = relative_gap(self.objective, self._bound) == 0
        return self.objective if met or self.goal.sign * (self._bound - self.objective) > 0 else self._bound

    @property
    def proven(self) -> bool:
        return self.front_complete if self.goal.front else self._meets_bound(self.best)

    @property
    def infeasible(self) -> bool:
        return self.claims_infeasible and not self.has_plan

    @property
    def lead_has_proven_plan(self) -> bool:
        if self.best is None or self.leads_best is None or not self._meets_bound(self.leads_best):
            return False
        return self.leads_best.verdict.tiebreak <= self.best.verdict.tiebreak

    def winner(self) -> Entry | None:
        """Among plans that are proven optimal, the lead's: it is the same in every run."""
        return self.leads_best if self.lead_has_proven_plan and self.tolerance <= PROOF_GAP else self.best

    def add_plan(self, entry: Entry, from_lead: bool) -> bool:
        """True if it is the best so far."""
        if self.goal.front:
            self.add_points([(entry.verdict.figures, entry.plan)], complete=False)
        if from_lead:
            self.leads_best = entry
        if not self.goal.better(entry.verdict, self.best.verdict if self.best else None):
            return False
        self.best = entry
        return True

    def add_bound(self, bound: float) -> bool:
        """True if it is the tightest so far."""
        if self._bound is not None and self.goal.sign * bound <= self.goal.sign * self._bound:
            return False
        self._bound = bound
        return True

    def add_points(self, points: list[pareto.Point], complete: bool) -> None:
        if self.front_complete:
            return
        # A complete front is kept as given: its method may have compared more exactly than floats can.
        self.front = points if complete else pareto.nondominated(self.front + points, self.goal.front)
        self.front_complete = complete and bool(points)

    def _meets_bound(self, entry: Entry | None) -> bool:
        gap = relative_gap(entry.verdict.objective if entry else None, self.bound)
        return gap is not None and gap <= self.tolerance
