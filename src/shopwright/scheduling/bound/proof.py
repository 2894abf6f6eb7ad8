"""Proofs for small shops, by the exact model on HiGHS."""

import math
from collections.abc import Callable
from typing import Any

from shopwright.engine.arrays import Floats
from shopwright.engine.highs import run_mip
from shopwright.engine.tolerance import budget
from shopwright.scheduling.archive import Archive
from shopwright.scheduling.bound.floors import Floors
from shopwright.scheduling.bound.milp import ShopMilp, TooLargeError
from shopwright.scheduling.calendar import NEVER
from shopwright.scheduling.instance import Caps, Instance
from shopwright.scheduling.roster import has_people
from shopwright.scheduling.schedule import priced
from shopwright.scheduling.windows import safe_horizon

_MOST_PIECES = 20_000
_MOST_STEPS = 5_000_000  # beyond this, the solver's tolerance times a big M could pass for a whole step
_OPTIONS: dict[str, Any] = {
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-7,
    "mip_pscost_minreliable": 2,
}


def latest_ends(instance: Instance, floors: Floors | None, caps: Caps, settled: int = 0) -> list[int]:
    """By when each operation ends in some best schedule within the caps: any later, and it costs too much."""
    ends = [min(caps.makespan, safe_horizon(instance, settled))] * len(instance.operations)
    if floors is not None and caps.cost < math.inf:
        spare = budget(caps.cost) - floors.cost
        for index, operation in enumerate(instance.operations):
            own = spare + floors.due_costs[index]
            for due in operation.dues:
                if due.late_fee > own * (1 + 1e-9):
                    ends[index] = min(ends[index], due.time)
                elif due.tardiness:
                    ends[index] = min(
                        ends[index],
                        due.time + int(min(NEVER, max(0, own - due.late_fee) / due.tardiness)) + 1,
                    )
    return ends


def prove(archive: Archive, floors: Floors, seconds: float) -> bool:
    """True if nothing is left to do: the best schedule or the front is proven, or that there is none."""
    instance, search = archive.instance, archive.search
    until, objective, caps = search.elapsed + seconds, instance.objective, instance.caps

    def least(figure: str, caps: Caps, on_bound: Callable[[float], None] | None = None) -> bool:
        return _least(archive, floors, figure, caps, until - search.elapsed, on_bound)

    if objective == "front":
        return _whole_front(archive, floors, least)
    best = archive.best
    is_proven = best is not None and getattr(best, objective) <= archive.bound
    if not is_proven and not least(objective, caps, archive.raise_bound):
        return False
    if (best := archive.best) is None:
        search.infeasible()
        return True
    return (
        objective == "cost"
        or best.cost <= floors.cost
        or least("cost", caps._replace(**{objective: getattr(best, objective)}))
    )


def _whole_front(archive: Archive, floors: Floors, least: Callable[[str, Caps], bool]) -> bool:
    """For each cap on the off time, step the makespan down from one cheapest schedule to the next."""
    instance = archive.instance
    most_off = min(
        instance.caps.off_time, sum(due.counts for each in instance.operations for due in each.dues)
    )
    while most_off >= floors.off_time:
        caps, used = instance.caps._replace(off_time=most_off), -1
        while caps.makespan >= floors.makespan:
            if not least("cost", caps):
                return False
            if (cheapest := archive.least("cost", caps)) is None:
                break
            caps = caps._replace(cost=cheapest.cost)
            if not least("makespan", caps):
                return False
            soonest = archive.least("makespan", caps) or cheapest
            caps, used = (
                caps._replace(makespan=soonest.makespan - 1, cost=instance.caps.cost),
                max(used, soonest.off_time),
            )
        most_off = used - 1
    if archive.best is None:
        archive.search.infeasible()
    else:
        archive.offer_front(complete=True)
    return True


def _least(
    archive: Archive,
    floors: Floors,
    figure: str,
    caps: Caps,
    seconds: float,
    on_bound: Callable[[float], None] | None,
) -> bool:
    """True if the archive now holds the least of this figure within the caps, or no schedule keeps them."""
    instance, search, known = archive.instance, archive.search, archive.least(figure, caps)
    if known is not None and getattr(known, figure) <= getattr(floors, figure):
        return True
    no_worse = caps if known is None else caps._replace(**{figure: getattr(known, figure)})
    ends = latest_ends(instance, floors, no_worse)
    if seconds <= 0 or max(ends) > _MOST_STEPS:
        return False
    try:
        model = ShopMilp(instance, figure, no_worse._replace(cost=caps.cost), ends, _MOST_PIECES)
    except TooLargeError:
        return False
    if not all(model.pieces):
        return known is None

    def take(values: Floats) -> None:
        if has_people(instance, slots := model.slots(values)):
            archive.add(priced(instance, slots))

    def report(bound: float) -> None:
        # The model leaves out what is worse than the known schedule, so its bound says nothing beyond that.
        if on_bound is not None and math.isfinite(bound):
            on_bound(bound if known is None else min(bound, getattr(known, figure)))

    highs = model.milp.highs(seed=search.seed, mip_rel_gap=search.gap / 2 if on_bound else 1e-9, **_OPTIONS)
    answer = run_mip(
        highs, search, None if known is None else model.values(known.slots), seconds, take, report
    )
    if (found := archive.least(figure, caps)) is None:
        return answer.status == "infeasible"
    if answer.status != "optimal" or answer.bound is None:
        return False
    return getattr(found, figure) - answer.bound <= max(search.gap, 1e-7) * max(
        getattr(found, figure), 1e-3 * instance.mean_rate
    )
