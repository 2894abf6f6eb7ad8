"""Random systems in which the more reliable types tend to cost more."""

import math
import random

from shopwright.tables.faults import InputError
from shopwright.tables.schema import Data, Row

_MISSION_TIME = 1_000


def generate(
    seed: int = 0,
    subsystems: int = 5,
    types: int = 3,
    max_components: int = 4,
    objective: str = "front",
    spares: str = "active",
    measure: str = "reliability",
) -> Data:
    if spares != "active" and measure == "availability":
        raise InputError("Standby spares are for measure = reliability only.")
    chance = random.Random(seed)
    names = [f"S{number}" for number in range(1, subsystems + 1)]
    catalogue = [[_component(chance, name, number) for number in range(1, types + 1)] for name in names]
    settings: Row = {"problem": "redundancy", "about": f"Generated with seed {seed}.", "objective": objective}
    if objective != "front":
        limits = _limits_met_by([chance.choice(rows) for rows in catalogue], (max_components + 1) // 2)
        settings |= {name: limit for name, limit in limits.items() if not name.endswith(objective)}
    stages = [{"subsystem": name, "max_components": max_components} for name in names]
    components = [row for rows in catalogue for row in rows]
    if measure == "availability":
        settings["measure"] = measure
        components = [_repairable(row, chance.choice([8, 24, 72])) for row in components]
    elif spares != "active":
        settings["mission_time"] = _MISSION_TIME
        components = [_with_mtbf(row) for row in components]
        # The limits are those of active spares, which standby ones match only behind a perfect switch.
        switches = [0.9, 0.95, 0.99, 0.999] if spares == "best" or objective == "front" else [1]
        stages = [row | {"spares": spares, "switch_reliability": chance.choice(switches)} for row in stages]
    return {"settings": settings, "subsystems": stages, "components": components}


def _with_mtbf(row: Row) -> Row:
    rest = dict(row)
    works = rest.pop("reliability")
    return rest | {"mtbf": math.ceil(-_MISSION_TIME / math.log(works))}


def _repairable(row: Row, mttr: int) -> Row:
    rest = dict(row)
    works = rest.pop("reliability")
    return rest | {"mtbf": math.ceil(mttr * works / (1 - works)), "mttr": mttr}


def _component(chance: random.Random, subsystem: str, number: int) -> Row:
    reliability = chance.randint(65, 98) / 100
    return {
        "subsystem": subsystem,
        "component": f"C{number}",
        "reliability": reliability,
        "cost": max(1, round(-3 * math.log(1 - reliability) * chance.uniform(0.6, 1.4))),
        "weight": chance.randint(2, 9),
    }


def _limits_met_by(picked: list[Row], count: int) -> Row:
    reliability = math.prod(1 - (1 - row["reliability"]) ** count for row in picked)
    return {
        "max_cost": count * sum(row["cost"] for row in picked),
        "max_weight": count * sum(row["weight"] for row in picked),
        "min_reliability": math.floor(reliability * 1e6) / 1e6,
    }
