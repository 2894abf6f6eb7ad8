"""What a solve returns."""

import dataclasses
import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from shopwright._library.problem import Problem
from shopwright.engine.goal import PROOF_GAP, relative_gap
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Plan, Row

FORMAT = 1
Status = Literal["optimal", "feasible", "infeasible", "no_plan"]


@dataclass(frozen=True, repr=False)
class Result:
    """A checked plan with its cost and its proof, or the reason why there is none."""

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

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)

    def pick(self, point: int | str) -> "Result":
        """This result with another point's plan: by number from 1, or by a wish such as "cost<=80"."""
        from shopwright._library.fronts import pick

        return pick(self, point)

    def to_dict(self) -> dict[str, Any]:
        """The object that `solve --json` prints."""
        head = {"format": FORMAT, "problem": self.problem.kind, "status": self.status}
        head |= {"objective": self.objective, "bound": self.bound, "gap": self.gap}
        rest = {each.name: getattr(self, each.name) for each in dataclasses.fields(self)[4:]}
        return head | {name: value for name, value in rest.items() if value is not None or name == "plan"}

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save as an .xlsx workbook, .json, an .html report, or (with no suffix) a folder of CSV files."""
        from shopwright._library.saving import save

        save(self, Path(path))

    def __repr__(self) -> str:
        return f"<Result {self.problem.kind} {self.status}, objective {self.objective}, bound {self.bound}>"


def restore(problem: Problem, saved: dict[str, Any]) -> Result:
    """The result that `to_dict` gave, for the same problem."""
    if not isinstance(saved, dict) or saved.get("problem") != problem.kind or "status" not in saved:
        raise InputError(f"This is not a saved result of a {problem.kind} problem.")
    if saved.get("format") != FORMAT:
        raise InputError(f"This result has format {saved.get('format')}: it needs a later Shopwright.")
    names = {each.name for each in dataclasses.fields(Result)} - {"problem"}
    return Result(problem, **{name: value for name, value in saved.items() if name in names})


def load_result(problem: Problem, path: Path) -> Result:
    try:
        return restore(problem, json.loads(path.read_bytes()))
    except (json.JSONDecodeError, UnicodeDecodeError):
        raise InputError(f"{path.name} is not a result that solve saved as .json.") from None
