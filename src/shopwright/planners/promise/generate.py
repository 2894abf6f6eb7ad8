"""Seeded order books with more demand than the plant can serve."""

import math
import random

from shopwright.tables.schema import Data, Row

_MEAN_TIME = 6.5
_MOST_MATERIALS_A_MODEL = 6


def generate(
    seed: int = 0,
    orders: int = 100,
    models: int = 6,
    stations: int = 5,
    periods: int = 4,
    materials: int = 3,
    load: float = 1.3,
    line: bool = False,
    max_early: int = 0,
    max_late: int = 1,
) -> Data:
    draw = random.Random(seed)
    data: Data = {
        "settings": {
            "problem": "promise",
            "about": f"Generated with seed {seed}: {orders} orders, {models} models, {periods} periods.",
            "periods": periods,
        },
        "models": [_model(draw, f"M{number + 1}") for number in range(models)],
    }
    data["orders"] = [_order(draw, f"O{number + 1}", periods) for number in range(orders)]
    data["lines"] = [row for order in data["orders"] for row in _lines(draw, order, data["models"])]
    units = sum(row["quantity"] for row in data["lines"]) / periods / load
    data |= _stations(draw, data["models"], stations, units)
    if materials:
        data |= _materials(draw, data["models"], materials, periods, units)
    _commit_a_few(draw, data, units)
    if line:
        data["settings"] |= {"cycle_time": 7, "idle_cost": 0.1}
        for station in data["stations"]:
            station["length"] = draw.randint(9, 12)
    if max_early:
        data["settings"]["max_early"] = max_early
        for model in data["models"]:
            model["holding_cost"] = round(model["regular_cost"] * draw.uniform(0.02, 0.05), 1)
    if max_late != 1:
        _allow_delays(draw, data, max_late)
    return data


def _allow_delays(draw: random.Random, data: Data, max_late: int) -> None:
    patient = {
        order["order"]: order for order in data["orders"] if order["accepts_late"] and not order["priority"]
    }
    for order in patient.values():
        order["max_late"] = max_late
    for row in data["lines"]:
        if row["order"] in patient and max_late:
            row["late_cost"] = round(row["price"] * draw.uniform(0.02, 0.06))


def _model(draw: random.Random, name: str) -> Row:
    cost = draw.randint(40, 80)
    costs = {"regular_cost": cost, "overtime_cost": round(1.3 * cost), "subcontract_cost": round(1.6 * cost)}
    return {"model": name, **costs, "initial_stock": draw.choice((0, 0, 2, 5))}


def _order(draw: random.Random, name: str, periods: int) -> Row:
    shares = {"priority": 0.3, "accepts_surcharge": 0.7, "accepts_late": 0.7, "whole": 0.5}
    flags = {flag: draw.random() < share for flag, share in shares.items()}
    return {"order": name, "period": draw.randint(1, periods), **flags, "committed": False}


def _lines(draw: random.Random, order: Row, models: list[Row]) -> list[Row]:
    rows = []
    for model in draw.sample(models, min(draw.randint(1, 3), len(models))):
        price = round(model["regular_cost"] * draw.uniform(1.7, 2.6))
        terms = {"late_price": round(0.9 * price)}
        if order["priority"]:
            terms = {"surcharge": round(0.1 * price), "lost_cost": round(0.15 * price)}
        rows.append(
            {"order": order["order"], "model": model["model"], "quantity": draw.randint(1, 8), "price": price}
            | terms
        )
    return rows


def _stations(draw: random.Random, models: list[Row], count: int, units: float) -> Data:
    names, regular = [f"S{number + 1}" for number in range(count)], math.ceil(units * _MEAN_TIME)
    capacities = {
        "regular_capacity": regular,
        "overtime_capacity": regular // 7,
        "subcontract_capacity": regular // 8,
    }
    return {
        "stations": [{"station": name} | capacities for name in names],
        "times": [
            {"model": model["model"], "station": name, "time": draw.randint(4, 9)}
            for model in models
            for name in names
        ],
    }


def _materials(draw: random.Random, models: list[Row], count: int, periods: int, units: float) -> Data:
    names = [f"P{number + 1}" for number in range(count)]
    usage: list[Row] = [
        {"model": model["model"], "material": name, "quantity": draw.randint(1, 3)}
        for model in models
        for name in sorted(draw.sample(names, min(count, _MOST_MATERIALS_A_MODEL)))
    ]
    need: dict[str, float] = {}
    for row in usage:
        need[row["material"]] = need.get(row["material"], 0) + row["quantity"] * units / len(models)
    return {
        "materials": [{"material": name, "cost": draw.randint(1, 4), "holding_cost": 0.5} for name in need],
        "usage": usage,
        "receipts": [
            {"material": name, "period": period + 1, "quantity": math.ceil(mean * draw.uniform(0.9, 1.4))}
            for name, mean in need.items()
            for period in range(periods)
        ],
    }


def _commit_a_few(draw: random.Random, data: Data, units: float) -> None:
    """Only as many as fit into regular time and the period's own receipts whatever their models."""
    least = min((row["quantity"] for row in data.get("receipts", [])), default=math.inf)
    room = dict.fromkeys(range(1, data["settings"]["periods"] + 1), min(units / 4, least / 3))
    sizes = dict.fromkeys((order["order"] for order in data["orders"]), 0)
    for row in data["lines"]:
        sizes[row["order"]] += row["quantity"]
    for order in data["orders"]:
        if draw.random() < 0.1 and sizes[order["order"]] <= room[order["period"]]:
            room[order["period"]] -= sizes[order["order"]]
            order["committed"] = True
