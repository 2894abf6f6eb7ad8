"""Tiny random problems with one part and one market, and their optimum by trying every plan."""

import math
import random
from collections import Counter
from functools import cache
from itertools import combinations_with_replacement, pairwise, product

CELLS, MACHINES, STEPS, PERIODS = ("A", "B"), ("M", "N"), (1, 2), (1, 2, 3)
STATIONS = list(product(CELLS, MACHINES))


def tiny_problem(seed):
    draw = random.Random(seed)
    plants, warehouses = ["F", "G"][: draw.randint(1, 2)], ["V", "W"]
    lanes = [*product(plants, ["K", *warehouses]), *product(warehouses, ["K"])]
    machine_costs = ("upkeep_cost", "operating_cost", "install_cost", "removal_cost", "split_cost")
    return {
        "settings": {
            "problem": "cells",
            "max_storage_periods": draw.choice([None, None, 0, 1]),
            "max_warehouses": draw.choice([None, 1]),
            "warehouse_budget": draw.choice([None, 2]),
        },
        "cells": [
            {
                "plant": plant,
                "cell": cell,
                "min_machines": draw.randint(0, 1),
                "max_machines": draw.randint(1, 2),
            }
            for plant, cell in product(plants, CELLS)
        ],
        "machines": [
            {"plant": plant, "machine": machine, "period": period, "available": draw.randint(1, 2)}
            | {"capacity": draw.choice([1.5, 2, 4])}
            | {cost: draw.randint(0, 6) / 2 for cost in machine_costs}
            for plant, machine, period in product(plants, MACHINES, PERIODS)
        ],
        "routings": [
            {
                "plant": plant,
                "part": "P",
                "step": step,
                "machine": machine,
                "time": draw.choice([0, 0.7, 1, 1.5]),
            }
            for plant, step in product(plants, STEPS)
            for machine in draw.sample(MACHINES, draw.randint(1, 2))
        ],
        "parts": [
            {"plant": plant, "part": "P", "period": period, "outsource_cost": draw.choice([None, 6, 14])}
            | {"intercell_cost": draw.randint(0, 3), "intracell_cost": draw.randint(0, 3)}
            for plant, period in product(plants, PERIODS)
        ],
        "materials": [
            {"plant": plant, "part": "P", "supplier": "S", "cost": draw.random()} for plant in plants
        ],
        "warehouses": [
            {"warehouse": name, "opening_cost": draw.randint(0, 3), "capacity": draw.randint(1, 3)}
            for name in warehouses
        ],
        "storage": [
            {"warehouse": name, "part": "P", "period": period, "holding_cost": draw.randint(0, 2) / 2}
            for name, period in product(warehouses, PERIODS)
        ],
        "lanes": [
            {
                "origin": start,
                "destination": end,
                "rate": draw.randint(0, 6 if end == "K" != start in plants else 1),
            }
            for start, end in lanes
        ],
        "demand": [
            {"market": "K", "part": "P", "period": period, "quantity": draw.randint(0, 2)}
            for period in PERIODS
        ],
        "initial_layout": [{"plant": "F", "cell": "A", "machine": "M", "count": draw.randint(0, 2)}],
    }


def optimum(data):
    """Infinite if there is no plan. Every unit is given a plant, a period and a warehouse or none."""
    plants = sorted({row["plant"] for row in data["parts"]})
    plant_cost = {plant: _plant_costs(data, plant) for plant in plants}
    choices = [
        combinations_with_replacement(list(_ways(data, plants, row["period"])), row["quantity"])
        for row in data["demand"]
    ]
    best = math.inf
    for choice in product(*choices):
        units = [way for ways in choice for way in ways]
        output = Counter(way[:2] for way in units)
        making = sum(
            plant_cost[plant](tuple(output[plant, period] for period in PERIODS)) for plant in plants
        )
        best = min(best, making + _network_cost(data, units))
    return best


def _row(data, table, **keys):
    return next((row for row in data[table] if keys.items() <= row.items()), None)


def _ways(data, plants, due):
    longest = data["settings"]["max_storage_periods"]
    for plant in plants:
        yield plant, due, None, due
        for sent, warehouse in product(range(1, due), data["warehouses"]):
            if longest is None or due - sent <= longest:
                yield plant, sent, warehouse["warehouse"], due


