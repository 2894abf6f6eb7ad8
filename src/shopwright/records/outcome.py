"""What came of a solve."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any, Literal

from shopwright.engine.goal import PROOF_GAP, relative_gap
from shopwright.records.problem import Problem
from shopwright.tables.schema import Plan, Row

FORMAT = 1
Status = Literal["optimal", "feasible", "infeasible", "no_plan"]


@dataclass(frozen=True, repr=False)
class Outcome:
    """All that a `Result` holds."""

    problem: Problem
    status: Status
    objective: float | None = None
    bound: float | None = None
    seconds: float = 0.0
    costs: dict[str, float] = field(default_factory=dict)
    plan: Plan | None = None  # the decisions, then the derived tables
    figures: dict[str, float] = field(default_factory=dict)  # values beside the cost lines
    highlights: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    tolerance: float = PROOF_GAP  # the gap within which a plan is called optimal
    method: str = "auto"
    seed: int = 0
    interrupted: bool = False
    history: list[list[float | None]] = field(default_factory=list)  # seconds, objective, bound
    details: dict[str, Any] = field(default_factory=dict)  # the method's own
    front: list[Row] | None = None  # each objective by name, and "plan"
    point: int | None = None  # whose plan this is, counted from 1
    explanation: Row | None = None  # when infeasible: "reasons", and the "changes" that give a plan
    moved: list[Row] | None = None  # against the plan that the solve started from
    alternatives: list[Row] | None = None  # variants of the problem, with what each would cost
    simulation: Row | None = None  # of a robust plan, with that of the "plain" one

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)

    def to_dict(self) -> dict[str, Any]:
        """The object that `solve --json` prints."""
        head = {"format": FORMAT, "problem": self.problem.kind, "status": self.status}
        head |= {"objective": self.objective, "bound": self.bound, "gap": self.gap}
        rest = {each.name: getattr(self, each.name) for each in dataclasses.fields(self)[4:]}
        return head | {name: value for name, value in rest.items() if value is not None or name == "plan"}

    def __repr__(self) -> str:
        return f"<Result {self.problem.kind} {self.status}, objective {self.objective}, bound {self.bound}>"
