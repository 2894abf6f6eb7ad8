"""The exact model of a depot, for export."""

import math

from shopwright.engine.milp import Milp
from shopwright.planners.overhaul.depot.bound.model import DepotMilp, latest_ends, lot_flags
from shopwright.planners.overhaul.depot.first import first_plans
from shopwright.planners.overhaul.depot.kept import Kept
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.depot.repairs import MOST_CHOICES
from shopwright.planners.overhaul.depot.translation import Translation
from shopwright.scheduling.bound.floors import floors
from shopwright.scheduling.bound.milp import TooLargeError
from shopwright.tables.faults import InputError

MOST_TASKS, MOST_PIECES, MOST_FLAGS = 300, 100_000, 50_000


def build_milp(depot: Depot) -> Milp:
    if not depot.products:
        return Milp()
    if len(depot.tasks) > MOST_TASKS:
        why = f"a variable for each pair of tasks in a shop, and takes at most {MOST_TASKS} tasks."
        raise _refusal(depot, why, "tasks")
    translation = Translation(depot, Kept())
    if not translation.repairs.is_complete:
        why = f"variables for each set of a task's repairs, and takes at most {MOST_CHOICES} needs a task."
        raise _refusal(depot, why + " Choose another repair policy.", "needs")
    if lot_flags(translation) > MOST_FLAGS:
        why = f"variables for each pair of needs that could share a lot, and the limit is {MOST_FLAGS:,}."
        raise _refusal(depot, why, "needs")
    # What is worse than a known plan cannot be best, and leaving it out keeps the model small.
    least = floors(translation.instance)
    plans = first_plans(translation) if least and depot.tasks else ()
    known = min((plan.cost for plan in plans if not plan.overrun), default=math.inf)
    ends = latest_ends(translation, least, known * (1 + 1e-9) - (least.cost if least else 0))
    try:
        return DepotMilp(translation, ends, MOST_PIECES).shop.milp
    except TooLargeError:
        why = (
            f"a variable for each shift and bay that a task could start in, and the limit is {MOST_PIECES:,}."
        )
        raise _refusal(depot, why + " Set a horizon, or a nearer one.", "tasks") from None


def _refusal(depot: Depot, why: str, table: str) -> InputError:
    return InputError([depot.tables.fault(f"The model is too large to export: it has {why}", table)])
