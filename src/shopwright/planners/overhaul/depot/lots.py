"""The lots that go with a schedule, in passes over needs that stand in the order of their tasks.

A part's needs are netted against what comes anyway, what is then lacking is cut into lots, and the lots get
their times. First plans run these passes as they are, and the search compiles them, so none calls another.
"""

import math
from typing import Any

from shopwright.engine.arrays import Record

Listed = Any  # a list, or an array of records
_ROUNDING = 1e-9  # of floats; the supplier's tolerance is in its head start


def net(part: Record, needs: Listed, order: Listed, given: Listed) -> int:
    """Set what each need is `lacking`, and when its given units are `ready`. Returns the units short.

    A need waits for a given lot only where no new one could come sooner, or none may be ordered.
    """
    demand = 0
    for at in range(part.needs, part.needs_end):
        demand += needs[order[at]].quantity
    part.room = max(0, demand - part.stock) + part.leeway
    most = part.room if part.room >= part.min_order else 0
    shelf, ready, lot, bought = part.stock, 0, part.given, 0
    for at in range(part.needs, part.needs_end):
        need = needs[order[at]]
        shelf -= need.quantity
        while shelf < 0 and lot < part.given_end:
            if given[lot].time > max(need.time, part.opens) and bought - shelf <= most:
                break
            shelf, ready, lot = shelf + given[lot].quantity, given[lot].time, lot + 1
        need.lacking, need.ready = max(0, -shelf), ready if need.quantity else 0
        shelf, bought = max(0, shelf), bought + need.lacking
    return max(0, bought - most)


def cut_cheapest(part: Record, needs: Listed, order: Listed, stages: Listed, holding: float) -> None:
    """Mark the needs that open a lot, by Wagner and Whitin's recursion on a convex hull, in linear time.

    Stage k is a line: the cost of the units before it, and then one lot at its time, by the units covered.
    """
    count, units = 0, 0
    for at in range(part.needs, part.needs_end):
        need = needs[order[at]]
        need.opens = 0
        if need.lacking and (count == 0 or need.time > stages[count - 1].time):
            stage = stages[count]
            stage.need, stage.time, stage.units, stage.value = order[at], need.time, units, 0.0
            count += 1
        units += need.lacking
    if count == 0 or holding <= 0:
        return
    stages[count].units, fee = units, part.order_cost / holding
    first, last, added = 0, 0, 0
    for at in range(1, count + 1):
        stage = stages[at]
        while added < at and (at == count or stage.units - stages[added].units >= part.min_order):
            new = stages[added]
            new.value += fee + float(new.time) * new.units
            while new.value < math.inf and last - first > 1:
                one, other = stages[stages[last - 2].hull], stages[stages[last - 1].hull]
                if (new.value - one.value) * (other.time - one.time) > (other.value - one.value) * (
                    new.time - one.time
                ):
                    break
                last -= 1
            if new.value < math.inf:
                stages[last].hull, last = added, last + 1
            added += 1
        stage.value = math.inf
        for place in range(first, last):
            line = stages[stages[place].hull]
            value = line.value - float(line.time) * stage.units
            if value > stage.value:
                break
            stage.value, stage.back, first = value, stages[place].hull, place
    while count:
        count = stages[count].back
        needs[stages[count].need].opens = 1


def fill(part: Record, needs: Listed, order: Listed) -> int:
    """Give each need that opens a `lot` its size. Returns the units ordered.

    What the least order brings beyond that goes to the next needs. A need's `leader` opens its last lot.
    """
    leader, spare, ordered = -1, 0, 0
    for at in range(part.needs, part.needs_end):
        need = needs[order[at]]
        need.lot, need.used, wanted = 0, 0, need.lacking
        if leader >= 0:
            taken = min(spare, wanted)
            needs[leader].used += taken
            spare, wanted = spare - taken, wanted - taken
        if wanted:
            if leader < 0 or (need.opens and need.time > needs[leader].time):
                leader, spare = order[at], max(0, part.min_order - wanted)
            needs[leader].lot += wanted + spare
            needs[leader].used += wanted
            ordered += wanted + spare
        need.leader = leader if need.lacking else -1
    return ordered


def deliver_early(
    needs: Listed, order: Listed, parts: Listed, kept: Listed, barred: Listed, head_start: float
) -> None:
    """Each lot arrives as soon as it can, and its needs are ready then."""
    work, free, passed = -head_start, 0, 0
    for index in order:
        need = needs[index]
        if need.lot:
            part = parts[need.part]
            work += need.lot * part.effort
            arrival = max(free, part.opens)
            while True:
                made = work + kept[passed].before
                arrival = max(arrival, math.ceil(made - _ROUNDING)) if made > 0 else arrival
                for at in range(part.barred, part.barred_end):
                    arrival += barred[at] == arrival
                if passed == len(kept) - 1 or (arrival < kept[passed].time and work <= kept[passed].slack):
                    break
                arrival, passed = max(arrival, kept[passed].time + 1), passed + 1
            need.arrival, free = arrival, arrival + 1 if head_start < math.inf else 0
        if need.leader >= 0:
            need.ready = max(need.ready, needs[need.leader].arrival)


def deliver_late(needs: Listed, order: Listed, first: int, last: int, parts: Listed, barred: Listed) -> float:
    """These lots arrive as late as they can, one at a time. Returns their cost beyond `holding`."""
    cost, limit = 0.0, 2**60
    for place in range(last - 1, first - 1, -1):
        need = needs[order[place]]
        if need.lot:
            part = parts[need.part]
            limit = min(limit - 1, need.time)
            for at in range(part.barred_end - 1, part.barred - 1, -1):
                limit -= barred[at] == limit
            need.arrival = limit
            cost += part.order_cost + part.holding * need.used * (need.time - limit)
    return cost


def too_soon(
    needs: Listed, order: Listed, first: int, last: int, parts: Listed, kept: Listed, head_start: float
) -> int:
    """The steps by which these lots come before their lead time, or before the supplier has made them."""
    steps, work, passed = 0, -head_start, 0
    for place in range(first, last):
        need = needs[order[place]]
        if need.lot:
            work += need.lot * parts[need.part].effort
            while passed < len(kept) - 1 and kept[passed].time < need.arrival:
                passed += 1
            over = max(work + kept[passed].before - need.arrival, work - kept[passed].slack)
            steps += max(0, parts[need.part].opens - need.arrival)
            steps += math.ceil(over - _ROUNDING) if over > 0 else 0
    return steps


def holding(part: Record, needs: Listed, order: Listed, given: Listed) -> float:
    """The cost of a part's stock, were each lot to come as its leader starts. Given units go newest first."""
    held, owed, lot, now = 0.0, 0, part.given_end - 1, 0
    for at in range(part.needs_end - 1, part.needs - 2, -1):
        time = needs[order[at]].time if at >= part.needs else 0
        while lot >= part.given and given[lot].time > time:
            held += float(owed) * (now - given[lot].time)
            owed, now, lot = max(0, owed - given[lot].quantity), given[lot].time, lot - 1
        held, now = held + float(owed) * (now - time), time
        if at >= part.needs:
            need = needs[order[at]]
            held += float(need.quantity) * need.setup
            owed = max(0, owed + need.quantity - need.used)
    return part.holding * held
