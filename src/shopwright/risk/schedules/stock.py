"""Spare parts in one run. Tasks are served in their planned order, from whatever has come."""

from shopwright.engine.arrays import Floats, Record
from shopwright.engine.kernels import inner_kernel
from shopwright.risk.schedules.network import HOLDING, ORDERING, Network
from shopwright.scheduling.search.hours import after_work, stretch_at


@inner_kernel
def receive(network: Network, delays: Floats) -> None:
    lots, arrivals = network.lots, network.arrivals
    for index in range(len(network.parts)):
        part = network.parts[index]
        part.next, part.spare, part.since, lacking = part.lots, 0, 0.0, part.lacking
        for at in range(part.lots, part.lots_end):
            lot, place = lots[at], at
            lot.arrival = lot.time + delays[index] * lot.is_new
            while place > part.lots and lots[arrivals[place - 1]].arrival > lot.arrival:
                arrivals[place] = arrivals[place - 1]
                place -= 1
            arrivals[place] = at
        for at in range(part.lots, part.lots_end):
            lot = lots[arrivals[at]]
            lot.left = min(lot.quantity, lacking) if lot.is_new else lot.quantity
            if lot.is_new and lot.quantity:
                lacking -= lot.left
                network.figures[ORDERING] += part.order_cost


@inner_kernel
def parts_ready(network: Network, task: Record) -> float:
    ready = 0.0
    for at in range(task.needs, task.needs_end):
        need = network.needs[at]
        part = network.parts[need.part]
        part.spare -= need.quantity
        while part.spare < 0 and part.next < part.lots_end:
            lot = network.lots[network.arrivals[part.next]]
            part.next, part.spare, part.since = part.next + 1, part.spare + lot.quantity, lot.arrival
        need.lot, ready = network.arrivals[part.next - 1], max(ready, part.since)
    return ready


@inner_kernel
def price_holding(network: Network, setups: Floats) -> None:
    """As the checker does: each need takes the newest units there are, and holds them through its setup."""
    lots, needs, tasks, draws = network.lots, network.needs, network.tasks, network.draws
    for index in range(len(network.parts)):
        part = network.parts[index]
        for at in range(part.needs + 1, part.needs_end):
            own, place = draws[at], at
            rank = (tasks[needs[own].task].began, own)
            while place > part.needs and (tasks[needs[draws[place - 1]].task].began, draws[place - 1]) > rank:
                draws[place] = draws[place - 1]
                place -= 1
            draws[place] = own
        coming, top, held = part.lots, -1, 0.0
        for at in range(part.needs, part.needs_end):
            need = needs[draws[at]]
            task, wanted = tasks[need.task], need.quantity
            while coming < part.lots_end and lots[network.arrivals[coming]].arrival <= task.began:
                lots[network.arrivals[coming]].below = top
                top, coming = network.arrivals[coming], coming + 1
            until = task.began
            if setups[task.way] > 0:
                calendar = network.calendars[network.ways[task.way].calendar]
                first = stretch_at(network.stretches, network.links, calendar, int(until))
                until = after_work(network.stretches, first, until, setups[task.way])
            while wanted and top >= 0:
                lot = lots[top]
                taken = min(wanted, lot.left)
                held, wanted, lot.left = (
                    held + taken * (until - lot.arrival),
                    wanted - taken,
                    lot.left - taken,
                )
                top = top if lot.left else lot.below
        network.figures[HOLDING] += part.holding * held
