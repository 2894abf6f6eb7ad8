"""Carries out a move's steps: each puts an operation on a machine, at a place in time."""

from shopwright.engine.arrays import Record, Records
from shopwright.engine.kernels import RandomState, inner_kernel, random_unit
from shopwright.scheduling.search.graph import INDEX_BITS, INDEX_MASK, NEXT_RANK, TIME_SHIFT, Graph, variable
from shopwright.scheduling.search.hours import latest_start, stretch_at
from shopwright.scheduling.search.journal import pop, push, save
from shopwright.scheduling.search.timing import disturb

_MOST_HELD = 40  # operations whose holds one move reconsiders


@inner_kernel
def before_key(nodes: Records, rings: Records, count: int, ring: int, key: int) -> int:
    """The last node of a ring with a lower key, or its head. The walk begins where the last one ended."""
    head, at = count + ring, rings[ring].finger
    if nodes[at].ring != ring:
        at = head
    while at != head and nodes[at].key >= key:
        at = nodes[at].prev
    while nodes[at].next != head and nodes[nodes[at].next].key < key:
        at = nodes[at].next
    rings[ring].finger = at
    return at


@inner_kernel
def _relink(
    nodes: Records, journal: Records, rings: Records, totals: Record, index: int, ring: int, key: int
) -> None:
    node = nodes[index]
    for turn in range(2):
        if turn == 1 and ring >= 0:
            node.prev = before_key(nodes, rings, totals.count, ring, key)
            node.next, node.ring = nodes[node.prev].next, ring
        if node.ring >= 0:
            for each in (index, node.prev, node.next):
                save(nodes, journal, totals, each)
            nodes[node.prev].next = index if turn else node.next
            nodes[node.next].prev = index if turn else node.prev
            if turn == 0:
                rings[node.ring].finger, node.ring = node.prev, -1
        save(nodes, journal, totals, index)
    node.key = key


@inner_kernel
def _relocate(graph: Graph, op: int, option: int, machine: int, key: int) -> None:
    nodes, totals = graph.nodes, graph.totals[0]
    node, crew, old_crew = nodes[op], graph.options[option].crew, graph.options[nodes[op].option].crew
    key = (key & ~INDEX_MASK) | op
    _relink(nodes, graph.journal, graph.rings, totals, op, machine, key)
    if old_crew >= 0:
        disturb(graph.rings[totals.machines + old_crew], totals, node.end)
    if crew >= 0:
        disturb(graph.rings[totals.machines + crew], totals, node.end)
    if max(crew, old_crew) >= 0:
        ring = totals.machines + crew if crew >= 0 else -1
        _relink(nodes, graph.journal, graph.rings, totals, totals.shadows + op, ring, key)
    node.option, node.calendar = option, graph.calendar_of[machine, crew]
    node.aim, node.hold, node.new_key = max(0, key >> TIME_SHIFT), 0, -1


@inner_kernel
def take_steps(graph: Graph) -> None:
    """Successors and predecessors that would be out of order are taken along.

    If the move is `spaced`, they keep the distance that the work between them needs.
    """
    operations, nodes, links, heap, totals = (
        graph.operations,
        graph.nodes,
        graph.links,
        graph.heap,
        graph.totals[0],
    )
    for at in range(totals.steps):
        step = graph.steps[at]
        _relocate(
            graph, step.op, step.option, step.machine, (step.time << TIME_SHIFT) + (step.rank << INDEX_BITS)
        )
    for sign in (1, -1):
        size, last = variable(0), -1
        way = sign if totals.move & 1 else -sign
        for at in range(totals.steps):
            size = push(heap, size, way * graph.steps[at].op)
        while size:
            op, size = way * heap[0], pop(heap, size)
            if op == last:
                continue
            last, operation = op, operations[op]
            first, end = (
                (operation.succs, operation.succs_end) if way > 0 else (operation.preds, operation.succs)
            )
            for link in range(first, end):
                other = nodes[links[link]]
                option = graph.options[nodes[op].option if way > 0 else other.option]
                distance = NEXT_RANK + (totals.spaced * (option.duration + option.wait) << TIME_SHIFT)
                if way * (other.key - nodes[op].key) < (
                    distance - 4 * NEXT_RANK if totals.spaced and distance > NEXT_RANK else 1
                ):
                    _relocate(graph, other.op, other.option, other.ring, nodes[op].key + way * distance)
                    size = push(heap, size, way * other.op)


@inner_kernel
def hold_back(graph: Graph, random: RandomState) -> None:
    """A backward pass around the move: what would be early waits for as long as its successors leave it.

    Half of the time, operations also give way to a successor that needs their place. Any holds give a true
    schedule, so the pass may stop anywhere.
    """
    operations, nodes, links, heap, totals = (
        graph.operations,
        graph.nodes,
        graph.links,
        graph.heap,
        graph.totals[0],
    )
    stretches, calendars = graph.stretches, graph.calendars
    size, last, effort = variable(0), -1, variable(0)
    gives_way = totals.pinned >= 0 or random_unit(random) < 0.5
    for at in range(totals.saved):
        if graph.journal[at].saved < totals.count:
            size = push(heap, size, -nodes[graph.journal[at].saved].key)
    while size and effort < _MOST_HELD:
        op, size = -heap[0] & INDEX_MASK, pop(heap, size)
        node, operation = nodes[op], operations[op]
        if op == last:
            continue
        last, option, moved = op, graph.options[node.option], node.new_key < 0
        if op != totals.pinned:
            end = node.aim + option.duration if moved else node.end
            limit = min(max(operation.target, end), operation.deadline, totals.finish_by, totals.reach)
            for link in range(operation.succs, operation.succs_end):
                limit = min(limit, nodes[links[link]].aim - option.wait)
            if node.ring >= 0 and node.next < totals.count:
                ring, needed = graph.rings[node.ring], nodes[node.next].aim
                if ring.table >= 0:
                    time = graph.changeovers[
                        ring.table + operation.family * ring.families + operations[node.next].family
                    ].time
                    at = stretch_at(stretches, links, calendars[ring.calendar], needed)
                    needed = latest_start(stretches, at, needed, time, ring.families) if time else needed
                limit = min(limit, needed)
            if not moved and (limit == end or (limit < end and not gives_way)):
                continue
            at = stretch_at(stretches, links, calendars[node.calendar], limit)
            aim = hold = min(
                operation.latest_start, latest_start(stretches, at, limit, option.duration, option.can_pause)
            )
            if (
                not gives_way
                and node.ring >= 0
                and nodes[node.prev].new_key >= 0
                and aim < nodes[node.prev].end
            ):
                aim = nodes[node.prev].end
            if aim == node.aim and not moved:
                continue
            if operation.target < 0:
                hold, effort = min(hold, node.hold), effort + 3
            elif limit > operation.target:
                at = stretch_at(stretches, links, calendars[node.calendar], operation.target)
                hold = latest_start(stretches, at, operation.target, option.duration, option.can_pause)
            save(nodes, graph.journal, totals, op)
            node.aim, node.hold, effort = aim, hold, effort + 1
        for link in range(operation.preds, operation.succs + 1):
            earlier = links[link] if link < operation.succs else node.prev
            if 0 <= earlier < totals.count:
                size = push(heap, size, -nodes[earlier].key)
