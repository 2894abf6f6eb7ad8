"""What a checker says about a plan."""

import math
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Violation:
    """A broken rule, in the user's names."""

    rule: str  # a short name: "capacity"
    message: str
    table: str | None = None  # the plan's table and the index of its row, where one row is at fault
    index: int | None = None

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Verdict:
    """A plan's value line by line, and the rules it breaks."""

    objective: float
    costs: dict[str, float]
    violations: list[Violation] = field(default_factory=list)
    # Values beside the cost lines: each objective of a front, or a line's cost beside a profit.
    figures: dict[str, float] = field(default_factory=dict)
    tiebreak: float = 0.0  # of two plans with one objective, the lower wins

    def __post_init__(self) -> None:
        """A profit that is 0 but for the rounding of its lines is 0, or no bound could meet it."""
        if 0 < abs(self.objective) < 1e-13 * self.turnover < math.inf and min(self.costs.values()) < 0:
            object.__setattr__(self, "objective", 0.0)

    @property
    def turnover(self) -> float:
        """The size of the sums behind the objective, and so of their rounding."""
        return sum(map(abs, self.costs.values()))

    @property
    def feasible(self) -> bool:
        return not self.violations
