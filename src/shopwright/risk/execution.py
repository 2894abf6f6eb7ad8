"""What a planner says about how its plan is carried out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from shopwright.engine.arrays import Floats
from shopwright.engine.planner import Planner
from shopwright.risk.draws import Draws

_NUMBERS_A_BLOCK = 250_000


class Promise(NamedTuple):
    """A job, product, order or demand. Times are in the user's unit, or are periods."""

    name: str
    due: float  # it is on time if it is met by then
    planned: float | None  # when the plan meets it


class Bar(NamedTuple):
    """Work on a Gantt chart, as planned."""

    lane: str
    name: str
    start: float
    end: float


class Runs(NamedTuple):
    """What came of some runs, each a row."""

    objective: Floats  # in the sense of the checker's, without the cost of exceeding `limits`
    times: Floats  # when each promise is met; infinite if never
    costs: dict[str, Floats]  # by the checker's lines, and any further ones
    ends: Floats | None = None  # of each bar


class Execution:
    """A valid plan, laid out once to be run many times. A run must not depend on those before it."""

    promises: Sequence[Promise] = ()
    bars: Sequence[Bar] = ()
    notices: Sequence[str] = ()
    in_periods: bool = False
    block: int = 100  # the most runs at a time: about a tenth of a second's worth, and a few megabytes

    def run(self, draws: Draws) -> Runs:
        raise NotImplementedError


def block_for(numbers_a_run: int) -> int:
    return min(2_000, max(4, _NUMBERS_A_BLOCK // max(1, numbers_a_run)))


@dataclass(frozen=True)
class Trial:
    """What a robust search is given beside the model.

    Its `Search` starts from the plain plan, and takes a plan's value to be its mean over `draws`.
    """

    planner: Planner  # which prices plans on the estimates
    draws: Draws
