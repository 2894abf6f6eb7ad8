"""What the parts of a schedule cost, and when they let its tasks start.

With an unlimited supplier a part's lots are the cheapest for the present starts, so a move prices only the
parts that it reaches. A limited supplier ties all parts together: the search then chooses where lots open.
Tasks that start no sooner than `allot` has released them always find their parts.
"""

from shopwright.engine.arrays import Ints, Record, Records
from shopwright.engine.kernels import inner_kernel
from shopwright.planners.overhaul.depot import lots
from shopwright.planners.overhaul.depot.search.stores import Stores
from shopwright.scheduling.search.graph import INDEX_BITS, TIME_SHIFT, Graph, variable
from shopwright.scheduling.search.hours import after_work, stretch_at
from shopwright.scheduling.search.journal import save

_net, _cut_cheapest, _fill = inner_kernel(lots.net), inner_kernel(lots.cut_cheapest), inner_kernel(lots.fill)
_deliver_early, _deliver_late = inner_kernel(lots.deliver_early), inner_kernel(lots.deliver_late)
_too_soon, _holding = inner_kernel(lots.too_soon), inner_kernel(lots.holding)


@inner_kernel
def _sort(needs: Records, order: Ints, first: int, last: int) -> None:
    """By insertion, since a move changes little."""
    for at in range(first + 1, last):
        index, place = order[at], at
        rank = needs[index].rank
        while place > first and (
            needs[order[place - 1]].rank > rank
            or (needs[order[place - 1]].rank == rank and order[place - 1] > index)
        ):
            order[place], place = order[place - 1], place - 1
        order[place] = index


@inner_kernel
def _line_up(graph: Graph, stores: Stores, part: Record, by_key: int) -> int:
    """In the order of the starts, or of the keys, which say where a move wants the tasks. Returns `net`."""
    needs, order, nodes, uses = stores.needs, stores.by_part, graph.nodes, stores.uses
    for at in range(part.needs, part.needs_end):
        index = order[at]
        need = needs[index]
        node, use = nodes[need.op], uses[need.op]
        need.time = max(0, node.key >> TIME_SHIFT) if by_key else node.start
        need.rank = node.key if by_key else node.start << INDEX_BITS | need.op
        option = node.option - graph.operations[need.op].options
        is_repaired = stores.repaired[use.table + option * (use.needs_end - use.needs) + index - use.needs]
        need.quantity = 0 if is_repaired else need.units
        if use.setup and not by_key:
            stretch = stretch_at(graph.stretches, graph.links, graph.calendars[node.calendar], node.start)
            need.setup = after_work(graph.stretches, stretch, node.start, use.setup) - node.start
    _sort(needs, order, part.needs, part.needs_end)
    return _net(part, needs, order, stores.given)


@inner_kernel
def allot(graph: Graph, stores: Stores) -> None:
    """Hand out stock and the supplier's time in the order of the keys, and release each task accordingly."""
    needs, books, operations = stores.needs, stores.books[0], graph.operations
    for index in range(len(stores.parts)):
        _line_up(graph, stores, stores.parts[index], variable(1))
        _fill(stores.parts[index], needs, stores.by_part)
    _sort(needs, stores.by_time, variable(0), len(needs))
    _deliver_early(needs, stores.by_time, stores.parts, stores.kept, stores.barred, books.head_start)
    index = 0
    while index < len(needs):
        op = needs[index].op
        use, operation = stores.uses[op], operations[op]
        release = use.release
        while index < use.needs_end:
            release, index = max(release, needs[index].ready), index + 1
        if release != operation.release and operation.latest_start > use.release:
            use.old_release, operation.release = operation.release, release
            stores.released[books.released], books.released = op, books.released + 1
            if max(release, use.old_release) >= graph.nodes[op].hold:
                save(graph.nodes, graph.journal, graph.totals[0], op)


