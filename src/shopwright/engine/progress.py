"""How a run stands at one moment."""

from collections.abc import Callable
from dataclasses import dataclass, field

from shopwright.engine.goal import relative_gap
from shopwright.tables.schema import Plan


@dataclass(frozen=True)
class Progress:
    """Passed to `on_progress` at every improvement, and several times a second between them."""

    seconds: float
    objective: float | None
    bound: float | None
    points: int = 0  # on the front of a Pareto run
    compiling: bool = False  # the clock stands still meanwhile
    _plan: Callable[[], Plan | None] = field(default=lambda: None, repr=False, compare=False)
    is_mean: bool = False  # the objective is a robust search's mean over its draws

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)

    @property
    def plan(self) -> Plan | None:
        """The best checked plan so far, or one point's plan in a Pareto run."""
        return self._plan()
