"""Random cells problems. Every part can be outsourced, so each has a plan."""

import math
import random
from collections import Counter
from collections.abc import Iterator

from shopwright.tables.faults import InputError
from shopwright.tables.schema import Column, Data, Kind, Row

SIZES = (
    Column("plants", Kind.WHOLE, "Plants.", 2, minimum=1, maximum=100),
    Column("cells", Kind.WHOLE, "Cells in each plant.", 2, minimum=1, maximum=50),
    Column("machines", Kind.WHOLE, "Machine types.", 4, minimum=1, maximum=200),
    Column("parts", Kind.WHOLE, "Parts.", 4, minimum=1, maximum=2_000),
    Column("steps", Kind.WHOLE, "Steps in each routing.", 3, minimum=1, maximum=20),
    Column("warehouses", Kind.WHOLE, "Warehouses that could open.", 3, maximum=500),
    Column(
        "markets",
        Kind.WHOLE,
        "Markets. 0 gives a single plant, without lanes or warehouses.",
        3,
        maximum=2_000,
    ),
    Column("periods", Kind.WHOLE, "Periods.", 3, minimum=1, maximum=200),
    Column(
        "families",
        Kind.WHOLE,
        "Families of parts that mostly share machines. 0 gives random routings.",
        0,
        maximum=50,
    ),
    Column(
        "lead_time",
        Kind.WHOLE,
        "The longest lead time of a lane. Demand starts that much later.",
        0,
        maximum=20,
    ),
    Column(
        "initial_stock", Kind.WHOLE, "Initial stock, as a percentage of a period's demand.", 0, maximum=50
    ),
    Column("lost_sales", Kind.WHOLE, "The percentage of demand rows that have a lost_cost.", 0, maximum=100),
)
_MEAN_DEMAND, _MEAN_TIME = 40, 0.55
_STRAY_STEPS = 0.15  # the share that may use another family's machine


