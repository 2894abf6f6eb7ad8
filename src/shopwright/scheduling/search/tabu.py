"""Tabu search for the makespan of a job shop, flexible or not.

Only a move on a critical path can shorten it. Within a block, an operation goes to either end, or an end goes
inside (N7, of Zhang, Li, Guan and Rao); between machines it goes to its best place (Mastrolilli and
Gambardella). Moves are estimated from heads and tails, and only those that cannot close a circle are tried.
`order` is always a topological order, so heads and tails are renewed only from where it changed.

The last node stands for "none": it has no duration, head or tail.
"""

from shopwright.engine.arrays import Ints, Record, Records
from shopwright.engine.kernels import RandomState, bare_kernel, inner_kernel, pasted_kernel, random_below
from shopwright.scheduling.search.graph import record, variable

# `end` is the head plus the duration, and `tail` includes the duration. `lag` is the wait before the
# operation.
NODE = record("end tail duration before after prev next release lag place mode modes modes_end machine mark")
MODE = record("machine duration tabu")
STATE = record("iteration makespan best improved_at tenure spread score ties op prev next mode")
TABU_SIZE = 2**16
_HUGE = 2**60
_FARTHEST = 100  # places in a block


@pasted_kernel
def _arc(one: int, other: int) -> int:
    return (one * 1031 + other) & (TABU_SIZE - 1)


@pasted_kernel
def _ready(nodes: Records, node: Record) -> int:
    return max(node.release, nodes[node.before].end + node.lag)


@pasted_kernel
def _rest(nodes: Records, node: Record) -> int:
    return nodes[node.after].tail + nodes[node.after].lag


@pasted_kernel
def _consider(
    state: Record,
    random: RandomState,
    score: int,
    is_tabu: bool,
    op: int,
    prev: int,
    following: int,
    mode: int,
) -> None:
    """Scores are 16 to a step. A tabu move must promise a record, or there must be no other."""
    if is_tabu and score + 8 >= 16 * state.best:
        score = _HUGE
    if score <= state.score:
        state.ties = state.ties + 1 if score == state.score else 1
        if state.ties == 1 or random_below(random, state.ties) == 0:
            state.score, state.op, state.prev, state.next, state.mode = score, op, prev, following, mode


@inner_kernel
def _try_shift(
    nodes: Records,
    path: Ints,
    heads: Ints,
    tabu: Ints,
    state: Record,
    random: RandomState,
    source: int,
    target: int,
) -> None:
    """The operation at `source` of the critical path passes those up to `target`."""
    op, forward = path[source], source < target
    node, low, high = nodes[op], min(source, target), max(source, target)
    passed, none = nodes[path[target]], len(nodes) - 1
    if (
        forward
        and node.after != none
        and (node.after == path[target] or passed.tail < nodes[node.after].tail)
    ):
        return
    if (
        not forward
        and node.before != none
        and (node.before == path[target] or passed.end < nodes[node.before].end)
    ):
        return
    time, is_tabu = nodes[nodes[path[low]].prev].end, False
    for at in range(low, high + 1):
        each = op if at == target else path[at + 1] if forward else path[at - 1]
        heads[at] = time = max(time, _ready(nodes, nodes[each]))
        time += nodes[each].duration
        if each != op:
            is_tabu |= tabu[_arc(each, op) if forward else _arc(op, each)] > state.iteration
    time, longest = nodes[nodes[path[high]].next].tail, 0
    for at in range(high, low - 1, -1):
        each = op if at == target else path[at + 1] if forward else path[at - 1]
        time = max(time, _rest(nodes, nodes[each])) + nodes[each].duration
        longest = max(longest, heads[at] + time)
    prev, following = (path[target], passed.next) if forward else (passed.prev, path[target])
    _consider(state, random, 16 * longest, is_tabu, op, prev, following, node.mode)


@inner_kernel
def _try_transfers(
    nodes: Records, modes: Records, firsts: Ints, state: Record, random: RandomState, op: int
) -> None:
    node, none = nodes[op], len(nodes) - 1
    ready, rest, before, after = (
        _ready(nodes, node),
        _rest(nodes, node),
        nodes[node.before],
        nodes[node.after],
    )
    for index in range(node.modes, node.modes_end):
        mode = modes[index]
        longer = max(
            -7, min(7, mode.duration - node.duration)
        )  # of equal estimates, the less work the better
        if index == node.mode or 16 * (ready + mode.duration + rest) + longer > state.score:
            continue
        prev, following, least, least_prev, least_next = none, firsts[mode.machine], _HUGE, none, none
        while True:
            one, other = nodes[prev], nodes[following]
            if (
                prev != none
                and node.after != none
                and (
                    prev == node.after
                    or (one.end - one.duration >= after.end and one.tail <= after.tail - after.duration)
                )
            ):
                break
            leads = (
                following != none
                and node.before != none
                and (
                    following == node.before
                    or (
                        other.end <= before.end - before.duration
                        and other.tail - other.duration >= before.tail
                    )
                )
            )
            if not leads:
                length = max(ready, one.end) + max(rest, other.tail)
                if length < least:
                    least, least_prev, least_next = length, prev, following
                if other.tail <= rest:
                    break
            prev, following = following, other.next
        if least < _HUGE:
            score = 16 * (least + mode.duration) + longer
            _consider(state, random, score, mode.tabu > state.iteration, op, least_prev, least_next, index)


