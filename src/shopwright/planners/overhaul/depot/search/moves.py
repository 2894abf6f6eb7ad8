"""The moves that know of parts: a task waits or stops waiting, a lot opens elsewhere, a part is repaired.

A wait is a hold on a run of one part's needs. It is set after the move's steps, which would clear it.
"""

from shopwright.engine.kernels import RandomState, inner_kernel, random_below, random_unit
from shopwright.planners.overhaul.depot.search.stores import Stores
from shopwright.scheduling.search.graph import TIME_SHIFT, Graph, variable
from shopwright.scheduling.search.hours import latest_start, stretch_at
from shopwright.scheduling.search.journal import save
from shopwright.scheduling.search.moves import add_step

_MOST_TOGETHER = 12


@inner_kernel
def _place(stores: Stores, index: int) -> int:
    """Of a need, among its part's."""
    need = stores.needs[index]
    if stores.by_part[need.place] != index:
        need.place = stores.parts[need.part].needs
        while stores.by_part[need.place] != index:
            need.place += 1
    return need.place


@inner_kernel
def propose_for_parts(graph: Graph, stores: Stores, op: int, random: RandomState) -> bool:
    """List a move about an operation that has needs. True if the parts must then be handed out afresh."""
    use, operation, books = stores.uses[op], graph.operations[op], stores.books[0]
    index, draw = use.needs + random_below(random, use.needs_end - use.needs), random_unit(random)
    if operation.options_end - operation.options > 1 and random_unit(random) < 0.4:
        _repair(graph, stores, index, random)
        return True
    if books.is_limited and random_unit(random) < 0.4:
        _reopen(stores, index, random)
        return books.recut < 0 and random_unit(random) < 0.7
    if draw < 0.2 or (use.may_vanish and draw < 0.6):
        node = graph.nodes[op]
        length = int((4.0 * graph.options[node.option].duration + node.start / 4 + 2) ** random_unit(random))
        shift = (-length if random_unit(random) < 0.7 else length) << TIME_SHIFT
        _relocate(graph, op, node.option, max(0, node.key + shift), use.may_vanish, random)
        return True
    _wait(graph, stores, index, random)
    return random_unit(random) < 0.2


@inner_kernel
def _relocate(graph: Graph, op: int, option: int, key: int, anywhere: int, random: RandomState) -> None:
    way, machine = graph.options[option], graph.nodes[op].ring
    if anywhere or machine < 0 or way.duration == 0:
        machine = graph.links[way.machines + random_below(random, way.machines_end - way.machines)]
    add_step(graph.steps, graph.totals[0], op, option, machine, key, variable(0))


@inner_kernel
def _repair(graph: Graph, stores: Stores, index: int, random: RandomState) -> None:
    """One need or a run of them changes sides, so that a lot can go or come; or a task takes any set."""
    needs, nodes, part = stores.needs, graph.nodes, stores.parts[stores.needs[index].part]
    op, draw, stay = needs[index].op, random_unit(random), variable(0)
    operation = graph.operations[op]
    if draw < 0.2 or not needs[index].flip:
        option = operation.options + random_below(random, operation.options_end - operation.options)
        _relocate(graph, op, option, nodes[op].key, stay, random)
        return
    first, was_repaired = (
        _place(stores, index),
        (nodes[op].option - operation.options) & needs[index].flip > 0,
    )
    last = first + 1
    if draw > 0.7:
        first = max(part.needs, first - random_below(random, variable(_MOST_TOGETHER)))
        last = min(part.needs_end, last + random_below(random, variable(_MOST_TOGETHER)))
    for at in range(first, last):
        need = needs[stores.by_part[at]]
        base = graph.operations[need.op].options
        own = nodes[need.op].option - base
        if need.flip and (draw > 0.92 or (own & need.flip > 0) == was_repaired):
            _relocate(graph, need.op, base + (own ^ need.flip), nodes[need.op].key, stay, random)


@inner_kernel
def _reopen(stores: Stores, index: int, random: RandomState) -> None:
    """A lot is split or joined to the one before, its edge moves by a need, or the part is cut afresh."""
    need, books, draw = stores.needs[index], stores.books[0], random_unit(random)
    books.reopened = 1
    if draw < 0.1:
        books.recut, books.thrift = need.part, 0.5 * 16 ** random_unit(random)
        return
    need.opens ^= 1
    place = _place(stores, index) + 1
    if draw < 0.5 and place < stores.parts[need.part].needs_end:
        stores.needs[stores.by_part[place]].opens = 1 - need.opens


@inner_kernel
def _wait(graph: Graph, stores: Stores, index: int, random: RandomState) -> None:
    """For a later task's lot, for a given lot, while it delays nothing, for a while, or no longer."""
    needs, nodes, books, draw = stores.needs, graph.nodes, stores.books[0], random_unit(random)
    if draw < 0.7 and needs[index].leader >= 0 and random_unit(random) < 0.6:
        index = needs[index].leader
    op, part, place = needs[index].op, stores.parts[needs[index].part], _place(stores, index)
    node, option = nodes[op], graph.options[nodes[op].option]
    hold, last = 0, place + 1
    if draw < 0.25:
        last = min(part.needs_end - 1, place + int(min(_MOST_TOGETHER, 1 / (random_unit(random) + 1e-9))))
        hold = nodes[needs[stores.by_part[last]].op].start
        for at in range(place, last if random_unit(random) < 0.3 else place):
            other = nodes[needs[stores.by_part[at]].op]
            _relocate(graph, other.op, other.option, hold << TIME_SHIFT, variable(0), random)
    elif draw < 0.5:
        limit = nodes[node.next].start if 0 <= node.next < graph.totals[0].count else graph.totals[0].reach
        for link in range(graph.operations[op].succs, graph.operations[op].succs_end):
            limit = min(limit, nodes[graph.links[link]].start)
        at = stretch_at(graph.stretches, graph.links, graph.calendars[node.calendar], limit)
        hold = latest_start(graph.stretches, at, limit, option.duration, option.can_pause)
    elif draw < 0.7:
        size = int((2.0 * option.duration + 2) ** random_unit(random))
        hold = max(0, node.start + (size if draw < 0.62 else -size))
    elif draw < 0.8:
        for lot in range(part.given_end - 1, part.given - 1, -1):
            hold = stores.given[lot].time if stores.given[lot].time > node.start else hold
    if hold < graph.totals[0].reach // 2:
        books.held, books.held_end, books.hold = place, last, hold


@inner_kernel
def set_holds(graph: Graph, stores: Stores) -> None:
    books = stores.books[0]
    for at in range(books.held, books.held_end):
        op = stores.needs[stores.by_part[at]].op
        node = graph.nodes[op]
        if (
            graph.operations[op].may_wait
            and node.hold != books.hold
            and (books.hold > node.start or node.held)
        ):
            save(graph.nodes, graph.journal, graph.totals[0], op)
            node.hold = books.hold
