"""Tiny random problems, and every outcome they allow, by enumeration and with a pricing of its own."""

import itertools
import json
import math
import random
from pathlib import Path

MEASURES = ("makespan", "cost", "off_time")
COSTS = ("earliness_cost", "tardiness_cost", "interruption_cost", "wip_cost", "early_fee", "late_fee")


def case(name):
    return json.loads((Path(__file__).parent / "cases" / f"{name}.json").read_text(encoding="utf-8"))


def problem(*jobs, downtime=(), **settings):
    """Jobs are (duration, due, other columns), and are named A, B, C..."""
    rows = [
        {"job": name, "duration": duration, "due": due, **columns}
        for name, (duration, due, columns) in zip("ABCDEFGH", jobs, strict=False)
    ]
    data = {"settings": {"problem": "jit", **settings}, "jobs": rows}
    return data | (
        {"downtime": [{"start": start, "end": end} for start, end in downtime]} if downtime else {}
    )


def plan(*pieces):
    return {"schedule": [{"job": job, "start": start, "end": end} for job, start, end in pieces]}


def tiny(seed, **settings):
    rng = random.Random(seed)
    horizon, unit = rng.randint(9, 11), rng.choice([1, 1, 0.25, 0.37])
    jobs = []
    for _ in range(rng.randint(1, 4)):
        columns = {name: rng.choice([0, 1, 2, 5]) * unit for name in COSTS}
        jobs.append(
            (rng.randint(1, 3), rng.randint(1, 9), columns | {"release": rng.choice([0, 0, 0, 2, 4])})
        )
    downtime = [
        (start, start + rng.randint(1, 2)) for start in rng.sample(range(9), rng.choice([0, 0, 1, 2]))
    ]
    return problem(*jobs, downtime=downtime, horizon=horizon, preemption=rng.random() < 0.7, **settings)


def outcomes(data, kept=(), until=0):
    """The (makespan, cost, off_time) within the caps that no other beats. `kept` holds locked rows."""
    settings = data["settings"]
    down = {slot for row in data.get("downtime", []) for slot in range(row["start"], row["end"])}
    cheapest = {(frozenset(), 0): 0.0}
    for job in data["jobs"]:
        locked = {
            slot for row in kept if row["job"] == job["job"] for slot in range(row["start"], row["end"])
        }
        usable = [
            slot
            for slot in range(job.get("release", 0), settings["horizon"])
            if slot not in down and (slot >= until or slot in locked)
        ]
        ways = [
            (frozenset(slots), *_priced(job, slots))
            for slots in itertools.combinations(usable, job["duration"])
            if locked <= set(slots)
            and (settings.get("preemption", True) or slots[-1] - slots[0] < len(slots))
        ]
        before, cheapest = cheapest, {}
        for (taken, off), cost in before.items():
            for slots, own_cost, own_off in ways:
                if taken.isdisjoint(slots):
                    key = (taken | slots, off + own_off)
                    cheapest[key] = min(cheapest.get(key, math.inf), cost + own_cost)
    caps = [math.inf if settings.get(f"max_{name}") is None else settings[f"max_{name}"] for name in MEASURES]
    points = {(max(taken) + 1, round(cost, 6), off) for (taken, off), cost in cheapest.items()}
    points = {point for point in points if _covers(point, caps)}
    return sorted(point for point in points if not any(_covers(other, point) for other in points - {point}))


def best(points, objective):
    """The objective's least value, and the least cost of reaching it."""
    return min((point[MEASURES.index(objective)], point[1]) for point in points)


def _covers(one, other):
    return all(a <= b for a, b in zip(one, other, strict=True))


def _priced(job, slots):
    end = slots[-1] + 1
    early, late = max(0, job["due"] - end), max(0, end - job["due"])
    breaks = sum(after - before > 1 for before, after in itertools.pairwise(slots))
    amounts = (early, late, breaks, end - slots[0] - len(slots), early > 0, late > 0)
    return sum(job.get(name, 0) * amount for name, amount in zip(COSTS, amounts, strict=True)), end != job[
        "due"
    ]
