"""How soon each job could end with the shop to itself."""

import math
from collections.abc import Iterable

from shopwright.planners.jit.shop.problem import Mode, Shop
from shopwright.shopfloor.precedence import in_order
from shopwright.shopfloor.rota import Rotas


def soonest_ends(shop: Shop, wanted: Iterable[int] | None = None) -> list[float]:
    """No plan ends a job sooner. Infinite where a step finds no time at all, and 0 if it was not needed."""
    rotas, ends = Rotas(shop.calendars), [0.0] * len(shop.jobs)
    order = in_order({index: job.after for index, job in enumerate(shop.jobs)})
    needed = set(order if wanted is None else wanted)
    for index in reversed(order):
        needed.update(shop.jobs[index].after if index in needed else ())
    kinds = {(machine.calendar, machine.downtime): at for at, machine in enumerate(shop.machines)}
    alike = [kinds[machine.calendar, machine.downtime] for machine in shop.machines]
    for index in filter(needed.__contains__, order):
        job = shop.jobs[index]
        time = max((job.release, *(ends[other] for other in job.after)))
        for operation in job.operations:
            modes = {(alike[mode.machine], mode[1:]): mode for mode in shop.operations[operation].modes}
            time = _soonest_ready(shop, rotas, modes.values(), time)
        ends[index] = time
    return ends


def _soonest_ready(shop: Shop, rotas: Rotas, modes: Iterable[Mode], time: float) -> float:
    """When the job can go on after an operation that may start at `time`."""
    ready = math.inf
    for mode in modes if math.isfinite(time) else ():
        downtime = shop.machines[mode.machine].downtime
        if shop.preemption:
            return _end_around_stops(int(time), mode.duration, downtime)
        rota = rotas.of(*shop.calendars_of(mode))
        if span := rota.soonest(int(time), mode.duration, mode.can_pause, downtime):
            ready = min(ready, span[1] + mode.wait)
    return ready


def _end_around_stops(time: int, work: int, stops: tuple[tuple[int, int], ...]) -> int:
    for start, end in stops:
        if start >= time + work:
            break
        if end > time:
            time, work = end, work - max(0, start - time)
    return time + work
