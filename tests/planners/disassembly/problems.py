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


def tiny(seed, *rules):
    """A random problem that is small enough for brute force, with these of the `RULES`."""
    draw = random.Random(seed)

    def maybe(chance, low, high):
        return draw.randint(low, high) if draw.random() < chance else None

    items = [
        {
            "item": name,
            "holding_cost": draw.choice([0, 0.5, 2, 7]),
            "purchase_cost": draw.randint(3, 12) if name == "a" else maybe(0.1, 10, 30),
            "purchase_limit": 1 if name != "a" else maybe(0.4, 1, 2),
            "initial_stock": maybe(0.2, 1, 1),
            "disposal_cost": maybe(0.35, 0 if name == "a" else -3, 3),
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
    periods = range(1, draw.choice([2, 2, 3]) + 1)
    wanted = draw.sample([(item, period) for item in "bcd" for period in periods], 3)
    data = {
        "settings": {"problem": "disassembly"},
        "items": items,
        "modes": modes,
        "yields": yields,
        "demand": rows("item", *((*cell, 1 + (place == 0)) for place, cell in enumerate(wanted))),
        "periods": [{"period": period, "capacity": maybe(0.6, 2, 9)} for period in periods],
    }
    for rule in rules:
        RULES[rule](data, draw)
    return data


def in_money(data, unit):
    return _with_cells(data, lambda name, value: value * unit if name.endswith("cost") else value)


def with_awkward_figures(data, draw):
    """Times as rounded thirds and sixths, and money in any unit."""
    digits, parts = draw.choice([6, 7, 8]), draw.choice([3, 6])
    times = ("time", "setup_time", "capacity", "overtime")
    data = _with_cells(data, lambda name, value: round(value / parts, digits) if name in times else value)
    return in_money(data, draw.choice([1e-7, 1e-3, 1, 1e4, 1e9]))


def _with_cells(data, change):
    return data | {
        table: [{name: value and change(name, value) for name, value in row.items()} for row in rows]
        for table, rows in data.items()
        if table != "settings"
    }


def _lead_times(data, draw):
    draw.choice(data["modes"])["lead_time"] = draw.choice([1, 1, 2])
    data["items"][0]["lead_time"] = draw.randint(0, 1)
    data["items"][0]["initial_stock"] = 1


def _good_shares(data, draw):
    for row in draw.sample(data["yields"], 2):
        row["good_share"] = draw.choice([0, 0.333333, 0.5, 0.5, 0.666667, 0.75, 0.9])


def _centres(data, draw):
    data["centres"] = [
        {
            "centre": name,
            "capacity": draw.randint(1, 5),
            "overtime": draw.randint(0, 4),
            "overtime_cost": draw.randint(0, 3),
        }
        for name in ("bench", "saw")
    ] + [{"centre": "bench", "period": 2, "capacity": draw.randint(0, 6)}]
    for mode, centre in zip(data["modes"], ["bench", *draw.sample(["bench", "saw", None], 2)], strict=True):
        mode["centre"] = centre


def _returns(data, draw):
    data["returns"] = rows("item", (draw.choice("aab"), draw.randint(1, 2), draw.randint(1, 2)))


def _shortages(data, draw):
    for item in data["items"][1:]:
        item["backorder_cost"] = draw.choice([None, 0, 1, 6])
        item["lost_sale_cost"] = draw.choice([None, 8, 60])


def _limits(data, draw):
    table = draw.choice(["runs", "purchases", "disposals", "stock", "stock", "backlog", "lost"])
    subject = f"mode={draw.choice(data['modes'])['mode']}" if table == "runs" else "item=a"
    limit = {"limit": "own rule", "table": table, "per": draw.choice([None, "period"])}
    limit["where"] = draw.choice([None, subject]) if table in ("runs", "purchases", "stock") else None
    is_floor = draw.random() < 0.4 and table not in ("backlog", "lost")
    limit |= {"at_least": draw.randint(1, 2)} if is_floor else {"at_most": draw.randint(0, 2)}
    data["limits"] = [limit | ({"cost": draw.randint(1, 30)} if draw.random() < 0.3 else {})]


RULES = {
    rule.__name__[1:]: rule for rule in (_lead_times, _good_shares, _centres, _returns, _shortages, _limits)
}
