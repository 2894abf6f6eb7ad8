"""Random problems, with the figures of Zare, Fakhrzad, Hosseini Nasab and Khademi Zare (2023)."""

import math
import random
from itertools import accumulate, combinations

from shopwright.planners.disassembly.first import just_in_time
from shopwright.planners.disassembly.network import network_of
from shopwright.planners.disassembly.problem import build
from shopwright.planners.disassembly.schema import SCHEMA
from shopwright.tables.reading import load, read_tables
from shopwright.tables.schema import Data, Row

_PRICES = (5_000, 6_000, 5_500)
_PAPER_CAPACITY = 2_000
_CAPACITY_STEP = 500

Contents = tuple[tuple[str, int], ...]  # children and their quantities


def generate(
    seed: int,
    products: int = 2,
    levels: int = 3,
    periods: int = 10,
    children: int = 4,
    capacity: float | None = None,
    centres: int = 0,
    lead_time: int = 0,
    good_share: float = 1,
    returns: int = 0,
    shortages: bool = False,
) -> Data:
    draw = random.Random(seed)
    tiers, contents = _structure(draw, products, levels, children)
    items: dict[str, Row] = {}
    for level, tier in enumerate(tiers):
        for place, name in enumerate(tier):
            if level == 0:
                items[name] = {"item": name, "holding_cost": 0, "purchase_cost": _PRICES[place % 3]}
            else:
                items[name] = {
                    "item": name,
                    "holding_cost": draw.randint(*((5, 10) if name in contents else (1, 5))),
                }
    modes, yields = _modes(draw, tiers, contents, items)
    demand = [
        {"item": part, "period": period, "quantity": draw.randint(50, 200)}
        for part in tiers[-1]
        for period in range(1, periods + 1)
        if draw.random() < 0.9
    ]
    data: Data = {
        "settings": {
            "problem": "disassembly",
            "about": f"Generated with seed {seed}, after the test problems of Zare et al. (2023).",
        },
        "items": list(items.values()),
        "modes": modes,
        "yields": yields,
        "demand": demand,
    }
    limit = _enough_capacity(data) if capacity is None else capacity
    data["periods"] = [{"period": period, "capacity": limit} for period in range(1, periods + 1)]
    if centres:
        _add_centres(draw, data, centres, limit)
    if lead_time:
        for row in (*data["items"][:products], *modes):
            row["lead_time"] = draw.randint(1, lead_time) * (draw.random() < 0.25)
    if good_share < 1:
        for row in yields:
            if row["item"] in tiers[-1] and draw.random() < 0.5:
                row["good_share"] = max(good_share, round(20 * draw.uniform(good_share, 1)) / 20)
    if returns:
        data["returns"] = [
            {"item": product, "period": period, "quantity": draw.randint(0, returns)}
            for product in tiers[0]
            for period in range(1, periods + 1)
        ]
    if shortages or centres or lead_time or good_share < 1:  # these may leave no other plan
        for part in tiers[-1]:
            items[part] |= {"backorder_cost": draw.randint(5, 12), "lost_sale_cost": draw.randint(500, 900)}
    return data


def _add_centres(draw: random.Random, data: Data, count: int, capacity: float) -> None:
    """They share the capacity, and each may work a quarter more."""
    each, names = math.ceil(capacity / count), [f"centre {number + 1}" for number in range(count)]
    data["centres"] = [
        {"centre": name, "capacity": each, "overtime": 1 + each // 4, "overtime_cost": 2} for name in names
    ]
    data["periods"] = [{"period": row["period"]} for row in data["periods"]]
    for place, mode in enumerate(draw.sample(data["modes"], len(data["modes"]))):
        mode["centre"] = names[place % count]


def _structure(
    draw: random.Random, products: int, levels: int, most: int
) -> tuple[list[list[str]], dict[str, Contents]]:
    """Level by level; each parent shares its first child with the parent before it."""
    tiers, contents, count = [[str(number + 1) for number in range(products)]], {}, products
    for _ in range(levels - 1):
        tier: list[str] = []
        for parent in tiers[-1]:
            size = draw.randint(max(2, most - 2), most)
            shared = tier[len(tier) - draw.randint(1, size - 1) :] if tier else []
            new = [str(count + number + 1) for number in range(size - len(shared))]
            count += len(new)
            tier += new
            contents[parent] = tuple((child, draw.randint(1, 9)) for child in shared + new)
        tiers.append(tier)
    return tiers, contents


def _residual_name(contents: Contents) -> str:
    return "+".join(child if count == 1 else f"{count}x{child}" for child, count in contents)


def _modes(
    draw: random.Random, tiers: list[list[str]], contents: dict[str, Contents], items: dict[str, Row]
) -> tuple[list[Row], list[Row]]:
    """Every removal, each with figures of its own. Adds the residuals to `items`."""
    modes: list[Row] = []
    yields: list[Row] = []

    def add_removals(name: str, children: Contents, weight: int) -> None:
        for child in children[: 1 if len(children) == 2 else None]:
            mode, rest = f"m{len(modes) + 1}", tuple(other for other in children if other != child)
            figures = {"cost": draw.randint(50, 100), "time": draw.randint(10, 18)}
            modes.append(
                {"mode": mode, "input": name, **figures, "setup_cost": weight * 75 * draw.randint(5, 15)}
            )
            for item, count in (child, rest[0] if len(rest) == 1 else (_residual_name(rest), 1)):
                yields.append({"mode": mode, "item": item, "quantity": count})

    for level, tier in enumerate(tiers[:-1]):
        for parent in tier:
            add_removals(parent, contents[parent], 3 if level == 0 else 2)
            for size in range(len(contents[parent]) - 1, 1, -1):
                for left in combinations(contents[parent], size):
                    if (name := _residual_name(left)) not in items:
                        items[name] = {"item": name, "holding_cost": draw.randint(3, 8)}
                        add_removals(name, left, 1)
    return modes, yields


def _enough_capacity(data: Data) -> int:
    """The paper's capacity, raised in steps until a plain plan fits when some of its work is done early."""
    network = network_of(build(read_tables(load(data), SCHEMA)))
    steps = just_in_time(network, by_time=True) or []
    loads = [sum(network.centres.time[0, mode] * runs for mode, runs in period) for period in steps]
    pace = (
        max(total / periods for periods, total in enumerate(accumulate(loads), 1))
        + network.centres.time[0].max()
    )
    return max(_PAPER_CAPACITY, math.ceil(pace / _CAPACITY_STEP) * _CAPACITY_STEP)
