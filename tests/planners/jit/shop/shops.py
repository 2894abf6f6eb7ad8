"""Small shops for the tests: one to vary by hand, and random ones that mix all the rules."""

import random
from datetime import date, timedelta

import shopwright
from tests.planners.jit.shop.brute import Truth

SCALES = (1, 1, 1, 1 / 3, 1e-7, 1e9)


def workshop(**tables):
    """Two jobs through a saw and one of two mills, on day shifts with a break, in minutes from a Monday."""
    settings = {"problem": "jit", "start_date": "2027-03-01", "time_unit": "minute"} | tables.pop(
        "settings", {}
    )
    return {
        "settings": settings,
        "jobs": [
            {"job": "A", "due": 720, "tardiness_cost": 1},
            {"job": "B", "due": 900, "tardiness_cost": 2},
        ],
        "machines": [
            {"machine": "Saw", "calendar": "days"},
            {"machine": "Mill 1", "group": "Mill", "calendar": "days"},
            {"machine": "Mill 2", "group": "Mill", "calendar": "days"},
        ],
        "operations": [
            {"job": "A", "step": 10, "machine": "Saw", "duration": 60},
            {"job": "A", "step": 20, "machine": "Mill", "duration": 120},
            {"job": "B", "step": 10, "machine": "Saw", "duration": 120},
            {"job": "B", "step": 20, "machine": "Mill", "duration": 180},
        ],
        "shifts": [
            {"calendar": "days", "days": "Mon-Fri", "start": "07:00", "end": "12:00"},
            {"calendar": "days", "days": "Mon-Fri", "start": "12:30", "end": "15:30"},
        ],
    } | tables


def schedule(*rows):
    return {
        "schedule": [dict(zip(("job", "step", "machine", "start", "end"), row, strict=True)) for row in rows]
    }


ROWS = (
    ("A", 10, "Saw", 420, 480),
    ("A", 20, "Mill 1", 480, 600),
    ("B", 10, "Saw", 480, 600),
    ("B", 20, "Mill 1", 600, 810),
)


def changed(data, table, index, **cells):
    return data | {table: [row | cells if at == index else row for at, row in enumerate(data[table])]}


def random_shop(seed, **settings):
    """In hours, with at most four steps in all. Draws again where a step could never be done, or
    where there is too much to try."""
    rng = random.Random(seed)
    while True:
        data = _draw(rng)
        data["settings"] |= settings
        try:
            shopwright.read(data)
        except shopwright.InputError as error:
            assert all(
                "fits no shift" in fault.message or "never on" in fault.message for fault in error.faults
            )
        else:
            if Truth(data).size() <= 30_000:
                return data


def random_press(seed, **settings):
    """One machine whose jobs may be interrupted, with deadlines, `after`, blank due times and progress."""
    rng = random.Random(seed)
    jobs = _jobs(rng, rng.randint(1, 3), 7, rng.choice(SCALES))
    for job in jobs:
        job |= {"duration": rng.randint(1, 2 if len(jobs) == 3 else 3)}
    jobs[-1].setdefault("deadline", rng.randint(5, 8))
    data = {"settings": {"problem": "jit", "horizon": 8} | settings, "jobs": jobs}
    if rng.random() < 0.4:
        data["downtime"] = [{"start": (start := rng.randint(0, 5)), "end": start + 1}]
    if rng.random() < 0.3:
        data["progress"] = [{"job": rng.choice(jobs)["job"], "step": 1, "remaining": rng.randint(0, 2)}]
    return data


def _maybe(rng, chance, **cells):
    return cells if rng.random() < chance else {}


