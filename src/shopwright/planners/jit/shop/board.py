"""A shop's schedule on the planning board."""

from collections.abc import Iterator

from shopwright.planners.jit.shop.plan import Floor
from shopwright.planners.jit.shop.problem import Shop
from shopwright.shopfloor.board import Bar, Board, Option, Owner
from shopwright.shopfloor.lanes import Work
from shopwright.tables.schema import Plan

_SHOWN = ("job", "product", "quantity", "family")


def board(shop: Shop, plan: Plan) -> Board:
    floor, families = Floor(shop, plan), {job.name: job.family for job in shop.jobs}
    cells = {row["job"]: {name: row[name] for name in _SHOWN} for row in shop.tables["jobs"]}

    def changeover(machine: int, before: Work, after: Work) -> int:
        return shop.machines[machine].changeover(families[before.owner], families[after.owner]).time

    return Board(
        floor.review.clock,
        "machine",
        floor.lanes,
        list(_bars(floor)),
        {job.name: Owner(cells[job.name], job.release, job.due) for job in shop.jobs},
        lane_column="machine" if shop.has_machines else None,
        has_ends=True,
        changeover=changeover,
    )


def _bars(floor: Floor) -> Iterator[Bar]:
    review, shop = floor.review, floor.review.shop
    for job in shop.jobs:
        after = [last.row for at in job.after for last in review.pieces[shop.jobs[at].operations[-1]][-1:]]
        for index in job.operations:
            for start, end, _, mode, row in review.pieces[index]:
                piece = review.rota(mode).worked(start, end) if shop.preemption else 0
                options = [
                    Option(each.machine, piece or each.duration, review.rota(each), each.can_pause)
                    for each in shop.operations[index].modes
                ]
                yield Bar(row, mode.machine, floor.works[row], options, after, mode.wait)
                after = [row]
