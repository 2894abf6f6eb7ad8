"""Small problems for the tests."""

import json
import random
from pathlib import Path

import shopwright
from shopwright.planners import example_data

CASES = Path(__file__).parent / "cases"


def case(name):
    path = CASES / f"{name}.json"
    data = json.loads(path.read_text()) if path.exists() else example_data("disassembly", name)
    return data, json.loads((CASES / f"{name}.reference.json").read_text())


def model_of(data):
    return shopwright.read(data)._model


def rows(column, *cells):
    return [{column: name, "period": period, "quantity": quantity} for name, period, quantity in cells]


def printer(**settings):
    """One product with three parts. The drum is wanted first, and the fuser only in period 3."""
    return {
        "settings": {"problem": "disassembly", **settings},
        "items": [
            {"item": "printer", "holding_cost": 1, "purchase_cost": 20},
            {"item": "drum", "holding_cost": 2},
            {"item": "fuser", "holding_cost": 3},
            {"item": "roller", "holding_cost": 1},
        ],
        "structure": [
            {"parent": "printer", "child": "drum", "cost": 2, "time": 3, "setup_cost": 5},
            {"parent": "printer", "child": "fuser", "cost": 4, "time": 5, "setup_cost": 5},
            {"parent": "printer", "child": "roller", "quantity": 2, "cost": 6, "time": 6, "setup_cost": 5},
        ],
        "demand": rows("item", ("drum", 1, 4), ("drum", 2, 6), ("fuser", 3, 5)),
    }


def changed(data, table, index, **cells):
    data[table][index] = data[table][index] | cells
    return data


def of_structure(children, **settings):
    """`children` maps each parent to its children: names, or rows of the structure without the parent."""
    structure = [
        {"parent": parent} | (child if isinstance(child, dict) else {"child": child})
        for parent, listed in children.items()
        for child in listed
    ]
    names = dict.fromkeys(row[end] for row in structure for end in ("parent", "child"))
    items = [{"item": name, "holding_cost": 1} for name in names]
    return {
        "settings": {"problem": "disassembly", **settings},
        "items": items,
        "structure": structure,
        "demand": [],
    }


def tiny(seed):
    """A random problem with every option, small enough for brute force."""
    draw = random.Random(seed)

    def maybe(chance, low, high):
        return draw.randint(low, high) if draw.random() < chance else None

    items = [
        {
            "item": name,
            "holding_cost": draw.choice([0, 0.5, 2, 7]),
            "purchase_cost": draw.randint(3, 12) if name == "a" else maybe(0.15, 10, 30),
            "purchase_limit": draw.randint(1, 2) if name != "a" else maybe(0.4, 1, 2),
            "initial_stock": maybe(0.25, 1, 2),
            "disposal_cost": maybe(0.3, 0 if name == "a" else -3, 3),
        }
        for name in "abcd"
    ]
    if items[0]["purchase_limit"] is None:  # so that salvage cannot pay for endless buying
        items[0]["purchase_cost"] += 25
    shapes = {"open": ("a", "bc"), "strip": ("a", "d"), "split": ("b", "cd")}
    modes = [
        {"mode": mode, "input": item, "cost": draw.randint(0, 3), "time": draw.randint(0, 3)}
        | {"setup_cost": draw.randint(0, 9), "setup_time": maybe(0.4, 1, 2)}
        for mode, (item, _) in shapes.items()
    ]
    yields = [
        {"mode": mode, "item": item, "quantity": 1 if item == "b" else draw.randint(1, 2)}
        for mode, (_, gives) in shapes.items()
        for item in gives
    ]
    periods = range(1, draw.randint(2, 3) + 1)
    wanted = draw.sample([(item, period) for item in "bcd" for period in periods], 3)
    return {
        "settings": {"problem": "disassembly"},
        "items": items,
        "modes": modes,
        "yields": yields,
        "demand": [
            {"item": item, "period": period, "quantity": 1 + (place == 0)}
            for place, (item, period) in enumerate(wanted)
        ],
        "periods": [{"period": period, "capacity": maybe(0.6, 2, 9)} for period in periods],
    }
