"""Proofs for small depots, by the exact model on HiGHS."""

import math
from collections.abc import Iterator, Sequence

from shopwright.engine.arrays import Floats
from shopwright.engine.highs import solve_exactly
from shopwright.engine.search import Search
from shopwright.planners.overhaul.depot.bound.model import DepotMilp, latest_ends, lot_flags
from shopwright.planners.overhaul.depot.check import check
from shopwright.planners.overhaul.depot.first import bought_afterwards
from shopwright.planners.overhaul.depot.problem import Lot
from shopwright.planners.overhaul.depot.translation import Supplied, Translation, supplied
from shopwright.scheduling.bound.floors import Floors
from shopwright.scheduling.bound.milp import TooLargeError
from shopwright.scheduling.first import following_hint
from shopwright.scheduling.schedule import Slot, priced
from shopwright.tables.schema import Plan

_MOST_PIECES, _MOST_FLAGS = 20_000, 1_500
# Beyond these, the solver's tolerance times a big M could pass for a whole step or unit.
_MOST_STEPS, _MOST_UNITS = 1_000_000, 300_000


def prove(translation: Translation, floors: Floors, least: float, search: Search, seconds: float) -> None:
    """`least` is `floors.cost` and what the parts must add to it. Plans and bounds go to the search."""
    depot, known = translation.depot, search.verdict
    units = sum(need.quantity + depot.parts[need.part].min_order for need in depot.needs)
    if not translation.repairs.is_complete or lot_flags(translation) > _MOST_FLAGS or units > _MOST_UNITS:
        return
    ends = latest_ends(
        translation, floors, math.inf if known is None else known.objective * (1 + 1e-9) - least
    )
    try:
        model = DepotMilp(translation, ends, _MOST_PIECES)
    except TooLargeError:
        return
    if not all(model.shop.pieces):
        if known is None:
            search.infeasible()
        return
    if max(piece.last + piece.span for own in model.shop.pieces for piece in own) > _MOST_STEPS:
        return

    def to_plan(values: Floats) -> Plan:
        return _tidied(translation, model.shop.slots(values), model.lots(values))

    start = None if search.plan is None else model.shop.values(translation.from_plan(search.plan).slots)
    solve_exactly(model.shop.milp, search, to_plan, start, seconds, mip_feasibility_tolerance=1e-7)


def _tidied(translation: Translation, slots: Sequence[Slot], lots: list[Lot]) -> Plan:
    """The solver leaves tasks late and lots early where that is free. People would not."""
    plan = translation.to_plan(supplied(priced(translation.instance, slots), lots, 0.0))
    if not (verdict := check(translation.depot, plan)).feasible:
        return plan
    for neater in _neater(translation, slots, lots):
        other = translation.to_plan(neater)
        if (
            not neater.overrun
            and (own := check(translation.depot, other)).feasible
            and own.objective <= verdict.objective
        ):
            return other
    return plan


def _neater(translation: Translation, slots: Sequence[Slot], lots: list[Lot]) -> Iterator[Supplied]:
    options, hint = (
        [slot.option for slot in slots],
        {at: slot._replace(option=0) for at, slot in enumerate(slots)},
    )
    purchasing, tasks = (
        translation.line_up(slots),
        zip(translation.depot.tasks, translation.operation_of, strict=True),
    )
    purchasing.cut_at(lots)
    for releases in (purchasing.releases(), [slots[op].start * bool(task.needs) for task, op in tasks]):
        early = following_hint(translation.narrowed(options, releases), hint).slots
        early = [slot._replace(option=at) for slot, at in zip(early, options, strict=True)]
        yield bought_afterwards(translation, early)
        yield supplied(priced(translation.instance, early), lots, 0.0)