def _network_cost(data, units):
    rate = {(row["origin"], row["destination"]): row["rate"] for row in data["lanes"]}
    cost = sum(rate[plant, via] + rate[via, "K"] if via else rate[plant, "K"] for plant, _, via, _ in units)
    stock = Counter((via, period) for _, sent, via, due in units for period in range(sent, due))
    for (via, period), held in stock.items():
        if held > _row(data, "warehouses", warehouse=via)["capacity"]:
            return math.inf
        cost += held * _row(data, "storage", warehouse=via, period=period)["holding_cost"]
    opening = [_row(data, "warehouses", warehouse=via)["opening_cost"] for via in {via for via, _ in stock}]
    most, budget = data["settings"]["max_warehouses"], data["settings"]["warehouse_budget"]
    if (most is not None and len(opening) > most) or (budget is not None and sum(opening) > budget):
        return math.inf
    return cost + sum(opening)


def _plant_costs(data, plant):
    machine = {(row["machine"], row["period"]): row for row in data["machines"] if row["plant"] == plant}
    time = {(row["step"], row["machine"]): row["time"] for row in data["routings"] if row["plant"] == plant}

    @cache
    def layouts(period):
        found = {}
        for counts in product(range(3), repeat=len(STATIONS)):
            count = dict(zip(STATIONS, counts, strict=True))
            sizes = [
                (_row(data, "cells", plant=plant, cell=c), sum(count[c, m] for m in MACHINES)) for c in CELLS
            ]
            types = [(machine[m, period], [count[c, m] for c in CELLS if count[c, m]]) for m in MACHINES]
            if all(row["min_machines"] <= size <= row["max_machines"] for row, size in sizes) and all(
                sum(held) <= row["available"] for row, held in types
            ):
                found[counts] = sum(
                    row["upkeep_cost"] * sum(held) + row["split_cost"] * (len(held) - 1)
                    for row, held in types
                    if held
                )
        return found

    def working(counts, period, steps):
        part, load = _row(data, "parts", plant=plant, period=period), Counter()
        for step, places in zip(STEPS, steps, strict=True):
            for place in places:
                load[place] += time[step, place[1]]
        if any(
            load[s] > n * machine[s[1], period]["capacity"] + 1e-9
            for s, n in zip(STATIONS, counts, strict=True)
        ):
            return math.inf
        cost = sum(busy * machine[name, period]["operating_cost"] for (_, name), busy in load.items())
        for before, after in pairwise(steps):
            moved = (Counter(before) - Counter(after)).total()
            crossed = (Counter(cell for cell, _ in before) - Counter(cell for cell, _ in after)).total()
            cost += crossed * part["intercell_cost"] + (moved - crossed) * part["intracell_cost"]
        return cost + len(steps[0]) * _row(data, "materials", plant=plant)["cost"]

    @cache
    def supplying(counts, period, output):
        price, best = _row(data, "parts", plant=plant, period=period)["outsource_cost"], math.inf
        able = [
            [s for s, n in zip(STATIONS, counts, strict=True) if n and (step, s[1]) in time] for step in STEPS
        ]
        for made in range(output if price is None else 0, output + 1):
            for steps in product(*(combinations_with_replacement(places, made) for places in able)):
                best = min(best, working(counts, period, steps) + (output - made) * (price or 0))
        return best

    @cache
    def rebuilding(before, after, period):
        return sum(
            max(new - old, 0) * machine[name, period]["install_cost"]
            + max(old - new, 0) * machine[name, period]["removal_cost"]
            for (_, name), old, new in zip(STATIONS, before, after, strict=True)
        )

    @cache
    def cheapest(outputs):
        initial = [_row(data, "initial_layout", plant=plant, cell=c, machine=m) for c, m in STATIONS]
        reached = {tuple(row["count"] if row else 0 for row in initial): 0}
        for period, output in zip(PERIODS, outputs, strict=True):
            reached = {
                counts: cost
                + supplying(counts, period, output)
                + min(so_far + rebuilding(before, counts, period) for before, so_far in reached.items())
                for counts, cost in layouts(period).items()
            }
        return min(reached.values())

    return cheapest
