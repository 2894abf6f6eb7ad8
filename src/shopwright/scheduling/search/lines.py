"""Annealing for tardiness and changeovers, for jobs of one operation on identical machines that never idle.

A move lets two ranges of jobs trade places, on one machine or two, and one may be empty. Every other range
then only shifts. Tardiness is convex in the shift, so the weight that is late in a range bounds the change
from below at once, and most moves are dropped on that bound.
"""

from shopwright.engine.annealing import allowed_rise
from shopwright.engine.arrays import Floats, Ints, Records
from shopwright.engine.kernels import RandomState, bare_kernel, inner_kernel, pasted_kernel, random_unit
from shopwright.scheduling.search.graph import record, variable

JOB = record("duration due family", "weight")
# Place 0 of a line is the machine's first state. `entry` is the cost of the changeover into a place, and
# `late_weight` and `cost` are sums up to it. Families count from 1, with 0 for none.
PLACE = record("job family start end due", "weight entry late_weight cost")
RANGE = record("line first end shift")


@inner_kernel
def lay_line(line: Records, jobs: Records, changeovers: Records, first: int, length: int) -> None:
    """Time and price the places from `first` on."""
    for at in range(first, length + 1):
        place, before = line[at], line[at - 1]
        job = jobs[place.job]
        changeover = changeovers[before.family, job.family]
        place.family, place.due, place.weight, place.entry = job.family, job.due, job.weight, changeover.cost
        place.start = before.end + changeover.time
        place.end = place.start + job.duration
        place.late_weight = before.late_weight + (job.weight if place.end > job.due else 0.0)
        place.cost = before.cost + changeover.cost + job.weight * max(0, place.end - job.due)


@pasted_kernel
def _append(
    places: Records,
    changeovers: Records,
    ranges: Records,
    at: int,
    line: int,
    first: int,
    end: int,
    time: int,
    family: int,
) -> tuple[int, int, float]:
    """List a range as the next on some line. Returns that line's time and family, and a floor on the rise."""
    own = ranges[at]
    own.line, own.first, own.end = line, first, end
    if first == end:
        return time, family, 0.0
    head, last = places[line, first], places[line, end - 1]
    changeover = changeovers[family, head.family]
    own.shift = shift = time + changeover.time - head.start
    late_weight = last.late_weight - places[line, first - 1].late_weight
    return last.end + shift, last.family, changeover.cost - head.entry + shift * late_weight


@inner_kernel
def _beyond_floor(places: Records, ranges: Records, spare: float) -> float:
    """What jobs that become late, or cease to be, add to the floor. It stops once that passes `spare`."""
    extra = 0.0
    for own in ranges:
        for at in range(own.first, own.end if own.shift else 0):
            place = places[own.line, at]
            late = place.end - place.due
            extra += place.weight * max(0, -late - own.shift if late > 0 else late + own.shift)
        if extra > spare:
            break
    return extra


@bare_kernel
def anneal_lines(
    places: Records,
    lengths: Ints,
    jobs: Records,
    changeovers: Records,
    ranges: Records,
    spare: Ints,
    best: Ints,
    least: Floats,
    random: RandomState,
    temperature: float,
    steps: int,
) -> None:
    """`best` receives each job's line and end whenever the cost falls below `least`."""
    lines, cost = len(lengths), 0.0
    for line in range(lines):
        lay_line(places[line], jobs, changeovers, variable(1), lengths[line])
        cost += places[line, lengths[line]].cost
    for step in range(steps + 1):
        if cost < least[0]:
            least[0] = cost
            for line in range(lines):
                for at in range(1, lengths[line] + 1):
                    best[0, places[line, at].job], best[1, places[line, at].job] = line, places[line, at].end
        if step % 16 == 0:
            most = allowed_rise(temperature, random)
        bits, more = int(random_unit(random) * 2.0**52), int(random_unit(random) * 2.0**52)
        one, other = (bits & 0xFFF) * lines >> 12, (bits >> 12 & 0xFFF) * lines >> 12
        size = 1 + ((bits >> 24 & 15) * (bits >> 28 & 15) * (bits >> 32 & 3) >> 5)
        other_size = (
            0 if bits >> 34 & 1 else 1 + ((bits >> 35 & 15) * (bits >> 39 & 15) * (bits >> 43 & 3) >> 6)
        )
        if one != other and bits >> 45 & 3:
            size, other_size = 1, min(other_size, 1)
        first = 1 + ((more & 0xFFFFFF) * lengths[one] >> 24)
        end = min(first + size, lengths[one] + 1)
        reach = min(lengths[other] + 1, 12 << 2 * (bits >> 47 & 3))
        second = first * (lengths[other] + 1) // (lengths[one] + 1) if one != other else first
        second = max(1, min(second - reach // 2, lengths[other] + 2 - reach)) + ((more >> 24) * reach >> 28)
        second_end = min(second + other_size, lengths[other] + 1)
        if one != other and bits >> 49 == 0:
            end, second_end = lengths[one] + 1, lengths[other] + 1
        if one == other and second < first:
            first, end, second, second_end = second, second_end, first, end
        if one == other and (end > second or (end == second and (first == end or second == second_end))):
            continue
        before = places[one, first - 1]
        time, family, rise = _append(
            places, changeovers, ranges, 0, other, second, second_end, before.end, before.family
        )
        time, family, floor = _append(
            places,
            changeovers,
            ranges,
            1,
            one,
            end,
            second if one == other else lengths[one] + 1,
            time,
            family,
        )
        rise += floor
        if one != other:
            time, family = places[other, second - 1].end, places[other, second - 1].family
        time, family, floor = _append(places, changeovers, ranges, 2, one, first, end, time, family)
        rise += (
            floor
            + _append(places, changeovers, ranges, 3, other, second_end, lengths[other] + 1, time, family)[2]
        )
        if rise > most or rise + _beyond_floor(places, ranges, most - rise) > most:
            continue

        count = split = 0
        for at in range(4):
            split = count if at == 2 else split
            for place in range(ranges[at].first, ranges[at].end):
                spare[count], count = places[ranges[at].line, place].job, count + 1
        for line, at, low, high in (
            (one, first, 0, count if one == other else split),
            (other, second, split, count),
        ):
            for taken in range(low, high):
                places[line, at + taken - low].job = spare[taken]
            lengths[line] = at + high - low - 1
            lay_line(places[line], jobs, changeovers, at, lengths[line])
            if one == other:
                break
        cost, most = 0.0, allowed_rise(temperature, random)
        for line in range(lines):
            cost += places[line, lengths[line]].cost
