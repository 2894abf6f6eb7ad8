"""Small invented problems, and a brute force that shares nothing with the planner."""

import itertools
import math
import random

import numpy as np


def rows(columns, *values):
    return [dict(zip(columns.split(), row, strict=True)) for row in values]


def depot(**settings):
    """Two products in two shops. Seals are common to both shops; only the engine shop needs blades."""
    return {
        "settings": {"problem": "overhaul"} | settings,
        "products": rows("product weight", ("A", 10), ("B", 4)),
        "tasks": rows(
            "product shop duration",
            ("A", "Engine", 2),
            ("A", "Gear", 1),
            ("B", "Engine", 3),
            ("B", "Gear", 2),
        ),
        "parts": rows("part holding_cost order_cost production_rate", ("Seal", 1, 5, 2), ("Blade", 2, 3, 1)),
        "needs": rows(
            "product shop part quantity",
            ("A", "Engine", "Seal", 2),
            ("A", "Engine", "Blade", 1),
            ("B", "Gear", "Seal", 2),
            ("B", "Engine", "Blade", 2),
        ),
    }


def depot_plan():
    return {
        "schedule": rows(
            "product shop start", ("A", "Engine", 2), ("A", "Gear", 0), ("B", "Engine", 5), ("B", "Gear", 4)
        ),
        "orders": rows(
            "part time quantity", ("Seal", 1, 2), ("Blade", 2, 1), ("Seal", 4, 2), ("Blade", 5, 2)
        ),
    }


def tiny(seed, **settings):
    """Three tasks and two parts, with each option now and then."""
    draw = random.Random(seed)

    def sometimes(chance, value, otherwise=0):
        return value if draw.random() < chance else otherwise

    places = draw.sample([(product, shop) for product in "ABC" for shop in "XY"], 3)
    needs = [(*at, part, 1) for at in places for part in "PQ" if draw.random() < 0.55]
    needs[:1] = [(*need[:3], 2) for need in needs[:1]]
    data = {
        "settings": {
            "problem": "overhaul",
            "supplier_limited": draw.random() < 0.75,
            "supplier_head_start": sometimes(0.4, 1.5),
            "horizon": sometimes(0.8, draw.randint(6, 8), None),
        }
        | settings,
        "products": rows(
            "product weight release deadline",
            *(
                (
                    name,
                    draw.choice([0, 0.5, 2, 7]),
                    sometimes(0.3, 2),
                    sometimes(0.25, draw.randint(3, 6), None),
                )
                for name in "ABC"
            ),
        ),
        "tasks": rows(
            "product shop duration setup",
            *((*at, sometimes(0.9, draw.randint(1, 2)), sometimes(0.3, 1)) for at in places),
        ),
        "parts": rows(
            "part holding_cost order_cost production_rate initial_stock repair_time repair_cost",
            *(
                (
                    part,
                    draw.choice([0, 0.5, 3]),
                    draw.choice([0, 2, 9]),
                    draw.choice([1, 1.5, 4]),
                    sometimes(0.3, draw.randint(1, 2)),
                    sometimes(0.5, 0.6, None),
                    sometimes(0.6, 2.5),
                )
                for part in "PQ"
            ),
        ),
        "needs": rows("product shop part quantity", *needs),
    }
    if draw.random() < 0.25:
        lots = [(part, time, draw.randint(1, 3)) for part in "PQ" for time in draw.sample(range(5), 2)]
        data["deliveries"] = rows("part time quantity", *lots)
    if draw.random() < 0.2:
        data["fixed_starts"] = rows("product shop start", (*places[0], draw.randint(2, 4)))
    return data


def brute_force(data, starts_kept=(), lots_kept=(), until=0):
    """The least cost over all starts, repairs and arrivals of single units; infinite if there is no plan."""
    span = (data["settings"]["horizon"] or 12) + 1
    starts = np.array(list(itertools.product(range(span), repeat=len(data["tasks"]))))
    best = math.inf
    for repaired in _repair_choices(data):
        cost = _schedule_costs(data, starts, repaired, starts_kept, until)
        usable = starts[np.isfinite(cost)]
        (costs_p, lots_p), (costs_q, lots_q) = (
            _supply_costs(data, part, usable, repaired, span, lots_kept, until) for part in data["parts"]
        )
        clash = np.where(_supplier_copes(data, lots_p, lots_q, span), 0, np.inf)
        for own, p, q in zip(cost[np.isfinite(cost)], costs_p, costs_q, strict=True):
            if own + p.min(initial=np.inf) + q.min(initial=np.inf) < best:
                best = min(best, own + (p[:, None] + q + clash).min())
    return best


