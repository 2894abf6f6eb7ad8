"""The neighbourhood. A move only lists steps, or sets one operation's hold; `relinking` carries it out."""

from shopwright.engine.arrays import Floats, Ints, Record, Records
from shopwright.engine.kernels import RandomState, inner_kernel, random_below, random_unit
from shopwright.scheduling.search.graph import INDEX_BITS, MOST_STEPS, TIME_SHIFT, Graph, variable
from shopwright.scheduling.search.hours import latest_start, stretch_at
from shopwright.scheduling.search.journal import save
from shopwright.scheduling.search.relinking import before_key

KINDS = SHIFT, TRANSFER, SWAP, CROSS, RUN, JOIN, SHIFT_JOB, SWAP_JOBS, CREW, HOLD = range(10)


@inner_kernel
def add_step(
    steps: Records, totals: Record, op: int, option: int, machine: int, key: int, ranks: int
) -> None:
    """Have `op` put on a machine, this many ranks after a key."""
    if totals.steps < MOST_STEPS:
        step = steps[totals.steps]
        step.op, step.option, step.machine = op, option, machine
        step.time, step.rank = key >> TIME_SHIFT, ((key >> INDEX_BITS) & 15) + ranks
        totals.steps += 1


@inner_kernel
def _distance(random: RandomState) -> int:
    """Mostly 1 or 2, and seldom far; as often negative."""
    draw = 2 * random_unit(random) - 1
    size = int(min(200.0, 1 / (abs(draw) + 1e-9)))
    return size if draw > 0 else -size


@inner_kernel
def _walk(nodes: Records, index: int, distance: int) -> int:
    """The node this far along the ring, or the last before its head."""
    for _ in range(abs(distance)):
        other = nodes[index].next if distance > 0 else nodes[index].prev
        if nodes[other].op < 0:
            break
        index = other
    return index


@inner_kernel
def _option_on(operations: Records, options: Records, links: Ints, node: Record, machine: int) -> int:
    """An option of this node's operation that has the machine, its present one if possible, or -1."""
    for turn in range(operations[node.op].options - 1, operations[node.op].options_end):
        option = node.option if turn < operations[node.op].options else turn
        for link in range(options[option].machines, options[option].machines_end):
            if links[link] == machine:
                return option
    return -1


@inner_kernel
def propose(graph: Graph, op: int, odds: Floats, random: RandomState) -> int:
    """List a random move about `op`, and return its kind. `odds` are the kinds' cumulative shares."""
    operations, options, links, nodes = graph.operations, graph.options, graph.links, graph.nodes
    steps, totals, node, operation = graph.steps, graph.totals[0], nodes[op], operations[op]
    draw, kind = random_unit(random), 0
    while odds[kind] < draw:
        kind += 1
    if kind == HOLD:
        _hold(graph, op, random)
        return kind
    if node.ring < 0:
        return kind
    distance, same = _distance(random), variable(0)
    side = 1 if distance > 0 else -1
    totals.spaced = random_unit(random) < 0.6
    if kind == SHIFT or (kind == CREW and options[node.option].crew >= 0):
        other = nodes[_walk(nodes, op if kind == SHIFT else totals.shadows + op, distance)]
        if other.op != op:
            add_step(steps, totals, op, node.option, node.ring, other.key, side)
        return kind
    if kind == SHIFT_JOB:
        _shift_job(graph, op, nodes[_walk(nodes, op, distance)].key + (side << INDEX_BITS) - node.key, random)
        return kind

    option = operation.options + random_below(random, operation.options_end - operation.options)
    machine = links[
        options[option].machines
        + random_below(random, options[option].machines_end - options[option].machines)
    ]
    near = before_key(nodes, graph.rings, totals.count, machine, node.key + 1)
    if machine == node.ring:
        near = _walk(nodes, op, distance)
    else:
        near = _walk(nodes, near, distance if distance > 0 else distance + 1)
        near = nodes[near].next if nodes[near].op < 0 else near
    other = nodes[near]
    if kind == TRANSFER or other.op < 0:
        if option != node.option or machine != node.ring:
            stays = other.op < 0 or abs(distance) == 1 or machine == node.ring
            add_step(
                steps, totals, op, option, machine, node.key if stays else other.key, same if stays else -side
            )
    elif kind == JOIN:
        for _ in range(30):
            if other.op < 0 or (other.op != op and operations[other.op].family == operation.family):
                break
            other = nodes[other.next if side > 0 else other.prev]
        if other.op >= 0 and other.op != op:
            add_step(steps, totals, op, option, machine, other.key, 1 if random_unit(random) < 0.5 else -1)
    elif kind == RUN:
        _move_run(graph, op, near, side, random)
    elif near != op:
        _exchange(graph, op, near, kind, random)
    return kind


