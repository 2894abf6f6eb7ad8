"""What the parts rule out and what they must cost, whatever the schedule. These work at any size."""

import math
from collections import defaultdict

from shopwright.planners.overhaul.depot.translation import Translation
from shopwright.scheduling.bound.floors import Floors


def parts_floor(translation: Translation, floors: Floors) -> float:
    """Beyond `floors.cost`: the first lot of each part that lacks, and setups. Infinite: no plan."""
    depot, supply, repairs = translation.depot, translation.supply, translation.repairs
    draws, most = defaultdict[int, list[tuple[int, int]]](list), defaultdict[int, int](int)
    cost, deadlines = 0.0, list[tuple[int, float]]()
    for need, (task, index, quantity) in enumerate(depot.needs):
        most[index] += quantity * (need not in repairs.certain)
        if need not in repairs.certain and need not in repairs.free:
            draws[index].append((floors.last[translation.operation_of[task]].start, quantity))
            cost += supply.parts[index].holding * quantity * depot.tasks[task].setup
    firsts = []
    for index, part in enumerate(supply.parts):
        room = max(0, most[index] - part.stock) + part.leeway
        if room < 0 and not supply.is_closed:
            return math.inf
        given, shelf, ordered = supply.given[part.given : part.given_end][::-1], part.stock, 0
        for time, quantity in sorted(draws[index]):
            shelf -= quantity
            while given and given[-1].time <= time:
                shelf += given.pop().quantity
            if -shelf > ordered:
                if time < part.opens or max(-shelf, part.min_order) > room:
                    return math.inf
                firsts += [time] * (not ordered)
                cost += part.order_cost * (not ordered)
                deadlines.append((time, (max(-shelf, part.min_order) - ordered) * part.effort))
                ordered = max(-shelf, part.min_order)
    deadlines += [(lot.time, lot.quantity * supply.parts[lot.part].effort) for lot in supply.kept_lots]
    is_crowded = supply.is_limited and any(time < place for place, time in enumerate(sorted(firsts)))
    return math.inf if is_crowded or _outruns(deadlines, supply.head_start) else cost


def _outruns(deadlines: list[tuple[int, float]], head_start: float) -> bool:
    made = 0.0
    for time, work in sorted(deadlines):
        made += work
        if made * (1 - 1e-12) > time + head_start + 1e-9:  # long sums must prove nothing by their rounding
            return True
    return False
