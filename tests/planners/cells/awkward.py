"""Very small problems with awkward figures, and every plan of theirs, priced by the checker."""

import random
from collections import Counter, defaultdict
from itertools import combinations_with_replacement, product
from math import prod

import shopwright
from shopwright.engine.locks import Locks, broken_locks
from shopwright.planners.cells.schema import SCHEMA

_MOST_PLANS = 600
_TIMES = (0, 0.166667, 0.333333, 0.5, 0.666667, 0.6666667, 1, 1.0000004, 0.833333)
_CAPACITIES = (0.333333, 0.666667, 0.999999, 1, 1.333333, 2)


def draw_problem(seed, rules=()):
    """A problem, and its feasible plans with their costs, cheapest first."""
    draw = random.Random(seed)
    while True:
        data = _problem(draw, draw.choice([1e-7, 1, 1, 1e9]), rules)
        try:
            shopwright.read(data)
        except shopwright.InputError:
            continue
        if 4 <= prod(map(len, _choices(data))) <= _MOST_PLANS:
            return data, priced_plans(data)


def priced_plans(data):
    problem = shopwright.read(data)
    verdicts = ((problem._planner.check(problem._model, plan), plan) for plan in _plans(data))
    return sorted(((v.objective, plan) for v, plan in verdicts if v.feasible), key=lambda pair: pair[0])


def optimum(plans, locks=None):
    """None if no plan keeps the locks."""
    return next((cost for cost, plan in plans if not broken_locks(SCHEMA, locks or Locks(), plan)), None)


def earlier_plan(seed, plans):
    """Another plan, with some rows locked, some of them at 0, and perhaps a freeze."""
    draw = random.Random(seed)
    plan = {table: [dict(row) for row in rows] for table, rows in draw.choice(plans)[1].items()}
    for row in (row for rows in plan.values() for row in rows if draw.random() < 0.3):
        row["locked"] = True
        if draw.random() < 0.5:
            row["count" if "count" in row else "quantity"] = 0
    return plan, draw.choice([None, None, 2, 9])


def _problem(draw, scale, rules):
    def some(*names):
        return names[: draw.randint(1, len(names))]

    def money(most=3):
        return scale * draw.randint(0, 3 * most) / 3

    plants, parts, markets, periods = some("F", "G"), some("P", "Q"), some("K", "L"), some(1, 2, 3)
    periods = (1, 2, 3) if rules and draw.random() < 0.7 else periods
    cells, machines, steps = some("A", "B"), some("M", "N"), some(1, 2)
    stores = some("V", "W") if len(periods) > 1 else ()
    lines = ("upkeep_cost", "operating_cost", "install_cost", "removal_cost", "split_cost")
    data = {
        "settings": {
            "problem": "cells",
            "max_storage_periods": draw.choice([None, None, 1, 0]),
            "max_warehouses": draw.choice([None, None, 1]),
            "warehouse_budget": draw.choice([None, None, money()]),
        },
        "cells": [
            {"plant": "F", "cell": cell, "min_machines": draw.choice([0, 0, 1])}
            | {"max_machines": draw.randint(1, 2)}
            for cell in cells
        ],
        "machines": [
            {"plant": "F", "machine": machine, "available": draw.randint(1, 2)}
            | {"capacity": draw.choice(_CAPACITIES)}
            | {line: money(1) for line in lines}
            for machine in machines
        ],
        "routings": [
            {"plant": "F", "part": part, "step": step, "machine": machine, "time": draw.choice(_TIMES)}
            for part, step in product(parts, steps)
            for machine in draw.sample(machines, draw.randint(1, len(machines)))
        ],
        "parts": [
            {"plant": plant, "part": part, "intercell_cost": money(), "intracell_cost": money(1)}
            | {"outsource_cost": draw.choice([None, 3 * scale + money(9)])}
            for plant, part in product(plants, parts)
        ],
        "warehouses": [
            {"warehouse": name, "opening_cost": money(), "capacity": draw.choice([0.9999999, 1.5, 2])}
            for name in stores
        ],
        "storage": [
            {"warehouse": name, "part": part, "holding_cost": money(1)}
            for name, part in product(stores, parts)
        ],
        "lanes": [
            {
                "origin": start,
                "destination": end,
                "rate": money(4 if start in plants and end in markets else 1),
            }
            for start, end in [*product(plants, markets + stores), *product(stores, markets)]
            if draw.random() < 0.85
        ],
        "demand": [
            {"market": market, "part": part, "period": period, "quantity": draw.choice([0, 0, 1, 2, 3])}
            for market, part, period in product(markets, parts, periods)
        ],
        "initial_layout": [{"plant": "F", "cell": "A", "machine": "M", "count": draw.randint(0, 1)}],
    }
    for lane in data["lanes"] if "lead_time" in rules else ():
        lane["lead_time"] = draw.choice([0, 0, 1, 1, 2])
    for row in data["demand"] if "lost_cost" in rules else ():
        row["lost_cost"] = draw.choice([None, money(9)])
    if "initial_stock" in rules:
        data["initial_stock"] = [
            {"warehouse": name, "part": part, "quantity": draw.randint(0, 2)}
            for name, part in product(stores, parts)
        ]
    if "limits" in rules:
        table = draw.choice(["layout", "work", "outsourced", "shipments", "lost", "stock"])
        data["limits"] = [
            {"limit": "Own", "table": table, "per": draw.choice([None, None, "period"])}
            | {draw.choice(["at_least", "at_most"]): draw.randint(1, 2), "cost": draw.choice([None, money()])}
        ]
    return data