def generate(
    seed: int = 0,
    plants: int = 2,
    cells: int = 2,
    machines: int = 4,
    parts: int = 4,
    steps: int = 3,
    warehouses: int = 3,
    markets: int = 3,
    periods: int = 3,
    families: int = 0,
    lead_time: int = 0,
    initial_stock: int = 0,
    lost_sales: int = 0,
) -> Data:
    draw, is_single = random.Random(seed), markets == 0
    if is_single:
        plants, warehouses, markets = 1, 0, 1
    if (initial_stock and not warehouses) or (lead_time and is_single):
        raise InputError("Initial stock needs warehouses, and lead times need markets.")
    plant_names, part_names, machine_names = _names("F", plants), _names("P", parts), _names("M", machines)
    warehouse_names, market_names = _names("W", warehouses), _names("K", markets)
    units = _MEAN_DEMAND * parts * markets
    # Four machines a cell, or two of each type, just carry the mean demand.
    capacity = units * steps * _MEAN_TIME / plants / min(4 * cells, 2 * machines)
    most = 5
    if families:  # or one of each type does, and the cells have room for them all
        capacity, most = 1.5 * units * steps * _MEAN_TIME / plants / machines, math.ceil(machines / cells) + 2
    made = [{"plant": plant, "part": part} for plant in plant_names for part in part_names]
    data: Data = {
        "settings": {"problem": "cells", "max_storage_periods": 1, "about": f"Generated with seed {seed}."},
        "cells": [
            {
                "plant": plant,
                "cell": cell,
                "min_machines": min(2, 2 * machines // cells),
                "max_machines": most,
            }
            for plant in plant_names
            for cell in _names("C", cells)
        ],
        "machines": [
            _machine(draw, plant, name, capacity) for plant in plant_names for name in machine_names
        ],
        "routings": [
            row | {"step": step, "machine": machine, "time": _between(draw, 0.2, 0.9)}
            for row in made
            for step, machine in _routing(draw, machine_names, steps, families, part_names.index(row["part"]))
        ],
        "parts": [row | _part_costs(draw, steps) for row in made],
        "materials": [
            row | {"supplier": name, "cost": _between(draw, 0.05, 0.25)}
            for row in made
            for name in ("S1", "S2")
        ],
        "warehouses": [
            {
                "warehouse": name,
                "opening_cost": draw.randint(40, 100),
                "capacity": units // draw.randint(3, 5),
            }
            for name in warehouse_names
        ],
        "storage": [
            {"warehouse": name, "part": part, "holding_cost": _between(draw, 0.05, 0.3)}
            for name in warehouse_names
            for part in part_names
        ],
        "lanes": _lanes(draw, plant_names, warehouse_names, market_names),
        "demand": [
            {"market": market, "part": part, "period": period, "quantity": draw.randint(10, 70)}
            for market in market_names
            for part in part_names
            for period in range(1 + lead_time, periods + 1 + lead_time)
        ],
    }
    if lead_time:
        _add_lead_times(data["lanes"], lead_time)
    if initial_stock:
        data["settings"]["max_storage_periods"] += lead_time  # or it would be too old for the first demand
        data["initial_stock"] = _initial_stock(
            draw, data["warehouses"], part_names, units * initial_stock // 100
        )
    for row in draw.sample(data["demand"], len(data["demand"]) * lost_sales // 100):
        row["lost_cost"] = _between(draw, steps, 3 * steps)
    return _without_network(data) if is_single else data


def _routing(
    draw: random.Random, machines: list[str], steps: int, families: int, part: int
) -> Iterator[tuple[int, str]]:
    """Each step with each machine that can do it: any two, or else one, mostly of the part's family."""
    own = machines[part % families :: families] if families else []
    unused: list[str] = []
    for step in range(1, steps + 1):
        if not families:
            yield from ((step, machine) for machine in draw.sample(machines, min(2, len(machines))))
        elif own and draw.random() >= _STRAY_STEPS:
            unused = unused or draw.sample(own, len(own))
            yield step, unused.pop()
        else:
            yield step, draw.choice(machines)


def _without_network(data: Data) -> Data:
    tables = {name: rows for name, rows in data.items() if rows and name not in ("settings", "lanes")}
    return {"settings": data["settings"] | {"max_storage_periods": None}} | {
        name: [{key: value for key, value in row.items() if key not in ("plant", "market")} for row in rows]
        for name, rows in tables.items()
    }


def _add_lead_times(lanes: list[Row], longest: int) -> None:
    farthest = max(lane["distance"] for lane in lanes)
    for lane in lanes:
        lane["lead_time"] = round(longest * lane["distance"] / farthest)


def _initial_stock(draw: random.Random, warehouses: list[Row], parts: list[str], units: int) -> list[Row]:
    """Warehouses are filled in turn, as far as they have room."""
    rows = []
    for warehouse in warehouses:
        held = min(units, warehouse["capacity"])
        units -= held
        for part, quantity in Counter(draw.choices(parts, k=held)).items():
            rows.append({"warehouse": warehouse["warehouse"], "part": part, "quantity": quantity})
    return rows


def _names(letter: str, count: int) -> list[str]:
    return [f"{letter}{number}" for number in range(1, count + 1)]


def _between(draw: random.Random, low: float, high: float) -> float:
    return round(draw.uniform(low, high), 2)


def _machine(draw: random.Random, plant: str, machine: str, capacity: float) -> Row:
    return {
        "plant": plant,
        "machine": machine,
        "available": draw.randint(2, 4),
        "capacity": math.ceil(capacity * draw.uniform(0.75, 1.2)),
        "upkeep_cost": draw.randint(40, 65),
        "operating_cost": _between(draw, 0.5, 1),
        "install_cost": draw.randint(20, 30),
        "removal_cost": draw.randint(10, 20),
        "split_cost": draw.randint(20, 40),
    }


def _part_costs(draw: random.Random, steps: int) -> Row:
    return {
        "intercell_cost": _between(draw, 0.5, 0.9),
        "intracell_cost": _between(draw, 0.1, 0.3),
        "outsource_cost": _between(draw, 1.5 * steps, 2 * steps),
    }


def _lanes(draw: random.Random, plants: list[str], warehouses: list[str], markets: list[str]) -> list[Row]:
    """Sites lie in a unit square. Warehouse lanes carry fuller loads, at a lower rate."""
    site = {name: (draw.random(), draw.random()) for name in plants + warehouses + markets}
    return [
        {"origin": start, "destination": end, "distance": round(0.1 + math.dist(site[start], site[end]), 2)}
        | {"rate": rate}
        for starts, ends, rate in (
            (plants, markets, 1.6),
            (plants, warehouses, 0.5),
            (warehouses, markets, 0.7),
        )
        for start in starts
        for end in ends
    ]
