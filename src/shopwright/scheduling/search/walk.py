"""The Metropolis walk over schedules. A planner with costs of its own writes this loop again, with them."""

import math

from shopwright.engine.annealing import allowed_rise
from shopwright.engine.arrays import Floats, Ints, Record, Records
from shopwright.engine.kernels import RandomState, bare_kernel, inner_kernel, random_below
from shopwright.scheduling.search.graph import Graph, record, variable
from shopwright.scheduling.search.journal import begin, commit, save, undo
from shopwright.scheduling.search.moves import propose
from shopwright.scheduling.search.relinking import hold_back, take_steps
from shopwright.scheduling.search.timing import breach, energy, retime

# The best schedule is the one with the least breach, and then the least cost. It is copied only when the walk
# is about to leave it, or returns: until then it is `unsaved`.
BEST = record("unsaved stop_when_met", "breach cost")


@inner_kernel
def carry_out(graph: Graph, random: RandomState, most_energy: float) -> bool:
    """Make and time the move that has been listed. False if there is none or it is hopeless; then `undo`."""
    totals = graph.totals[0]
    take_steps(graph)
    if totals.saved == 0:
        return False
    if totals.waits:
        hold_back(graph, random)
    return retime(graph, most_energy)


@inner_kernel
def copy_slots(graph: Graph, slots: Records, saved: int) -> None:
    """The schedule as it was before the first `saved` changes of the journal."""
    count = graph.totals[0].count
    for at in range(count + saved):
        node = graph.nodes[at] if at < count else graph.journal[at - count]
        if at < count or node.saved < count:
            slot = slots[node.op]
            slot.option, slot.machine, slot.start, slot.end = node.option, node.ring, node.start, node.end


@inner_kernel
def keep_if_best(graph: Graph, best: Record, slots: Records, missed: float, cost: float) -> None:
    """Call it with the figures of a move that is accepted, before `commit`."""
    if missed < best.breach or (missed == best.breach and cost <= best.cost):
        best.breach, best.cost, best.unsaved = missed, cost, 1
    elif best.unsaved:
        copy_slots(graph, slots, graph.totals[0].saved)
        best.unsaved = 0


@bare_kernel
def walk(
    graph: Graph,
    focus: Ints,
    odds: Floats,
    random: RandomState,
    temperature: float,
    work: int,
    bests: Records,
    slots: Records,
    rises: Floats,
) -> None:
    """Move operations of `focus` until about `work` have been timed. With no work, time everything afresh.

    If `rises` has room, nothing is accepted, and it receives a sample of the moves' rises in energy.
    """
    nodes, journal, totals, best = graph.nodes, graph.journal, graph.totals[0], bests[0]
    until, sampled = totals.work + work, 0
    while totals.work <= until and not (work and best.stop_when_met and best.breach == 0):
        begin(totals)
        totals.work += 4
        most = math.inf if len(rises) or not work else energy(totals) + allowed_rise(temperature, random)
        before = energy(totals)
        if work:
            propose(graph, focus[random_below(random, len(focus))], odds, random)
            timed = carry_out(graph, random, most)
        else:
            for op in range(totals.count):
                save(nodes, journal, totals, op)
            timed = retime(graph, most)
        if (
            totals.saved
            and sampled < len(rises)
            and (totals.overrun <= totals.old_overrun or totals.old_overrun)
        ):
            rises[sampled], sampled = energy(totals) - before if timed else math.inf, sampled + 1
        if timed and not len(rises) and energy(totals) <= most:
            keep_if_best(graph, best, slots, breach(totals), totals.cost)
            commit(nodes, journal, totals)
        else:
            undo(nodes, journal, totals)
        if len(rises) and sampled == len(rises):
            break
    if best.unsaved:
        copy_slots(graph, slots, variable(0))
        best.unsaved = 0
