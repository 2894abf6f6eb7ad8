"""Times and prices what a move reaches, and nothing else.

The operations in the journal are timed in order of key, and each whose times change queues its successors.
The totals then hold the whole schedule's figures.
"""

from shopwright.engine.arrays import Ints, Record, Records
from shopwright.engine.kernels import inner_kernel, pasted_kernel
from shopwright.scheduling.search.graph import INDEX_MASK, NEXT_RANK, TIME_SHIFT, Graph, variable
from shopwright.scheduling.search.hours import after_work, place, stretch_at
from shopwright.scheduling.search.journal import pop, push, save


@pasted_kernel
def breach(totals: Record) -> float:
    """By how much deadlines and caps are missed, in steps of time."""
    over_budget = max(0.0, totals.cost - totals.most_cost) * totals.money_steps
    return (
        totals.overrun + totals.excess + totals.off_steps * max(0, totals.off - totals.most_off) + over_budget
    )


@pasted_kernel
def energy(totals: Record) -> float:
    return totals.cost_weight * totals.cost + totals.penalty * breach(totals)


@inner_kernel
def retime(graph: Graph, most_energy: float) -> bool:
    """False if it gave up, since the move has cost too much or its delays have gone too far.

    While some operation gets earlier, the energy may pass `most_energy` by the totals' `may_gain`.
    """
    operations, nodes, links, heap = graph.operations, graph.nodes, graph.links, graph.heap
    stretches, calendars, journal, totals = graph.stretches, graph.calendars, graph.journal, graph.totals[0]
    size, sooner_until = variable(0), -NEXT_RANK
    for at in range(totals.saved):
        op = nodes[journal[at].saved].op
        if op >= 0 and nodes[op].queued != totals.move:
            size = _queue(nodes, journal, heap, totals, size, op)
            sooner_until = max(sooner_until, nodes[op].key)
    patience, last_moved = totals.work + totals.most_work + 2 * size, sooner_until
    while size:
        key, size = heap[0], pop(heap, size)
        if key > last_moved:
            only_delays, tired = key > sooner_until, totals.work > patience
            if (only_delays and tired) or energy(totals) > most_energy + (
                0 if only_delays or tired else totals.may_gain
            ):
                return False
        op = key & INDEX_MASK
        node, operation = nodes[op], operations[op]
        option = graph.options[node.option]
        totals.work += 1

        ready, rank = max(operation.release, option.release), -NEXT_RANK
        for link in range(operation.preds, operation.succs):
            ready, rank = max(ready, nodes[links[link]].free), max(rank, nodes[links[link]].new_key)
        cost, overrun = option.cost, 0
        if node.ring >= 0:
            ring, free = graph.rings[node.ring], nodes[node.prev].end
            if operation.running:
                overrun = free
            elif ring.table >= 0:
                families = operations[node.prev].family * ring.families + operation.family
                changeover = graph.changeovers[ring.table + families]
                cost += changeover.cost
                if changeover.time:
                    at = stretch_at(stretches, links, calendars[ring.calendar], free)
                    free = after_work(stretches, at, free, changeover.time)
            ready, rank = max(ready, free), max(rank, nodes[node.prev].new_key)
        node.held = node.hold > ready
        ready = max(ready, node.hold)
        if option.crew >= 0:
            rank = max(rank, nodes[nodes[totals.shadows + op].prev].new_key)
            ready = _crew_is_free(graph, op, ready)
        at = stretch_at(stretches, links, calendars[node.calendar], ready)
        start, end = place(stretches, at, ready, option.duration, option.can_pause)
        new_key = max(start << TIME_SHIFT, (rank & ~INDEX_MASK) + NEXT_RANK) | op

        off = 0
        cost += operation.start_cost * start + operation.end_cost * end
        for at in range(operation.dues, operation.dues_end):
            due = graph.dues[at]
            if end > due.time:
                cost += due.late_fee + due.tardiness * (end - due.time)
            elif end < due.time:
                cost += due.early_fee + due.earliness * (due.time - end)
            off += due.counts if end != due.time else 0
        overrun += max(0, end - min(operation.deadline, totals.reach)) + max(
            0, start - operation.latest_start
        )
        excess = max(0, end - totals.finish_by) if operation.succs == operation.succs_end else 0
        totals.cost += cost - node.cost
        totals.overrun += overrun - node.overrun
        totals.excess += excess - node.excess
        totals.off += off - node.off
        node.cost, node.overrun, node.excess, node.off = cost, overrun, excess, off

        changed = end != node.end or end + option.wait != node.free or new_key != node.new_key
        sooner, old_end = end < node.end, node.end
        node.start, node.end, node.free, node.new_key = start, end, end + option.wait, new_key
        if changed:
            for link in range(operation.succs, operation.succs_end + 1):
                later = links[link] if link < operation.succs_end else node.next
                if 0 <= later < totals.count:
                    size = _queue(nodes, journal, heap, totals, size, later)
                    sooner_until = max(sooner_until, nodes[later].key) if sooner else sooner_until
        if option.crew >= 0:
            later = _next_in_crew(graph, op, max(end, old_end) if changed else -1)
            if later >= 0:
                size = _queue(nodes, journal, heap, totals, size, later)
                sooner_until = max(sooner_until, nodes[later].key) if sooner else sooner_until
    return True