def _jobs(rng, count, horizon, scale):
    costs = ("earliness_cost", "tardiness_cost", "wip_cost", "early_fee", "late_fee", "interruption_cost")
    return [
        {"job": name}
        | {cost: rng.choice([0, 0, 1, 2, 5]) * scale for cost in costs}
        | _maybe(rng, 0.85, due=rng.randint(1, horizon))
        | _maybe(rng, 0.3, release=rng.randint(0, horizon // 3))
        | _maybe(rng, 0.15, deadline=rng.randint(horizon // 2, horizon))
        | (_maybe(rng, 0.2, after=[rng.choice("ABC"[:index])]) if index else {})
        for index, name in enumerate("ABC"[:count])
    ]


def _draw(rng):
    scale, has_shifts = rng.choice(SCALES), rng.random() < 0.75
    horizon, first = (
        rng.randint(44, 78) if has_shifts else rng.randint(10, 13),
        date(2027, 3, rng.randint(1, 7)),
    )
    data = {
        "settings": {"problem": "jit", "start_date": str(first), "time_unit": "hour", "horizon": horizon},
        "jobs": _jobs(rng, rng.randint(1, 3), horizon, scale),
    }
    calendars = _calendars(rng, data, first, horizon) if has_shifts else [{}]
    data["machines"] = [
        {"machine": f"M{at}"} | rng.choice(calendars) | _maybe(rng, 1 if at == 1 else 0.6, group="G")
        for at in range(1, rng.randint(1, 3) + 1)
    ]
    places = ["G", *(row["machine"] for row in data["machines"])]
    if rng.random() < 0.4:
        data["crews"] = [{"crew": "C", "people": rng.randint(1, 2)} | rng.choice([{}, *calendars])]
    _steps(rng, data, places, horizon, scale)
    if rng.random() < 0.6:
        _changeovers(rng, data, places, scale)
    if rng.random() < 0.3:
        start = rng.randint(0, horizon - 2)
        data["downtime"] = [
            {"start": start, "end": start + rng.randint(1, 3)} | _maybe(rng, 0.6, machine=rng.choice(places))
        ]
    if rng.random() < 0.3:
        job, steps = rng.choice(list(Truth(data).steps.items()))
        step, ways = rng.choice(steps)
        data["progress"] = [
            {"job": job, "step": step, "machine": rng.choice(list(ways)), "remaining": rng.randint(0, 2)}
        ]
    data["settings"]["preemption"] = False
    return data


def _calendars(rng, data, first, horizon):
    """Short shifts, so that there are few moments to try. Many run across midnight."""
    data["shifts"], base = [], rng.choice([21, 22, 23, 0, 2])
    for name in ("early", "late"):
        start = (base + rng.randint(0, 1)) % 24
        for length in (rng.randint(2, 4), rng.randint(0, 2)):
            days = rng.choice(["Mon-Sun", "Mon-Sun", "Mon-Fri", "Sat-Wed"])
            times = {"start": f"{start:02}:00", "end": f"{(start + length) % 24:02}:00"}
            data["shifts"] += [{"calendar": name, "days": days} | times] * (length > 0)
            start = (start + length + rng.randint(0, 1)) % 24
    if rng.random() < 0.4:
        data["holidays"] = [
            {"date": str(first + timedelta(rng.randint(-1, 1)))} | _maybe(rng, 0.6, calendar="early")
        ]
    if rng.random() < 0.4:
        start = rng.randint(0, horizon - 3)
        data["overtime"] = [
            {"calendar": rng.choice(["early", "late"]), "start": start, "end": start + rng.randint(1, 4)}
        ]
    return [{"calendar": "early"}, {"calendar": "late"}]


def _steps(rng, data, places, horizon, scale):
    spare = 4 - len(data["jobs"])
    for job in data["jobs"]:
        count, kind = (
            1 + rng.randint(0, min(spare, 2)),
            rng.choice(["operations"] * 3 + ["routings", "plain"]),
        )
        if kind == "plain":
            job["duration"] = rng.randint(1, 3)
            continue
        spare -= count - 1
        job |= {"product": f"P{job['job']}", "quantity": rng.randint(1, 3)} if kind == "routings" else {}
        for step in rng.sample([10, 20, 30], count):
            due = _maybe(
                rng, 0.2, due=rng.randint(1, horizon), earliness_cost=scale, tardiness_cost=2 * scale
            )
            for place in rng.sample(places, rng.choice([1, 1, 2])):
                row = {"step": step, "machine": place} | due | _maybe(rng, 0.25, wait=rng.randint(1, 3))
                row |= _maybe(rng, 0.2, can_pause=False)
                for crew in data.get("crews", []):
                    row |= _maybe(rng, 0.7, crew="C", people=rng.randint(1, crew["people"]))
                if kind == "routings":
                    row |= {
                        "product": job["product"],
                        "setup": rng.randint(0, 1),
                        "unit_time": rng.choice([0.4, 0.7]),
                    }
                else:
                    row |= {"job": job["job"], "duration": rng.randint(1, 3)}
                data.setdefault(kind, []).append(row)


def _changeovers(rng, data, places, scale):
    for job in data["jobs"]:
        job |= _maybe(rng, 0.9, family=rng.choice("xyz"))
    for machine in data["machines"]:
        machine |= _maybe(rng, 0.5, initial_family=rng.choice("wxy"))
    keys = [
        (place, before, to) for place in [None, *places] for before in (None, None, *"wxyz") for to in "xyz"
    ]
    data["changeovers"] = [
        {name: cell for name, cell in zip(("machine", "from", "to"), key, strict=True) if cell}
        | {"time": rng.randint(0, 2), "cost": rng.choice([0, 1, 4]) * scale}
        for key in dict.fromkeys(rng.sample(keys, 14))
    ]
