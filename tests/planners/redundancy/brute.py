"""Small random problems, and all their designs priced in exact fractions."""

import itertools
import math
import random
from fractions import Fraction


def small_problem(seed, objective="front"):
    chance = random.Random(seed)
    amount = chance.choice(
        [
            lambda: chance.randint(0, 5),
            lambda: chance.randint(1, 20) / 10,
            lambda: round(chance.uniform(1, 6), 7),  # too fine for a grid
        ]
    )
    data = {"subsystems": [], "components": []}
    for name in "ABC"[: chance.randint(1, 3)]:
        most = chance.randint(2, 4)
        sizes = {"min_components": chance.randint(0, 2), "required": chance.choice([1, 1, 2])}
        data["subsystems"].append({"subsystem": name, "max_components": most} | sizes)
        for component in "xyz"[: chance.randint(1, 3)]:
            row = {"subsystem": name, "component": component, "cost": amount(), "weight": amount()}
            row["reliability"] = chance.choice([0, 1, *[0.5, 0.75, 0.9, 0.9, 0.97, 0.999] * 3])
            row |= chance.choice([{}, {}, {}, {"min_count": 1}, {"max_count": chance.randint(0, 2)}])
            data["components"].append(row)
    size = len(data["subsystems"])
    limits = {"max_cost": size * amount() * 4, "max_weight": size * amount() * 4, "min_reliability": 0.81}
    data["settings"] = {"problem": "redundancy", "objective": objective, "mixing": chance.random() < 0.7}
    data["settings"] |= {name: round(limit, 7) for name, limit in limits.items() if chance.random() < 0.45}
    return data


def exact(number):
    return Fraction(str(number))


def all_points(data):
    """The (reliability, cost, weight) of every feasible design."""
    settings, points = data["settings"], {(1, 0, 0)}
    for subsystem in data["subsystems"]:
        own = set(_subsystem_points(data, subsystem))
        points = {(a[0] * b[0], a[1] + b[1], a[2] + b[2]) for a in points for b in own}
    lowest = exact(settings.get("min_reliability", 0))
    costliest, heaviest = (exact(settings.get(name, 10**9)) for name in ("max_cost", "max_weight"))
    return [
        point for point in points if point[0] >= lowest and point[1] <= costliest and point[2] <= heaviest
    ]


def true_front(data):
    front = []
    for point in sorted(all_points(data), key=lambda point: (-point[0], point[1], point[2])):
        if not any(cost <= point[1] and weight <= point[2] for _, cost, weight in front):
            front.append(point)
    return front


def _subsystem_points(data, subsystem):
    types = [row for row in data["components"] if row["subsystem"] == subsystem["subsystem"]]
    required = subsystem.get("required", 1)
    for size in range(max(required, subsystem.get("min_components", 1)), subsystem["max_components"] + 1):
        for parts in itertools.combinations_with_replacement(types, size):
            if not data["settings"].get("mixing", True) and parts[0] is not parts[-1]:
                continue
            if all(
                row.get("min_count", 0) <= parts.count(row) <= row.get("max_count", size) for row in types
            ):
                totals = (sum(exact(part[name]) for part in parts) for name in ("cost", "weight"))
                yield _works([exact(part["reliability"]) for part in parts], required), *totals


def _works(reliabilities, required):
    return sum(
        math.prod(each if up else 1 - each for each, up in zip(reliabilities, state, strict=True))
        for state in itertools.product([0, 1], repeat=len(reliabilities))
        if sum(state) >= required
    )
