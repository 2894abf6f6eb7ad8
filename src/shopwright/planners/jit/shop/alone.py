"""How soon each job could end with the shop to itself."""

import math

from shopwright.planners.jit.shop.problem import Shop
from shopwright.shopfloor.precedence import in_order
from shopwright.shopfloor.rota import Rotas


def soonest_ends(shop: Shop) -> list[float]:
    """No plan ends a job sooner. Infinite where one of its steps finds no time at all."""
    rotas, ends = Rotas(shop.calendars), [0.0] * len(shop.jobs)
    for index in in_order({index: job.after for index, job in enumerate(shop.jobs)}):
        job = shop.jobs[index]
        time = max((job.release, *(ends[other] for other in job.after)))
        for operation in job.operations:
            time = soonest_ready(shop, rotas, operation, time)
        ends[index] = time
    return ends


def soonest_ready(shop: Shop, rotas: Rotas, operation: int, time: float) -> float:
    """When the job can go on after an operation that may start at `time`."""
    ready = math.inf
    for mode in shop.operations[operation].modes if math.isfinite(time) else ():
        machine = shop.machines[mode.machine]
        if shop.preemption:
            return _end_around_stops(int(time), mode.duration, machine.downtime)
        rota = rotas.of(machine.calendar, None if mode.crew is None else shop.crews[mode.crew].calendar)
        if span := rota.soonest(int(time), mode.duration, mode.can_pause, machine.downtime):
            ready = min(ready, span[1] + mode.wait)
    return ready


def _end_around_stops(time: int, work: int, stops: tuple[tuple[int, int], ...]) -> int:
    for start, end in stops:
        if start >= time + work:
            break
        if end > time:
            time, work = end, work - max(0, start - time)
    return time + work
