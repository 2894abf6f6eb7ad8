"""What came of simulating a plan."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from shopwright.records.outcome import FORMAT
from shopwright.records.problem import Problem
from shopwright.risk.execution import Bar
from shopwright.tables.schema import Row


@dataclass(frozen=True, repr=False)
class Forecast:
    """All that a `Simulation` holds."""

    problem: Problem
    runs: int
    planned: float  # the checker's price on the estimates
    objective: Row  # "mean", its standard "error", "p10", "p50" and "p90"
    on_time: list[Row]  # "name", "chance", the times "p90", "p50" and "p10", "due" and "planned"
    drivers: list[Row]  # "what", its "share", and its "effect" on the mean
    costs: dict[str, float]  # the mean of each line
    histogram: Row  # of the objective: the bins' "edges" and their "shares" of the runs
    seed: int = 0
    in_periods: bool = False
    interrupted: bool = False
    notices: list[str] = field(default_factory=list)
    _bars: list[tuple[Bar, list[float]]] = field(default_factory=list)  # each with the range of its end
    _inputs: list[Path] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """The object that `simulate --json` prints."""
        rest = {name: value for name, value in vars(self).items() if name != "problem" and name[0] != "_"}
        return {"format": FORMAT, "problem": self.problem.kind} | rest

    def __repr__(self) -> str:
        return f"<Simulation {self.problem.kind}, {self.runs:,} runs, mean {self.objective['mean']}>"