def _plans(data):
    """Each choice is a list of the table, key and amount that it adds to the plan."""
    for choice in product(*_choices(data)):
        amounts = defaultdict(Counter)
        for table, key, amount in (entry for entries in choice for entry in entries):
            amounts[table][key] += amount
        if all((*key[:3], key[-1]) in amounts["layout"] for key in amounts["work"]):
            yield {
                table.name: [
                    dict(zip(table.by_name, (*key, amount), strict=True))
                    for key, amount in amounts[table.name].items()
                ]
                for table in SCHEMA.plan
            }


def _choices(data):
    periods = range(1, max(row["period"] for row in data["demand"]) + 1)
    deliveries = [
        [
            [entry for way in ways for entry in way]
            for ways in combinations_with_replacement(list(_ways(data, row)), row["quantity"])
        ]
        for row in data["demand"]
    ]
    return [*(list(_layouts(data, period)) for period in periods), *deliveries]


def _layouts(data, period):
    stations = list(product(data["cells"], data["machines"]))
    for counts in product(*(range(machine["available"] + 1) for _, machine in stations)):
        held = [(cell, machine, n) for (cell, machine), n in zip(stations, counts, strict=True) if n]
        if all(
            cell["min_machines"] <= sum(n for own, _, n in held if own is cell) <= cell["max_machines"]
            for cell in data["cells"]
        ):
            yield [
                ("layout", ("F", cell["cell"], machine["machine"], period), n) for cell, machine, n in held
            ]


def _ways(data, demand):
    """Every way for one unit to reach its market."""
    market, part, due = demand["market"], demand["part"], demand["period"]
    stores = {row["warehouse"] for row in data["warehouses"]}
    if demand.get("lost_cost") is not None:
        yield [("lost", (market, part, due), 1)]
    for last in (lane for lane in data["lanes"] if lane["destination"] == market):
        origin, leaves = last["origin"], due - last.get("lead_time", 0)
        if leaves < 1:
            continue
        trip = [("shipments", (origin, market, part, leaves), 1)]
        if origin not in stores:
            yield from (trip + source for source in _sources(data, origin, part, leaves))
        elif any((row["warehouse"], row["part"]) == (origin, part) for row in data.get("initial_stock", [])):
            yield trip
        for first in (lane for lane in data["lanes"] if lane["destination"] == origin):
            for sent in range(1, leaves - first.get("lead_time", 0)):
                both = [*trip, ("shipments", (first["origin"], origin, part, sent), 1)]
                yield from (both + source for source in _sources(data, first["origin"], part, sent))


def _sources(data, plant, part, period):
    own = {"plant": plant, "part": part}.items()
    if any(own <= row.items() and row["outsource_cost"] is not None for row in data["parts"]):
        yield [("outsourced", (plant, part, period), 1)]
    steps = defaultdict(list)
    for row, cell in product(data["routings"], data["cells"]):
        if own <= row.items():
            key = (plant, cell["cell"], row["machine"], part, row["step"], period)
            steps[row["step"]].append(("work", key, 1))
    if steps:
        yield from map(list, product(*steps.values()))
