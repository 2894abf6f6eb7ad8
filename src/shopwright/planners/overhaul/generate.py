"""Generated problems: a general kind, and those of the published policy experiment."""

import math

import numpy as np

from shopwright.planners.overhaul.depot.generate import generate_depot
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Column, Data, Kind, Row

AGES = {"young": (1, 10), "middle": (5, 15), "old": (10, 20)}  # the range of a unit's repair time
_EXPERIMENT_PARTS = (
    ("Specific 1", 1.84, 3, ("S1",)),
    ("Specific 2", 0.7, 6, ("S2",)),
    ("Common", 0.8, 2, ("S1", "S2")),
)
_SUPPLIER_LOAD = 0.9  # of a shop's

SIZES = (
    Column("products", Kind.WHOLE, "Returned products.", 12, minimum=1, maximum=10_000),
    Column("shops", Kind.WHOLE, "Repair shops.", 3, minimum=1, maximum=50),
    Column("parts", Kind.WHOLE, "Kinds of spare part.", 5, maximum=500),
    Column("longest", Kind.WHOLE, "The longest duration of a task.", 6, minimum=1, maximum=1_000),
    Column(
        "age",
        Kind.CHOICE,
        "Make a problem of the policy experiment, with parts of this age. It has its own shops, parts and "
        "durations.",
        None,
        blank="a general problem",
        choices=tuple(AGES),
    ),
    Column(
        "bays",
        Kind.WHOLE,
        "Make a depot on shifts, with this many bays in each repair shop. A product also has teardown, "
        "inspection, assembly and a test, and `longest` counts days of 8 hours.",
        None,
        blank="no depot",
        minimum=1,
        maximum=30,
    ),
    Column("lead_time", Kind.WHOLE, "A depot's longest lead time, in days.", None, blank="14", maximum=365),
)


def generate(
    seed: int,
    products: int = 12,
    shops: int = 3,
    parts: int = 5,
    longest: int = 6,
    age: str | None = None,
    bays: int | None = None,
    lead_time: int | None = None,
) -> Data:
    random = np.random.default_rng(seed)
    names = [f"H{number + 1}" for number in range(products)]
    if bays is not None or lead_time is not None:
        if age is not None:
            raise InputError("The policy experiment has no depots. Give either age, or bays and lead_time.")
        depot = generate_depot(
            random, names, shops, parts, longest, bays or 1, 14 if lead_time is None else lead_time
        )
        return depot | {
            "settings": {"problem": "overhaul", "about": f"Generated from seed {seed}."} | depot["settings"]
        }
    if age is None:
        about, tables = "Generated", _general(random, names, shops, parts, longest)
    else:
        about, tables = (
            f"Generated for the policy experiment, with {age} parts,",
            _experiment(random, names, age),
        )
    return {"settings": {"problem": "overhaul", "about": f"{about} from seed {seed}."}} | tables


def _between(random: np.random.Generator, low: int, high: int) -> int:
    return int(random.integers(low, high + 1))


def _general(random: np.random.Generator, products: list[str], shops: int, parts: int, longest: int) -> Data:
    places = [{"product": name, "shop": f"S{shop + 1}"} for name in products for shop in range(shops)]
    tasks: list[Row] = [
        at | {"duration": _between(random, 1, longest), "setup": _between(random, 0, 1)} for at in places
    ]
    needs: list[Row] = [
        at | {"part": f"P{part + 1}", "quantity": _between(random, 1, 3)}
        for at in places
        for part in np.flatnonzero(random.random(parts) < min(0.6, 3 / max(parts, 1)))
    ]
    shop_load = sum(task["duration"] + task["setup"] for task in tasks) / shops
    rate = max(sum(need["quantity"] for need in needs), 1) / (_SUPPLIER_LOAD * shop_load)
    return {
        "products": [{"product": name, "weight": _between(random, 100, 200)} for name in products],
        "tasks": tasks,
        "parts": [
            {
                "part": part,
                "holding_cost": round(random.uniform(0.5, 2), 2),
                "order_cost": _between(random, 3, 30),
                "production_rate": float(f"{rate * random.uniform(0.75, 1.35):.2g}"),
            }
            for part in sorted({need["part"] for need in needs}, key=lambda name: int(name[1:]))
        ],
        "needs": needs,
    }


def _experiment(random: np.random.Generator, products: list[str], age: str) -> Data:
    """Making a unit takes twice as long as repairing one, as the default repair time has it."""
    repair_times = {part: _between(random, *AGES[age]) for part, *_ in _EXPERIMENT_PARTS}
    places = [{"product": name, "shop": shop} for name in products for shop in ("S1", "S2")]
    needs = [
        at | {"part": part, "quantity": _between(random, 0, 3)}
        for at in places
        for part, _, _, shops in _EXPERIMENT_PARTS
        if at["shop"] in shops
    ]
    return {
        "products": [{"product": name, "weight": _between(random, 1, 10)} for name in products],
        "tasks": [at | {"duration": _between(random, 0, 100)} for at in places],
        "parts": [
            {
                "part": part,
                "holding_cost": holding_cost,
                "order_cost": order_cost,
                "production_rate": math.ceil(1e6 / (2 * repair_times[part])) / 1e6,
                "repair_time": repair_times[part],
            }
            for part, holding_cost, order_cost, _ in _EXPERIMENT_PARTS
        ],
        "needs": [need for need in needs if need["quantity"]],
    }
