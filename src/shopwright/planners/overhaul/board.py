"""The shops' schedule on the planning board. A task has one shop, so it moves only in time."""

from shopwright.planners.overhaul.check import timeline_of
from shopwright.planners.overhaul.problem import Overhaul
from shopwright.shopfloor.board import Bar, Board, Option, Owner
from shopwright.shopfloor.clock import Clock
from shopwright.shopfloor.lanes import Lane, Work
from shopwright.shopfloor.rota import Rota
from shopwright.tables.schema import Plan


def board(model: Overhaul, plan: Plan) -> Board:
    timeline, steps, always = timeline_of(model, plan), model.tables.steps, Rota()
    numbers = {shop: at for at, shop in enumerate(model.shops)}
    bars, works = [], [list[Work]() for _ in numbers]
    for task, row in timeline.rows.items():
        product, lane = task[0], numbers[task[1]]
        work = Work(steps(timeline.starts[task]), steps(timeline.ends[task]), product, "", always)
        options = [] if task in model.fixed_starts else [Option(lane, work.end - work.start, always)]
        bars.append(Bar(row, lane, work, options))
        works[lane].append(work)
    lanes = [Lane(shop, always, (), own) for shop, own in zip(numbers, works, strict=True)]
    owners = {
        name: Owner({"product": name}, steps(row["release"]), None) for name, row in model.products.items()
    }
    return Board(Clock(model.tables), "shop", lanes, bars, owners)
