"""Iterated local search for tardiness and changeovers on one machine (Subramanian, Battarra and Potts).

The descent tries every way for two neighbouring ranges to trade places, and every swap of two jobs. As in
`lines`, the weight that is late in a range bounds its change from below, so few moves are priced job by job.
Ranges of several jobs trade only where the new changeovers take no more than `longest`.
The line closes with a job of no length, whose small weight favours an order that leaves time to spare.
"""

from shopwright.engine.annealing import allowed_rise
from shopwright.engine.arrays import Floats, Ints, Records
from shopwright.engine.kernels import RandomState, bare_kernel, inner_kernel, pasted_kernel, random_below
from shopwright.scheduling.search.graph import variable
from shopwright.scheduling.search.lines import lay_line


@pasted_kernel
def _beyond_floor(line: Records, first: int, end: int, shift: int, rise: float, most: float) -> float:
    """Adds to `rise` for the jobs that become late, or cease to be, until it reaches `most`."""
    for at in range(end - 1, first - 1, -1):
        if rise >= most:
            break
        late = line[at].end - line[at].due
        rise += line[at].weight * max(0, -late - shift if late > 0 else late + shift)
    return rise


@inner_kernel
def _best_from(
    line: Records, changeovers: Records, first: int, last: int, longest: int, most: float
) -> tuple[int, int]:
    """The best move that starts at `first` and rises by less than `most`, as `_trade` takes it, or zeros."""
    before, head, late_weight = line[first - 1], line[first], line[last + 1].late_weight
    best_second = best_end = 0
    for second in range(first + 1, last + 1):
        foot, lead = line[second - 1], line[second]
        changeover = changeovers[before.family, lead.family]
        sooner = before.end + changeover.time - lead.start
        gain, passed = changeover.cost - lead.entry - head.entry, foot.late_weight - before.late_weight
        for end in range(
            second + 1, last + 2 if changeover.time <= longest or second == first + 1 else second + 2
        ):
            tail, after = line[end - 1], line[end]
            gain += tail.weight * (max(0, tail.end + sooner - tail.due) - max(0, tail.end - tail.due))
            into, onto = changeovers[tail.family, head.family], changeovers[foot.family, after.family]
            if into.time + onto.time > 2 * longest and end > second + 1 and second > first + 1:
                continue
            later = tail.end + sooner + into.time - head.start
            rest = foot.end + later + onto.time - after.start
            rise = (
                gain
                + into.cost
                + onto.cost
                - after.entry
                + later * passed
                + rest * (late_weight - tail.late_weight)
            )
            if rise < most:
                rise = _beyond_floor(line, first, second, later, rise, most)
                rise = _beyond_floor(line, end, last + 1, rest, rise, most)
                if rise < most:
                    most, best_second, best_end = rise, second, end
        if second > first + 1:
            inner, after = line[first + 1], line[second + 1]
            out, into = changeovers[lead.family, inner.family], changeovers[foot.family, head.family]
            onto = changeovers[head.family, after.family]
            between = lead.end + sooner + out.time - inner.start
            later = foot.end + between + into.time - head.start
            rest = head.end + later + onto.time - after.start
            rise = (
                changeover.cost
                + out.cost
                + into.cost
                + onto.cost
                - head.entry
                - inner.entry
                - lead.entry
                - after.entry
            )
            rise += lead.weight * (max(0, lead.end + sooner - lead.due) - max(0, lead.end - lead.due))
            rise += head.weight * (max(0, head.end + later - head.due) - max(0, head.end - head.due))
            rise += between * (foot.late_weight - head.late_weight) + rest * (late_weight - lead.late_weight)
            rise = _beyond_floor(line, first + 1, second, between, rise, most)
            rise = _beyond_floor(line, second + 1, last + 1, rest, rise, most)
            if rise < most:
                most, best_second, best_end = rise, second, second
    return best_second, best_end


@inner_kernel
def _trade(line: Records, spare: Ints, first: int, second: int, end: int) -> None:
    """The ranges from `first` and from `second` trade places; or, if the latter is empty, those two jobs."""
    if end == second:
        line[first].job, line[second].job = line[second].job, line[first].job
        return
    for at in range(first, end):
        spare[at + end - second if at < second else at + first - second] = line[at].job
    for at in range(first, end):
        line[at].job = spare[at]


@bare_kernel
def iterate_line(
    line: Records,
    jobs: Records,
    changeovers: Records,
    spare: Ints,
    kept: Ints,
    best: Ints,
    least: Floats,
    random: RandomState,
    temperature: float,
    longest: int,
    kicks: int,
) -> None:
    """Kick, descend, and keep the result by the Metropolis test. `best` is as in `anneal_lines`."""
    last, top = len(line) - 2, variable(1)
    lay_line(line, jobs, changeovers, top, last + 1)
    for kick in range(kicks):
        cost = line[last + 1].cost
        for at in range(1, last + 1):
            kept[at] = line[at].job
        for _ in range(1 + random_below(random, variable(3))):
            first = 1 + random_below(random, last - 1)
            second = first + 1 + random_below(random, min(last - first, 15))
            _trade(line, spare, first, second, second + random_below(random, min(last + 2 - second, 15)))
        lay_line(line, jobs, changeovers, top, last + 1)
        first, quiet = first % last + 1, 0  # just past the kick, so that it is not undone at once
        while quiet < last and (line[last + 1].cost != cost or kick == 0):
            second, end = _best_from(
                line, changeovers, first, last, longest, -1e-9 * (temperature + line[last + 1].cost)
            )
            if second:
                _trade(line, spare, first, second, end)
                lay_line(line, jobs, changeovers, first, last + 1)
            first, quiet = first % last + 1, 0 if second else quiet + 1
        if line[last].cost < least[0]:
            least[0] = line[last].cost
            for at in range(1, last + 1):
                best[0, line[at].job], best[1, line[at].job] = 0, line[at].end
        if line[last + 1].cost > cost + allowed_rise(temperature, random):
            for at in range(1, last + 1):
                line[at].job = kept[at]
            lay_line(line, jobs, changeovers, top, last + 1)
