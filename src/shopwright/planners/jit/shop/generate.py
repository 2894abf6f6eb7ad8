"""Random shops of any size, in minutes: work centres, two calendars, changeovers and a crew."""

import math
import random
from datetime import date, timedelta

from shopwright.tables.schema import Data, Row

_START = date(2027, 3, 1)  # a Monday
_CENTRES = ("Saw", "Lathe", "Mill", "Drill", "Grinder", "Press", "Welder", "Paint")
_DAY, _WORKING_DAY = 1_440, 960
_LOAD = 0.85  # of the working time up to the last release


def generate_shop(
    seed: int, jobs: int, machines: int, steps: int, families: int, people: int, stops: int
) -> Data:
    """Orders arrive at a rate that loads the shop to about 85%, each due a few days after its release."""
    rng = random.Random(seed)
    centres = _centres(machines)
    names = [f"W{number}" for number in range(1, jobs + 1)]
    routes = [_route(rng, name, centres, steps, people) for name in names]
    work = sum(row["duration"] for route in routes for row in route)
    days = math.ceil(work / (machines * _WORKING_DAY * _LOAD))
    about = f"Generated: {jobs} jobs on {machines} machines, seed {seed}."
    settings = {"start_date": _START.isoformat(), "time_unit": "minute", "due_at": "15:00", "about": about}
    data: Data = {
        "settings": {"problem": "jit", "objective": "cost"} | settings,
        "jobs": [_job(rng, name, route, days, families) for name, route in zip(names, routes, strict=True)],
        "machines": [
            {"machine": f"{centre} {number}", "group": centre, "calendar": _calendar(index, number)}
            for index, (centre, size) in enumerate(centres.items())
            for number in range(1, size + 1)
        ],
        "operations": [row for route in routes for row in route],
        "holidays": [
            {"date": (_START + timedelta(days)).isoformat()} for days in range(9, min(days, 3_000) + 10, 63)
        ],
    }
    data["shifts"] = _shifts({row["calendar"] for row in data["machines"]})
    if families:
        data["changeovers"] = _changeovers(rng, list(centres)[-1], families)
    if people:
        data["crews"] = [{"crew": "Fitters", "people": people}]
    if stops:
        data["downtime"] = [_stop(rng, data["machines"], days) for _ in range(stops)]
    return data


def _centres(machines: int) -> dict[str, int]:
    count = min(machines, len(_CENTRES))
    names = [*_CENTRES[: count - 1], _CENTRES[-1]]
    return {name: len(range(index, machines, count)) for index, name in enumerate(names)}


def _calendar(centre: int, number: int) -> str:
    return "late" if (centre + number) % 4 == 0 else "two shifts"


def _shifts(used: set[str]) -> list[Row]:
    times = [("two shifts", "06:00", "22:00"), ("late", "10:00", "18:00"), ("late", "18:30", "02:30")]
    return [
        {"calendar": name, "days": "Mon-Fri", "start": start, "end": end}
        for name, start, end in times
        if name in used
    ]


def _route(rng: random.Random, job: str, centres: dict[str, int], most: int, people: int) -> list[Row]:
    """From half of `most` steps up to all. Larger centres get more of them."""
    visits = rng.choices(list(centres), list(centres.values()), k=rng.randint((most + 1) // 2, most))
    route: list[Row] = []
    for step, centre in enumerate(sorted(visits, key=lambda centre: centre == _CENTRES[-1]), 1):
        row: Row = {"job": job, "step": 10 * step, "machine": centre, "duration": rng.randint(10, 170)}
        if step < len(visits) and rng.random() < 0.15:
            row["wait"] = rng.choice((15, 60, 240))
        if rng.random() < 0.05:
            row["can_pause"] = False
        if people and rng.random() < 0.6 * people / sum(centres.values()):
            row["crew"] = "Fitters"
        route.append(row)
    return route


def _job(rng: random.Random, name: str, route: list[Row], days: int, families: int) -> Row:
    released = rng.randrange(days)
    needed = sum(row["duration"] for row in route) / _WORKING_DAY
    due = released + round(needed * rng.uniform(1, 4))
    row = {
        "job": name,
        "release": _morning(released),
        "due": _morning(due) + 900,
        "earliness_cost": rng.choice((0, 0.01, 0.02)),
        "tardiness_cost": rng.randint(2, 10) / 10,
    }
    return row | ({"family": f"F{rng.randint(1, families)}"} if families else {})


def _morning(working_day: int) -> int:
    return (working_day // 5 * 7 + working_day % 5) * _DAY


def _changeovers(rng: random.Random, centre: str, families: int) -> list[Row]:
    """Going back to a lower family, as from a dark colour to a light one, takes longer."""
    rows = [
        {"machine": centre, "to": f"F{to}", "time": rng.randint(25, 40), "cost": 120}
        for to in range(1, families + 1)
    ]
    return rows + [
        {"machine": centre, "from": f"F{before}", "to": f"F{to}", "time": 10, "cost": 40}
        for before in range(1, families + 1)
        for to in range(before + 1, min(before + 4, families) + 1)
    ]


def _stop(rng: random.Random, machines: list[Row], days: int) -> Row:
    start = _morning(rng.randrange(days)) + rng.randint(6, 18) * 60
    return {"machine": rng.choice(machines)["machine"], "start": start, "end": start + rng.randint(1, 4) * 60}
