"""The exact model of a shop, for export. A front is exported as its cost."""

from shopwright.engine.milp import Milp
from shopwright.planners.jit.shop.problem import Shop
from shopwright.planners.jit.shop.translation import Translation
from shopwright.scheduling.bound.floors import floors
from shopwright.scheduling.bound.milp import ShopMilp, TooLargeError
from shopwright.scheduling.bound.proof import latest_ends
from shopwright.scheduling.first import first_schedules
from shopwright.tables.faults import InputError

MOST_OPERATIONS, MOST_PIECES = 300, 100_000


def build_milp(model: Shop) -> Milp:
    if not model.operations:
        return Milp()
    if len(model.operations) > MOST_OPERATIONS:
        raise _refusal(
            model,
            f"{len(model.operations):,} operations are too many to export: the model has a variable for "
            f"each pair that can share a machine, and the limit is {MOST_OPERATIONS}.",
        )
    instance = Translation(model).instance
    objective, caps = "cost" if model.objective == "front" else model.objective, instance.caps
    # What is worse than a known plan cannot be best, and leaving it out keeps the model small.
    known = [getattr(one, objective) for one in first_schedules(instance) if one.keeps(caps)]
    no_worse = caps._replace(**{objective: min(known)}) if known else caps
    ends = latest_ends(instance, floors(instance), no_worse)
    try:
        return ShopMilp(instance, objective, caps, ends, MOST_PIECES, float(model.tables.time_step)).milp
    except TooLargeError:
        message = (
            "The model is too large to export: it has a variable for each shift and machine that an "
            f"operation could start in, and the limit is {MOST_PIECES:,}. Set a horizon, or a nearer one."
        )
        raise _refusal(model, message) from None


def _refusal(model: Shop, message: str) -> InputError:
    return InputError([model.tables.fault(message, "jobs")])
