"""The scheduling core's Metropolis walk, with the cost of the parts.

A move is timed first. Its lots are priced only if they could still make up for what it costs the schedule.
"""

import math

from shopwright.engine.annealing import allowed_rise
from shopwright.engine.arrays import Floats, Ints, Records
from shopwright.engine.kernels import RandomState, bare_kernel, random_below, random_unit
from shopwright.planners.overhaul.depot.search.moves import propose_for_parts, set_holds
from shopwright.planners.overhaul.depot.search.pricing import allot, reprice, settle
from shopwright.planners.overhaul.depot.search.stores import Stores
from shopwright.scheduling.search.graph import Graph, variable
from shopwright.scheduling.search.journal import begin, commit, save, undo
from shopwright.scheduling.search.moves import propose
from shopwright.scheduling.search.relinking import take_steps
from shopwright.scheduling.search.timing import breach, energy, retime
from shopwright.scheduling.search.walk import copy_slots, keep_if_best


@bare_kernel
def walk(
    graph: Graph,
    stores: Stores,
    focus: Ints,
    odds: Floats,
    random: RandomState,
    temperature: float,
    work: int,
    bests: Records,
    slots: Records,
    rises: Floats,
) -> None:
    """As the core's: with no work it times everything afresh, and with room in `rises` it only samples."""
    nodes, journal, totals, best, books = (
        graph.nodes,
        graph.journal,
        graph.totals[0],
        bests[0],
        stores.books[0],
    )
    until, sampled = totals.work + work, 0
    while totals.work <= until and not (work and best.stop_when_met and best.breach == 0):
        begin(totals)
        totals.work += 4
        own = totals.cost_weight * books.cost + totals.penalty * books.breach
        before, may_gain = energy(totals) + own, own if books.breach else own * books.may_gain
        most = math.inf if len(rises) or not work else before + allowed_rise(temperature, random)
        if work:
            op = focus[random_below(random, len(focus))]
            use, reallots = stores.uses[op], random_unit(random) < books.allot_share
            if use.needs < use.needs_end and (use.may_vanish or random_unit(random) < books.own_share):
                reallots, may_gain = (
                    propose_for_parts(graph, stores, op, random) and books.allot_share > 0,
                    own,
                )
            else:
                propose(graph, op, odds, random)
            take_steps(graph)
            set_holds(graph, stores)
            if reallots:
                allot(graph, stores)
                totals.work += len(stores.needs) >> 2
        for op in range(0 if work else totals.count):
            save(nodes, journal, totals, op)
        limit = most - own + may_gain
        is_priced = totals.saved + books.reopened > 0 and retime(graph, limit) and energy(totals) <= limit
        after, overrun = math.inf, totals.overrun
        if is_priced:
            reprice(graph, stores, variable(work == 0))
            after = energy(totals) + totals.cost_weight * books.new_cost + totals.penalty * books.new_breach
            overrun += books.new_breach
        if totals.saved and sampled < len(rises) and (totals.old_overrun + books.breach or not overrun):
            rises[sampled], sampled = after - before, sampled + 1
        is_accepted = is_priced and not len(rises) and after <= most
        if is_accepted:
            keep_if_best(graph, best, slots, breach(totals) + books.new_breach, totals.cost + books.new_cost)
            for index in range(len(stores.needs) if books.is_limited and best.unsaved else 0):
                stores.needs[index].best_opens = stores.needs[index].opens
            commit(nodes, journal, totals)
        else:
            undo(nodes, journal, totals)
        settle(graph, stores, is_accepted)
        if len(rises) and sampled == len(rises):
            break
    if best.unsaved:
        copy_slots(graph, slots, variable(0))
        best.unsaved = 0