def _place(row):
    return row["product"], row["shop"]


def _repair_choices(data):
    needs, policy = data["needs"], data["settings"].get("repair", "none")
    if policy == "best":
        return [list(some) for size in range(len(needs) + 1) for some in itertools.combinations(needs, size)]
    common = [need for need in needs if len({n["shop"] for n in needs if n["part"] == need["part"]}) > 1]
    return [
        {"none": [], "all": needs, "common": common, "specific": [n for n in needs if n not in common]}[
            policy
        ]
    ]


def _schedule_costs(data, starts, repaired, starts_kept, until):
    parts, tasks = {row["part"]: row for row in data["parts"]}, data["tasks"]
    ends, fine = starts.copy(), np.ones(len(starts), bool)
    for at, task in enumerate(tasks):
        own = [(need["quantity"], parts[need["part"]]) for need in repaired if _place(need) == _place(task)]
        extra = sum(count * (part["repair_time"] or 0.5 / part["production_rate"]) for count, part in own)
        ends[:, at] += task["setup"] + task["duration"] + math.ceil(extra - 1e-9)
        for row in [*data.get("fixed_starts", []), *starts_kept]:
            fine &= (starts[:, at] == row["start"]) | (_place(row) != _place(task))
        fine &= (starts[:, at] >= until) | (_place(task) in map(_place, starts_kept))
    for one, other in itertools.combinations(range(len(tasks)), 2):
        if tasks[one]["shop"] == tasks[other]["shop"]:
            fine &= np.minimum(ends[:, one], ends[:, other]) <= np.maximum(starts[:, one], starts[:, other])
    cost = np.full(
        len(starts), float(sum(need["quantity"] * parts[need["part"]]["repair_cost"] for need in repaired))
    )
    for product in data["products"]:
        own = [at for at, task in enumerate(tasks) if task["product"] == product["product"]]
        done = ends[:, own].max(axis=1, initial=product["release"])
        fine &= (starts[:, own] >= product["release"]).all(axis=1)
        fine &= done <= min(product["deadline"] or math.inf, data["settings"]["horizon"] or math.inf)
        cost += product["weight"] * done
    return np.where(fine, cost, np.inf)


def _supply_costs(data, part, starts, repaired, span, lots_kept, until):
    """The cost of each schedule with each way to supply the part, and what each way orders."""
    places, name = [_place(task) for task in data["tasks"]], part["part"]
    needs = [need for need in data["needs"] if need["part"] == name and need not in repaired]
    taken, begun = np.zeros((len(starts), span)), np.zeros(len(starts))
    for need in needs:
        at = places.index(_place(need))
        taken += need["quantity"] * (starts[:, [at]] <= np.arange(span))
        begun += need["quantity"] * (starts[:, at] + data["tasks"][at]["setup"])
    total, stock = sum(need["quantity"] for need in needs), part["initial_stock"]
    if "deliveries" in data:
        lots = [row for row in data["deliveries"] if row["part"] == name]
        units = [0] * stock + [row["time"] for row in lots for _ in range(row["quantity"])]
        used = _by_time(set(itertools.combinations(units, total)), span)
        ordered, lot_count = np.zeros_like(used), len(lots)
    else:
        ordered = _by_time(itertools.combinations_with_replacement(range(span), max(total - stock, 0)), span)
        kept = {row["time"]: row["quantity"] for row in lots_kept if row["part"] == name}
        for time in {*range(until), *kept}:
            ordered = ordered[ordered[:, time] == kept.get(time, 0)]
        used, lot_count = ordered + min(stock, total) * (np.arange(span) == 0), (ordered > 0).sum(axis=1)
    cost = part["holding_cost"] * (begun[:, None] - used @ np.arange(span)) + part["order_cost"] * lot_count
    return np.where((used.cumsum(axis=1) >= taken[:, None]).all(axis=2), cost, np.inf), ordered


def _by_time(arrivals, span):
    return np.array([[times.count(time) for time in range(span)] for times in arrivals]).reshape(-1, span)


def _supplier_copes(data, lots_p, lots_q, span):
    p, q = (
        lots / part["production_rate"] for lots, part in zip((lots_p, lots_q), data["parts"], strict=True)
    )
    made = p.cumsum(axis=1)[:, None] + q.cumsum(axis=1)
    in_time = (made <= np.arange(span) + data["settings"]["supplier_head_start"] + 1e-9).all(axis=2)
    return in_time & (p @ q.T == 0) | (not data["settings"]["supplier_limited"])
