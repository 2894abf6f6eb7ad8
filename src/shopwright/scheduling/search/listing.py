"""Annealing for tardiness on identical machines, over one list of jobs (Rodrigues, Pessoa, Uchoa and Poggi).

Each job in turn takes the machine that is free first. Without changeovers some list gives a best schedule,
and one move in it can repack every machine. Row k of `free` has the machines' times before place k, in rising
order.
"""

from shopwright.engine.annealing import allowed_rise
from shopwright.engine.arrays import Floats, Ints, Records
from shopwright.engine.kernels import RandomState, bare_kernel, inner_kernel, pasted_kernel, random_unit


@pasted_kernel
def _shift(order: Ints, source: int, target: int, swaps: int) -> None:
    job, step = order[source], 1 if target > source else -1
    if swaps:
        order[source] = order[target]
    else:
        for at in range(source, target, step):
            order[at] = order[at + step]
    order[target] = job


@pasted_kernel
def _price(
    order: Ints, jobs: Records, free: Ints, costs: Floats, first: int, last: int, most: float
) -> float:
    """The cost, or a floor on it above `most`. New rows go to the second of the two sets."""
    machines, cost, count = free.shape[2], costs[0, first], len(order)
    for machine in range(machines):
        free[1, first, machine] = free[0, first, machine]
    for at in range(first, count):
        job = jobs[order[at]]
        end, no_sooner = free[1, at, 0] + job.duration, at >= last
        cost += job.weight * max(0, end - job.due)
        for machine in range(machines):
            other = free[1, at, machine + 1] if machine + 1 < machines else end
            free[1, at + 1, machine], end = min(other, end), max(other, end)
            no_sooner &= free[1, at + 1, machine] >= free[0, at + 1, machine]
        costs[1, at + 1] = cost
        floor = cost + (costs[0, count] - costs[0, at + 1] if no_sooner else 0.0)
        if floor > most:
            return floor
    return cost


@inner_kernel
def _write_down(order: Ints, jobs: Records, free: Ints, best: Ints) -> None:
    for machine in range(len(free)):
        free[machine] = 0
    for job in order:
        first = 0
        for machine in range(len(free)):
            first = machine if free[machine] < free[first] else first
        free[first] += jobs[job].duration
        best[0, job], best[1, job] = first, free[first]


@bare_kernel
def anneal_list(
    order: Ints,
    jobs: Records,
    free: Ints,
    costs: Floats,
    best: Ints,
    least: Floats,
    random: RandomState,
    temperature: float,
    steps: int,
) -> None:
    """`best` receives each job's machine and end whenever the cost falls below `least`."""
    count = len(order)
    for step in range(steps + 1):
        bits = int(random_unit(random) * 2.0**52)
        source, reach, swaps = (bits & 0xFFFFF) * count >> 20, 3 << 2 * ((bits >> 20 & 3) % 3), bits >> 22 & 1
        distance = 1 + ((bits >> 24 & 0xFFFF) * min(reach, count // 2) >> 16)
        target = source + distance if bits >> 23 & 1 else source - distance
        if step == 0:
            source = target = 0
        elif not 0 <= target < count:
            continue
        _shift(order, source, target, swaps)
        first, most = (
            min(source, target),
            costs[0, count] + allowed_rise(temperature, random) if step else 1e300,
        )
        cost = _price(order, jobs, free, costs, first, max(source, target), most)
        if cost > most:
            _shift(order, target, source, swaps)
            continue
        for at in range(first + 1, count + 1):
            costs[0, at] = costs[1, at]
            for machine in range(free.shape[2]):
                free[0, at, machine] = free[1, at, machine]
        if cost < least[0]:
            least[0] = cost
            _write_down(order, jobs, free[1, 0], best)
