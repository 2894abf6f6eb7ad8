"""First plans: dispatch the tasks, hand out the parts in that order, and dispatch again."""

import math
from collections.abc import Callable, Iterator, Sequence

from shopwright.planners.overhaul.depot.check import check
from shopwright.planners.overhaul.depot.translation import Supplied, Translation, supplied
from shopwright.scheduling.calendar import NEVER
from shopwright.scheduling.first import dispatched, first_schedules, following_hint
from shopwright.scheduling.instance import Instance
from shopwright.scheduling.schedule import Schedule, Slot, priced
from shopwright.tables.schema import Plan

_THRIFTS = (1.0, 30.0, math.inf)  # a limited supplier may do better with smaller lots


def first_plans(translation: Translation) -> Iterator[Supplied]:
    """For each repair policy and dispatching rule, the plainest first. They may miss deadlines."""
    for repaired in translation.repairs.policies:
        options = translation.options_for(repaired)
        for schedule in first_schedules(translation.narrowed(options)):
            yield from _with_parts(translation, options, schedule, _by_priority(schedule))


def by_priority(
    translation: Translation, options: Sequence[int], times: Sequence[float]
) -> Iterator[Supplied]:
    """`times` say about when each operation should start."""
    schedule = dispatched(translation.narrowed(options), times)
    return _with_parts(translation, options, schedule, _by_priority(schedule))


def following(translation: Translation, hint: Plan) -> Iterator[Supplied]:
    """An earlier plan's order and repairs, as far as it has them."""
    starts, repaired = translation.decisions(hint)
    options = translation.options_for(repaired)
    slots = translation.slots_at(starts, options)
    known = {index: slots[index] for index in (translation.operation_of[task] for task in starts)}
    schedule = following_hint(translation.narrowed(options), known)
    return _with_parts(translation, options, schedule, lambda instance: following_hint(instance, known))


def bought_afterwards(translation: Translation, slots: Sequence[Slot], thrift: float = 1.0) -> Supplied:
    """With the best lots for these very starts."""
    schedule, purchasing = priced(translation.instance, slots), translation.line_up(slots)
    purchasing.cut(thrift)
    lots, cost, breach = purchasing.buy()
    return supplied(schedule, lots, schedule.cost + cost, breach)


def _by_priority(schedule: Schedule) -> Callable[[Instance], Schedule]:
    return lambda instance: dispatched(instance, [slot.start for slot in schedule.slots])


def _with_parts(
    translation: Translation, options: Sequence[int], wished: Schedule, again: Callable[[Instance], Schedule]
) -> Iterator[Supplied]:
    def slots_of(schedule: Schedule) -> list[Slot]:
        return [slot._replace(option=at) for slot, at in zip(schedule.slots, options, strict=True)]

    first, is_limited = slots_of(wished), translation.supply.is_limited
    yield (at_once := bought_afterwards(translation, first))
    if not at_once.overrun or wished.makespan >= NEVER or not translation.depot.needs:
        return
    for thrift in _THRIFTS if is_limited else _THRIFTS[:1]:
        purchasing = translation.line_up(first)
        purchasing.cut(thrift)
        slots = slots_of(again(translation.narrowed(options, purchasing.releases())))
        if is_limited:
            # The new starts may put the needs in another order than that in which the supplier keeps up.
            lots = purchasing.promised([slots[index].start for index in translation.operation_of])
            promised = supplied(priced(translation.instance, slots), lots, 0.0)
            if (
                not promised.overrun
                and (verdict := check(translation.depot, translation.to_plan(promised))).feasible
            ):
                yield supplied(promised, lots, verdict.objective)
        yield bought_afterwards(translation, slots, thrift)
