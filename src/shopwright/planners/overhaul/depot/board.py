"""A depot's schedule on the planning board, with a lane for each bay."""

from itertools import accumulate

from shopwright.planners.overhaul.depot.bays import Floor
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.shopfloor.board import Bar, Board, Option, Owner
from shopwright.tables.schema import Plan


def board(depot: Depot, plan: Plan) -> Board:
    floor, firsts = Floor(depot, plan), [0, *accumulate(shop.bays for shop in depot.shops)]

    def bar(task: int) -> Bar:
        own, span, work = depot.tasks[task], floor.spans[task], floor.works[task]
        lane = firsts[own.shop] + floor.bays.get(task, 0)
        bays = range(firsts[own.shop], firsts[own.shop + 1]) if own.bay is None else [lane]
        options = [
            Option(bay, span.work, work.rota, own.can_pause) for bay in bays if own.fixed_start is None
        ]
        after = [floor.spans[other].row for other in own.after if other in floor.spans]
        return Bar(span.row, lane, work, options, after)

    return Board(
        floor.clock,
        "bay",
        floor.lanes,
        [bar(task) for task in floor.in_order],
        {each.name: Owner({"product": each.name}, each.release, each.due) for each in depot.products},
        alike={firsts[at] + bay: at for at, shop in enumerate(depot.shops) for bay in range(shop.bays)},
    )
