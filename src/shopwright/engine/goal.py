"""What a run optimises, and how near its bound is."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from shopwright.engine.verdict import Verdict

PROOF_GAP = 1e-6
_NOISE = 1e-12


@dataclass(frozen=True)
class Objective:
    name: str
    maximise: bool = False
    # An increasing map to the scale on which differences matter; used to recommend a compromise.
    scale: Callable[[float], float] | None = None
    show: Callable[[float], str] | None = None  # where the usual number format would mislead


@dataclass(frozen=True)
class Goal:
    objective: Objective = Objective("cost")
    front: tuple[Objective, ...] = ()  # a Pareto run, over these of the verdict's `figures`
    proof_gap: float = PROOF_GAP  # smaller where weights rank aims, so that the least still counts
    ties_matter: bool = False  # a closed gap ends the run only once the lead has returned

    @property
    def sign(self) -> int:
        """Times a value, this gives a number to minimise."""
        return -1 if self.objective.maximise else 1

    def better(self, verdict: Verdict, other: Verdict | None) -> bool:
        if other is None:
            return True
        if math.isclose(verdict.objective, other.objective, rel_tol=_NOISE):
            return verdict.tiebreak < other.tiebreak
        return self.sign * verdict.objective < self.sign * other.objective


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    if math.isclose(objective, bound, rel_tol=_NOISE):
        return 0.0
    return abs(objective - bound) / max(abs(objective), abs(bound))