@inner_kernel
def _part_cost(stores: Stores, part: Record) -> float:
    """Of the lots that open where the needs say. With a limited supplier, their times come later."""
    needs, order, books = stores.needs, stores.by_part, stores.books[0]
    ordered = _fill(part, needs, order)
    part.new_breach = max(0, ordered - part.room) if part.leeway > -(2**59) else 0
    cost = _holding(part, needs, order, stores.given)
    if not books.is_limited:
        cost += _deliver_late(needs, order, part.needs, part.needs_end, stores.parts, stores.barred)
        part.new_breach += _too_soon(
            needs, order, part.needs, part.needs_end, stores.parts, stores.kept, books.head_start
        )
    return cost


@inner_kernel
def _price_part(graph: Graph, stores: Stores, index: int) -> None:
    needs, order, books, part = stores.needs, stores.by_part, stores.books[0], stores.parts[index]
    breach, smallest, own_breach = _line_up(graph, stores, part, variable(0)), 0.0, 0
    is_padded = part.min_order > 1 and not books.is_limited
    for at in range(part.needs, part.needs_end):
        need = needs[order[at]]
        need.place, need.opens = at, need.opens | is_padded
        breach += max(0, need.ready - need.time)
    if is_padded:
        smallest = _part_cost(stores, part)
        own_breach = part.new_breach
    if not books.is_limited or books.recut == index:
        _cut_cheapest(part, needs, order, stores.stages, part.holding * books.thrift)
    part.new_cost = _part_cost(stores, part)
    if is_padded and smallest < part.new_cost:
        part.new_cost, part.new_breach = smallest, own_breach
    part.new_breach += breach


@inner_kernel
def reprice(graph: Graph, stores: Stores, everything: int) -> None:
    """Set the `new_cost` and `new_breach` of the books, after the move in the journal has been timed."""
    needs, parts, books, totals = stores.needs, stores.parts, stores.books[0], graph.totals[0]
    books.new_cost, books.new_breach = books.cost, books.breach
    for at in range(totals.saved):
        old = graph.journal[at]
        if old.saved < totals.count and (
            old.start != graph.nodes[old.saved].start or old.option != graph.nodes[old.saved].option
        ):
            for need in range(stores.uses[old.saved].needs, stores.uses[old.saved].needs_end):
                if parts[needs[need].part].touched != totals.move:
                    parts[needs[need].part].touched = totals.move
                    stores.touched[books.touched], books.touched = needs[need].part, books.touched + 1
    if everything or (books.is_limited and (books.touched or books.reopened)):
        books.touched, books.new_cost, books.new_breach = len(parts), 0.0, 0
        for index in range(len(parts)):
            stores.touched[index], parts[index].cost, parts[index].breach = index, 0.0, 0
    for at in range(books.touched):
        part = parts[stores.touched[at]]
        _price_part(graph, stores, stores.touched[at])
        books.new_cost += part.new_cost - part.cost
        books.new_breach += part.new_breach - part.breach
        totals.work += (part.needs_end - part.needs) >> 2
    if books.is_limited and books.touched:
        first, order = variable(0), stores.by_time
        _sort(needs, order, first, len(needs))
        books.new_cost += _deliver_late(needs, order, first, len(needs), parts, stores.barred)
        books.new_breach += _too_soon(needs, order, first, len(needs), parts, stores.kept, books.head_start)


@inner_kernel
def settle(graph: Graph, stores: Stores, is_accepted: bool) -> None:
    """Keep or take back what a move has done to the stores."""
    needs, books = stores.needs, stores.books[0]
    if is_accepted:
        books.cost, books.breach = books.new_cost, books.new_breach
        for at in range(books.touched):
            part = stores.parts[stores.touched[at]]
            part.cost, part.breach = part.new_cost, part.new_breach
    for at in range(0 if is_accepted else books.released):
        graph.operations[stores.released[at]].release = stores.uses[stores.released[at]].old_release
    for index in range(len(needs) if books.reopened else 0):
        need = needs[index]
        need.opens = need.opened = need.opens if is_accepted else need.opened
    books.touched = books.released = books.reopened = books.held = books.held_end = 0
    books.recut, books.thrift = -1, 1.0
