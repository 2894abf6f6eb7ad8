"""Small random problems, and their optimum by trying every sequence under the manual's rules."""

import itertools
import math
import random

from shopwright.engine.locks import Locks
from shopwright.engine.search import Job, Search
from shopwright.planners.sequence import PLANNER
from shopwright.tables.reading import load, read_tables


def small_problem(seed, units=None):
    """Any mix of stations, rules and orders, with short stations, long tasks and decimals."""
    draw = random.Random(seed)
    units, models = units or draw.randint(2, 7), ["A", "B", "C", "D"][: draw.randint(2, 4)]
    step = draw.choice([1, 1, 0.1, 1 / 3])
    stations = [f"S{index}" for index in range(draw.choice([0, 1, 2, 3, 9]))]
    orders = ["O1", "O2", "O3"][: draw.randint(0, 3)]
    speed = draw.choice([1, 1, 2, 0.7])
    lengths = [draw.choice([5, 7, 8, 9, 11, 20]) for _ in stations]
    picks = [(draw.choice(models), draw.choice([*orders, None])) for _ in range(units)]
    starts = [sum(lengths) + draw.randint(0, 6 * units) for _ in orders]
    rules = [
        {"option": f"P{index}", "at_most": draw.randint(0, 2), "window": draw.randint(1, 5)}
        | {"cost": draw.choice([1, 2.5, 9])}
        for index in range(draw.randint(0, 3))
    ]
    return {
        "settings": {
            "problem": "sequence",
            "cycle_time": 6,
            "conveyor_speed": speed,
            "utility_cost": draw.choice([0, 1, 3, 2.5]),
            "idle_cost": draw.choice([0, 1, 4, 0.3]),
            "return_to_start": draw.random() < 0.4,
        },
        "stations": [
            {"station": name, "length": size * speed} for name, size in zip(stations, lengths, strict=True)
        ],
        "times": [
            {"model": model, "station": station, "time": step * draw.randint(int(2 / step), int(10 / step))}
            for model in models
            for station in stations
        ],
        "demand": [
            {"model": model, "order": order, "quantity": picks.count((model, order))}
            for model, order in dict.fromkeys([*picks, *((model, None) for model in models)])
        ],
        "orders": [
            {"order": order, "earliest": start, "latest": draw.choice([None, start, start + 7])}
            | {"earliness_cost": draw.choice([0, 1, 2]), "tardiness_cost": draw.choice([0, 0.5, 3])}
            for order, start in zip(orders, starts, strict=True)
        ],
        "rules": rules,
        "options": [
            {"model": model, "option": rule["option"]}
            for model in models
            for rule in rules
            if draw.random() < 0.5
        ],
    }


def painted_problem(seed, units=None):
    """A small problem with any mix of colours, yesterday's units, an open end and ranked costs."""
    data, draw = small_problem(seed, units), random.Random(-seed)
    models = [*dict.fromkeys(row["model"] for row in data["demand"]), "Old"]
    data["colours"] = [
        {"model": model, "colour": draw.choice("rrgb")} for model in models if draw.random() < 0.9
    ]
    data["colours"] *= draw.random() < 0.8
    data["previous"] = [
        {"position": 9 - at, "model": draw.choice(models)} for at in range(draw.choice([0, 1, 3, 6]))
    ]
    if any(row["model"] == "Old" for row in data["previous"]):
        data["options"] += [{"model": "Old", "option": rule["option"]} for rule in data["rules"][:2]]
    data["settings"] |= {
        "open_end": draw.random() < 0.5,
        "colour_change_cost": draw.choice([0, 1, 7.5, 1000]),
        "max_colour_run": draw.choice([None, 1, 2, 3] if units is None else [None, 4, 9]),
    }
    for rule in data["rules"]:
        rule["cost"] = draw.choice([rule["cost"], 0, 1, 1000, 1_000_000])
    return data


def price(data, units):
    settings, cost, transit = data["settings"], 0, 0
    cycle, times = (
        settings["cycle_time"],
        {(row["model"], row["station"]): row["time"] for row in data["times"]},
    )
    for station in data["stations"]:
        stay, offset = station["length"] / settings["conveyor_speed"], 0
        transit += stay
        for position, (model, _) in enumerate(units, 1):
            needed = offset + times[model, station["station"]]
            cost += settings["utility_cost"] * max(0, needed - stay)
            cost += settings["idle_cost"] * max(0, cycle - min(needed, stay)) * (position < len(units))
            offset = max(0, min(needed, stay) - cycle)
        cost += settings["utility_cost"] * offset * settings["return_to_start"]
    for order in data["orders"]:
        if places := [place for place, (_, name) in enumerate(units) if name == order["order"]]:
            done = places[-1] * cycle + transit
            cost += order["earliness_cost"] * max(0, order["earliest"] - done)
            cost += 0 if order["latest"] is None else order["tardiness_cost"] * max(0, done - order["latest"])
    before = [row["model"] for row in sorted(data.get("previous", []), key=lambda row: row["position"])]
    line = before + [model for model, _ in units]
    for rule in data["rules"]:
        having = {row["model"] for row in data["options"] if row["option"] == rule["option"]}
        first = 1 - rule["window"] if before else 0
        for start in range(first, len(units) - (0 if settings.get("open_end") else rule["window"] - 1)):
            window = line[max(0, len(before) + start) : len(before) + start + rule["window"]]
            cost += rule["cost"] * max(0, sum(model in having for model in window) - rule["at_most"])
    colour = {row["model"]: row["colour"] for row in data.get("colours", [])}
    colours, most = [colour.get(model) for model in line], settings.get("max_colour_run") or len(line)
    for place in range(len(before), len(line)):
        cost += settings.get("colour_change_cost", 0) * (place > 0 and colours[place] != colours[place - 1])
        if colours[place] and place >= most and len(set(colours[place - most : place + 1])) == 1:
            return math.inf
    return cost


def units_of(data):
    return [(row["model"], row.get("order")) for row in data["demand"] for _ in range(row["quantity"])]


def plan_of(units):
    return {
        "sequence": [{"position": at, "model": unit[0], "order": unit[1]} for at, unit in enumerate(units, 1)]
    }


def random_locks(data, seed):
    """Up to half the rows of a random sequence, for two seeds in three."""
    draw, units = random.Random(seed), units_of(data)
    rows = plan_of(draw.sample(units, len(units)))["sequence"]
    return Locks({"sequence": draw.sample(rows, draw.randint(1, len(rows) // 2) if seed % 3 else 0)})


def optimum(data, locks=None):
    kept = {row["position"] - 1: (row["model"], row["order"]) for row in (locks or Locks())["sequence"]}
    return min(
        price(data, units)
        for units in set(itertools.permutations(units_of(data)))
        if all(units[place] == unit for place, unit in kept.items())
    )


def in_process(data, locks=None):
    """The problem, and a search on which a dropped plan fails the test."""

    def refuse_faults(kind, *content):
        assert kind != "fault", content

    problem = PLANNER.build(read_tables(load(data), PLANNER.schema))
    return problem, Search(
        Job(PLANNER, problem, 600, gap=PLANNER.goal(problem).proof_gap, locks=locks or Locks()),
        send=refuse_faults,
    )
