"""Random shops in hours that mix every rule."""

import random

FAMILIES = ("red", "blue", "green")
_SHIFTS = [
    ("days", "Mon-Fri", "03:00", "07:00"),
    ("days", "Mon-Fri", "08:00", "20:00"),
    ("nights", "Mon-Sun", "18:00", "05:00"),
    ("nights", "Mon", "10:00", "13:00"),
    ("long", "Sun-Wed", "02:00", "23:00"),
]


def random_shop(seed, operations=4, horizon=30, money=1.0, objective="cost", limits=True):
    """Without `limits` there are no caps or deadlines."""
    rng = random.Random(seed)

    def maybe(chance, **cells):
        return cells if rng.random() < chance else {}

    def price(*amounts):
        return rng.choice(amounts) * money

    names = [f"M{at}" for at in range(rng.randint(1, 3) + operations // 12)]
    calendars, crewed = rng.random() < 0.7, rng.random() < 0.5

    def calendar(chance):
        return maybe(chance * calendars, calendar=rng.choice(("days", "nights", "long")))

    machines = [
        {"machine": name} | maybe(0.5, group="G") | calendar(0.7) | maybe(0.3, initial_family="red")
        for name in names
    ]
    places = names + ["G"] * 2 * any("group" in row for row in machines)
    jobs, steps = [], []
    while (left := operations - len({(row["job"], row["step"]) for row in steps})) > 0:
        job = {"job": f"J{len(jobs)}"} | maybe(0.8, family=rng.choice(FAMILIES))
        if rng.random() < 0.85:
            job |= {"due": rng.randint(-2, horizon * 2 // 3), "tardiness_cost": price(0, 1, 3, 0.333333)}
            job |= maybe(0.5, earliness_cost=price(1, 2, 0.5)) | maybe(0.2, early_fee=price(2))
            job |= maybe(0.2, late_fee=price(5))
        job |= maybe(0.3, release=rng.randint(0, 8)) | maybe(0.25, wip_cost=price(1, 0.25))
        job |= maybe(0.2 * limits, deadline=rng.randint(horizon // 2, horizon))
        jobs.append(job | (maybe(0.2, after=rng.choice(jobs)["job"]) if jobs else {}))
        for step in range(1, rng.randint(1, min(3, left)) + 1):
            own = maybe(0.15, due=rng.randint(3, 15), earliness_cost=price(1), tardiness_cost=price(2))
            for place in (
                rng.sample(names, 2) if len(names) > 1 and rng.random() < 0.25 else [rng.choice(places)]
            ):
                row = {"job": job["job"], "step": step, "machine": place, "duration": rng.randint(1, 4)} | own
                row |= maybe(0.2, wait=rng.randint(1, 3)) | maybe(0.25, can_pause=False)
                steps.append(row | maybe(0.7 * crewed, crew="Fitters", people=rng.randint(1, 2)))
    settings = {"problem": "jit", "start_date": "2027-03-01", "time_unit": "hour", "objective": objective}
    settings |= maybe(0.8 * limits, horizon=horizon) | maybe(0.1 * limits, max_makespan=horizon * 2 // 3)
    settings |= maybe(0.12 * limits, max_cost=price(10, 30)) | maybe(
        0.12 * limits, max_off_time=rng.randint(0, 2)
    )
    data = {"settings": settings, "jobs": jobs, "machines": machines, "operations": steps}
    if crewed:
        data["crews"] = [{"crew": "Fitters", "people": rng.randint(2, 3)} | calendar(0.4)]
    if calendars:
        data["shifts"] = [
            dict(zip(("calendar", "days", "start", "end"), row, strict=True)) for row in _SHIFTS
        ]
        data |= maybe(0.2, holidays=[{"date": "2027-03-02", "calendar": "days"}])
        data |= maybe(0.2, overtime=[{"calendar": "days", "start": 20, "end": 25}])
    if rng.random() < 0.4:
        start = rng.randint(1, 15)
        data["downtime"] = [{"start": start, "end": start + rng.randint(1, 3)} | maybe(0.7, machine=names[0])]
    if rng.random() < 0.6:
        data["changeovers"] = [
            {"from": before, "to": after, "time": rng.randint(0, 3), "cost": price(0, 1, 6)}
            | maybe(0.3, machine=names[0])
            for before in (None, *FAMILIES)
            for after in FAMILIES
            if before != after and rng.random() < 0.6
        ]
    if rng.random() < 0.2 and steps[0]["machine"] != "G":
        data["progress"] = [{"job": "J0", "step": 1, "machine": steps[0]["machine"], "remaining": 1}]
    return data