@pasted_kernel
def _queue(nodes: Records, journal: Records, heap: Ints, totals: Record, size: int, op: int) -> int:
    if nodes[op].queued == totals.move:
        return size
    save(nodes, journal, totals, op)
    nodes[op].queued = totals.move
    return push(heap, size, nodes[op].key)


@pasted_kernel
def disturb(ring: Record, totals: Record, until: int) -> None:
    """Have a crew's operations timed again, from those in the journal up to this time."""
    ring.busy_until = max(until, ring.busy_until) if ring.busy_move == totals.move else until
    ring.busy_move = totals.move


@inner_kernel
def _next_in_crew(graph: Graph, op: int, changed_until: int) -> int:
    """Update an operation's place in its crew's ring. Returns the next, if that must be timed too."""
    nodes, totals = graph.nodes, graph.totals[0]
    node, shadow = nodes[op], nodes[totals.shadows + op]
    ring = graph.rings[shadow.ring]
    disturb(ring, totals, changed_until)
    latest_end = max(node.end, nodes[shadow.prev].end)
    passes_on = latest_end != shadow.end or min(node.start, shadow.start) <= ring.busy_until
    save(nodes, graph.journal, totals, totals.shadows + op)
    shadow.start, shadow.end, shadow.new_key = node.start, latest_end, node.new_key
    return nodes[shadow.next].op if passes_on else -1


@inner_kernel
def _crew_is_free(graph: Graph, op: int, ready: int) -> int:
    """The first start from `ready` on with enough people whenever the operation is worked.

    A crew's operations start in the order of its ring, so only those before it there can be in the way.
    """
    nodes, stretches, links, calendars = graph.nodes, graph.stretches, graph.links, graph.calendars
    shadow, option, calendar = (
        nodes[graph.totals[0].shadows + op],
        graph.options[nodes[op].option],
        calendars[nodes[op].calendar],
    )
    spare = graph.rings[shadow.ring].people - option.people
    ready = max(ready, nodes[shadow.prev].start)
    while True:
        at = stretch_at(stretches, links, calendar, ready)
        start, end = place(stretches, at, ready, option.duration, option.can_pause)
        time = ready = start
        while ready == start:
            time = max(time, stretches[stretch_at(stretches, links, calendar, time)].start)
            begun, working, change, other = 0, 0, graph.totals[0].reach + end, nodes[shadow.prev]
            while other.end > time:
                node = nodes[other.op]
                if node.end > time:
                    stretch = stretches[stretch_at(stretches, links, calendars[node.calendar], time)]
                    begun += graph.options[node.option].people
                    if stretch.start <= time:
                        working += graph.options[node.option].people
                    change = min(change, node.end, stretch.end if stretch.start <= time else stretch.start)
                other = nodes[other.prev]
            if time >= end or begun <= spare or begun == 0:
                return start
            time, ready = change, change if working > spare else ready