@inner_kernel
def _exchange(graph: Graph, op: int, near: int, kind: int, random: RandomState) -> None:
    """Two operations trade places; or two jobs, wherever they share machines; or two machines' next work."""
    operations, options, links, nodes = graph.operations, graph.options, graph.links, graph.nodes
    steps, totals, same = graph.steps, graph.totals[0], variable(0)
    if kind == CROSS and nodes[op].ring != nodes[near].ring:
        totals.spaced = 0
        most = 2 + random_below(random, 3 if random_unit(random) < 0.5 else MOST_STEPS - 2)
        one, other, here, there = nodes[op], nodes[near], nodes[op].ring, nodes[near].ring
        while totals.steps < most and max(one.op, other.op) >= 0:
            first = other.op < 0 or (one.op >= 0 and one.key < other.key)
            node, machine = (one, there) if first else (other, here)
            option = _option_on(operations, options, links, node, machine)
            if option < 0:
                break
            add_step(steps, totals, node.op, option, machine, node.key, same)
            one, other = (nodes[one.next], other) if first else (one, nodes[other.next])
        return
    whole = kind == SWAP_JOBS and operations[op].job != operations[near].job
    first, last = (operations[op].job, operations[op].job_end) if whole else (op, op + 1)
    mates, mates_end = (operations[near].job, operations[near].job_end) if whole else (near, near + 1)
    for own in range(first, min(last, first + 32)):
        for mate in range(mates, min(mates_end, mates + 32)):
            one, other = nodes[own], nodes[mate]
            if min(one.ring, other.ring) < 0 or other.queued == -totals.move:
                continue
            if (
                whole
                and one.ring != other.ring
                and options[one.option].machines != options[other.option].machines
            ):
                continue
            option = _option_on(operations, options, links, one, other.ring)
            back = _option_on(operations, options, links, other, one.ring)
            if min(option, back) >= 0:
                add_step(steps, totals, own, option, other.ring, other.key, same)
                add_step(steps, totals, mate, back, one.ring, one.key, same)
                other.queued = -totals.move  # it has its partner
                break


@inner_kernel
def _move_run(graph: Graph, op: int, near: int, side: int, random: RandomState) -> None:
    """Neighbours of one family, or any few, go together to the edge of another family's run."""
    operations, nodes, totals = graph.operations, graph.nodes, graph.totals[0]
    family, length = operations[op].family, 2 + random_below(random, variable(3))
    whole = graph.rings[nodes[op].ring].table >= 0 and random_unit(random) < 0.8
    if whole:
        length = 14
        for _ in range(random_below(random, variable(2)) * length):
            if nodes[nodes[op].prev].op >= 0 and operations[nodes[op].prev].family == family:
                op = nodes[op].prev
        for _ in range(2 * length):
            beyond = nodes[near].next if side > 0 else nodes[near].prev
            if nodes[beyond].op >= 0 and operations[beyond].family in (operations[near].family, family):
                near = beyond
    for rank in range(length):
        if nodes[op].op < 0 or op == near or (whole and operations[op].family != family):
            break
        option = _option_on(operations, graph.options, graph.links, nodes[op], nodes[near].ring)
        if option >= 0:
            ranks = rank + 1 if side > 0 else rank - length
            add_step(graph.steps, totals, op, option, nodes[near].ring, nodes[near].key, ranks)
        op = nodes[op].next


@inner_kernel
def _shift_job(graph: Graph, op: int, shift: int, random: RandomState) -> None:
    """All of a job goes earlier or later, perhaps to end when it is due, or closes up around `op`."""
    operations, nodes, totals = graph.operations, graph.nodes, graph.totals[0]
    first, last, draw = operations[op].job, operations[op].job_end, random_unit(random)
    final = operations[last - 1]
    if draw < 0.15 and final.dues < final.dues_end:
        shift = (max(0, graph.dues[final.dues].time) - nodes[last - 1].end) << TIME_SHIFT
        shift = max(-nodes[op].key, min(shift, (totals.reach - nodes[last - 1].end) << TIME_SHIFT))
    closes, key = draw > 0.6, nodes[op].key + shift
    for each in range(first, op):
        key -= (
            graph.options[nodes[each].option].duration + graph.options[nodes[each].option].wait
        ) << TIME_SHIFT
    for each in range(first, last):
        node, option = nodes[each], graph.options[nodes[each].option]
        key = key if closes else node.key + shift
        machine, soonest = node.ring, totals.reach
        for _ in range(min(3, option.machines_end - option.machines - 1)):
            other = graph.links[option.machines + random_below(random, option.machines_end - option.machines)]
            free = nodes[before_key(nodes, graph.rings, totals.count, other, key)].end
            machine, soonest = (other, free) if free < soonest else (machine, soonest)
        add_step(graph.steps, totals, each, node.option, machine, key, variable(0))
        key += (option.duration + option.wait) << TIME_SHIFT


@inner_kernel
def _hold(graph: Graph, op: int, random: RandomState) -> None:
    """An operation waits for its due time, for the next shift, a little more or less, or no longer."""
    operations, nodes, stretches, totals = graph.operations, graph.nodes, graph.stretches, graph.totals[0]
    if operations[op].target < 0 and not operations[op].may_wait:
        op = operations[op].job_end - 1
    node, operation, draw = nodes[op], operations[op], random_unit(random)
    option, calendar = graph.options[node.option], graph.calendars[node.calendar]
    if draw < 0.25 and operation.dues < operation.dues_end:
        due = graph.dues[operation.dues + random_below(random, operation.dues_end - operation.dues)].time
        at = stretch_at(stretches, graph.links, calendar, due)
        hold = latest_start(stretches, at, due, option.duration, option.can_pause) + (draw < 0.04)
    elif draw < 0.32:
        hold = stretches[stretch_at(stretches, graph.links, calendar, node.start)].end
    elif draw < 0.4:
        hold = 0
    else:
        size = int((2.0 * option.duration + 2) ** random_unit(random))
        hold = max(0, node.start + (size if draw < 0.7 else -size))
    if hold != node.hold and hold < totals.reach and (hold > node.start or node.held or totals.waits):
        save(nodes, graph.journal, totals, op)
        node.hold, node.aim, totals.pinned = hold, hold if hold else node.start, op