@inner_kernel
def _reorder(nodes: Records, order: Ints, spare: Ints, stamp: int, op: int, limit: int) -> None:
    """Take `op`, and all in between that depends on it, just past place `limit` of the order."""
    step, count, free = 1 if limit > nodes[op].place else -1, 0, nodes[op].place
    for at in range(free, limit + step, step):
        node = nodes[order[at]]
        one, other = (node.before, node.prev) if step > 0 else (node.after, node.next)
        if count == 0 or nodes[one].mark == stamp or nodes[other].mark == stamp:
            node.mark, spare[count], count = stamp, order[at], count + 1
        else:
            order[free], node.place, free = order[at], free, free + step
    for at in range(count):
        order[free], nodes[spare[at]].place, free = spare[at], free, free + step


@inner_kernel
def _move(
    nodes: Records,
    modes: Records,
    firsts: Ints,
    order: Ints,
    spare: Ints,
    tabu: Ints,
    state: Record,
    random: RandomState,
) -> tuple[int, int]:
    """Returns the range of the order whose heads or tails may have changed first."""
    op, none = state.op, len(nodes) - 1
    node, until = nodes[op], state.iteration + state.tenure + random_below(random, state.spread)
    if state.mode != node.mode:
        modes[node.mode].tabu = until + state.tenure
    else:
        forward, other = state.prev != none and nodes[state.prev].place > node.place, op
        while other != (state.prev if forward else state.next):
            other = nodes[other].next if forward else nodes[other].prev
            tabu[_arc(op, other) if forward else _arc(other, op)] = until
    if node.prev == none:
        firsts[node.machine] = node.next
    nodes[node.prev].next, nodes[node.next].prev = node.next, node.prev
    node.mode, node.machine, node.duration = state.mode, modes[state.mode].machine, modes[state.mode].duration
    node.prev, node.next = state.prev, state.next
    nodes[node.prev].next = nodes[node.next].prev = op
    if node.prev == none:
        firsts[node.machine] = op
    place = limit = node.place
    if node.prev != none and nodes[node.prev].place > place:
        limit = nodes[node.prev].place
    elif node.next != none and nodes[node.next].place < place:
        limit = nodes[node.next].place
    _reorder(nodes, order, spare, state.iteration, op, limit)
    return min(place, limit), max(place, limit)


@bare_kernel
def tabu_search(
    nodes: Records,
    modes: Records,
    firsts: Ints,
    finals: Ints,
    order: Ints,
    path: Ints,
    spare: Ints,
    tabu: Ints,
    states: Records,
    best: Ints,
    random: RandomState,
    iterations: int,
) -> None:
    """`finals` are the jobs' last operations. `best` receives the ends and the modes of each record."""
    state, none = states[0], len(nodes) - 1
    low, high = 0, none - 1
    for left in range(iterations, -1, -1):
        for at in range(low, none):
            node = nodes[order[at]]
            node.end = max(_ready(nodes, node), nodes[node.prev].end) + node.duration
        for at in range(high, -1, -1):
            node = nodes[order[at]]
            node.tail = max(_rest(nodes, node), nodes[node.next].tail) + node.duration
        op, ties = finals[0], variable(0)
        for final in finals:
            ties = 1 if nodes[final].end > nodes[op].end else ties + (nodes[final].end == nodes[op].end)
            if nodes[final].end >= nodes[op].end and (ties == 1 or random_below(random, ties) == 0):
                op = final
        state.makespan = nodes[op].end
        if state.makespan < state.best:
            state.best, state.improved_at = state.makespan, state.iteration
            for at in range(none):
                best[0, at], best[1, at] = nodes[at].end, nodes[at].mode
        if left == 0:
            return

        first = none
        while op != none:
            first, node = first - 1, nodes[op]
            path[first], start = op, node.end - node.duration
            by_job, by_machine = nodes[node.before].end + node.lag == start, nodes[node.prev].end == start
            if by_job and by_machine:
                by_job = random_below(random, variable(2)) == 0
            op = node.before if by_job else node.prev if by_machine else none
        state.iteration += 1
        state.score, state.ties, state.op = _HUGE, 0, none
        begin = first
        while begin < none:
            end = begin
            while end + 1 < none and nodes[path[end]].next == path[end + 1] != nodes[path[end]].after:
                end += 1
            opens = begin > first or nodes[path[begin]].end > nodes[path[begin]].duration
            for at in range(begin, end):
                for source, target, wanted in (
                    (at, end, end < none - 1 or (at == begin and opens)),
                    (end, at, at < end - 1 and (end < none - 1 or (at == begin and opens))),
                    (at, begin, at > begin and opens),
                    (begin, at, at > begin + 1 and opens),
                ):
                    if wanted and abs(source - target) <= _FARTHEST:
                        _try_shift(nodes, path, spare, tabu, state, random, source, target)
            begin = end + 1
        for at in range(first, none):
            if nodes[path[at]].modes_end - nodes[path[at]].modes > 1:
                _try_transfers(nodes, modes, firsts, state, random, path[at])
        low, high = (
            (none, -1) if state.op == none else _move(nodes, modes, firsts, order, spare, tabu, state, random)
        )
