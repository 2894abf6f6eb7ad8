"""Generated depots: teardown, inspection, repair shops side by side, assembly and a test, in hours."""

import math

import numpy as np

from shopwright.tables.schema import Data, Row

_DAY, _WORKING_DAY = 24, 8
_SHIFTS = (("two shifts", "06:00", "22:00"), ("days", "07:00", "15:00"))
_LOAD = 1.3  # products come back this much faster than the repair shops can take them


def generate_depot(
    random: np.random.Generator,
    names: list[str],
    shops: int,
    parts: int,
    longest: int,
    bays: int,
    lead_time: int,
) -> Data:
    def between(low: float, high: float) -> int:
        return int(random.integers(math.ceil(low), max(math.ceil(low), math.floor(high)) + 1))

    most, repairs = longest * _WORKING_DAY, [f"S{number + 1}" for number in range(shops)]
    route = [
        ("teardown", "Hangar", 0.6, []),
        ("inspect", "Inspection", 0.15, ["teardown"]),
        *((f"repair {at + 1}", shop, 0.5 if at % 2 else 1.0, ["inspect"]) for at, shop in enumerate(repairs)),
        ("assemble", "Hangar", 1.0, [f"repair {at + 1}" for at in range(shops)]),
        ("test", "Test", 0.15, ["assemble"]),
    ]
    tasks: list[Row] = [
        {"product": name, "task": task, "shop": shop, "duration": between(0.4 * share * most, share * most)}
        | ({"after": after} if after else {})
        for name in names
        for task, shop, share, after in route
    ]
    users = [task for task, *_ in route[2:-1]]
    stocked = {task: range(at, parts, len(users)) for at, task in enumerate(users)}
    needs = [
        {"product": name, "task": task, "part": f"P{part + 1}", "quantity": between(1, 4)}
        for name in names
        for task, own in stocked.items()
        for part in own
        if random.random() < min(0.7, 2 / len(own))
    ]
    days_each = 0.7 * most / bays / (80 / 7)
    releases = [_DAY * between(0, len(names) * days_each / _LOAD) for _ in names]
    sizes = [("Hangar", math.ceil(1.7 * bays), 0), *((shop, bays, at % 2) for at, shop in enumerate(repairs))]
    sizes += [(shop, math.ceil(bays / 2.5), 1) for shop in ("Inspection", "Test")]
    return {
        "settings": {"start_date": "2027-03-01", "time_unit": "hour", "supplier_limited": False},
        "products": [
            {"product": name, "weight": between(2, 6), "release": release}
            | {"due": release + _DAY * between(2.5 * longest, 5 * longest), "tardiness_cost": between(15, 40)}
            for name, release in zip(names, releases, strict=True)
        ],
        "tasks": tasks,
        "parts": [
            {"part": part, "holding_cost": between(1, 20) / 100, "order_cost": between(50, 400)}
            | {"lead_time": _DAY * between(lead_time / 7, lead_time)}
            for part in sorted({str(need["part"]) for need in needs}, key=lambda name: int(name[1:]))
        ],
        "needs": needs,
        "shops": [{"shop": shop, "bays": count, "calendar": _SHIFTS[at][0]} for shop, count, at in sizes],
        "shifts": [
            {"calendar": name, "days": "Mon-Fri", "start": start, "end": end} for name, start, end in _SHIFTS
        ],
        "holidays": [{"date": "2027-03-26", "until": "2027-03-29"}],
    }
