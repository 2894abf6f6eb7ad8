"""A plan in the solvers' numbers, and its way back to the user's names."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Ints
from shopwright.engine.locks import Locks
from shopwright.planners.overhaul.floor import Floor
from shopwright.planners.overhaul.problem import Overhaul
from shopwright.tables.schema import Plan, Row


class Draft(NamedTuple):
    starts: Ints
    repaired: Flags
    lots: Iterable[tuple[int, int, int]]  # the new ones, as part, time and quantity


def plan_of(model: Overhaul, floor: Floor, locks: Locks, draft: Draft) -> Plan:
    time = int if model.tables.time_step == 1 else model.tables.time
    tasks, needs, parts = list(model.tasks), list(model.needs), list(model.parts)
    merged: Counter[tuple[int, int]] = Counter()
    for part, arrival, quantity in draft.lots:
        merged[int(part), int(arrival)] += int(quantity)
    orders = [
        {"part": parts[part], "time": time(arrival), "quantity": quantity}
        for (part, arrival), quantity in merged.items()
        if quantity
    ]
    typed = {
        (row["product"], row["shop"], model.tables.steps(row["start"])): row["start"]
        for row in locks["schedule"]
    }  # a kept row stays as it was typed, perhaps rounded
    return {
        "schedule": [
            {"product": product, "shop": shop, "start": typed.get((product, shop, start), time(start))}
            for (product, shop), start in zip(tasks, draft.starts.tolist(), strict=True)
        ],
        "orders": orders + _given_lots(model, locks),
        "repairs": [
            dict(zip(("product", "shop", "part"), needs[row], strict=True))
            for row in np.sort(floor.needs.row[draft.repaired]).tolist()
        ],
    }


def _given_lots(model: Overhaul, locks: Locks) -> list[Row]:
    """A delivery that the frozen part or a lock leaves out is not listed. It counts all the same."""
    named = {(row["part"], row["time"]) for row in locks["orders"]}
    others = [
        row
        for row in model.deliveries
        if (row["part"], row["time"]) not in named and not locks.frozen(row["time"])
    ]
    return [
        {name: row[name] for name in ("part", "time", "quantity")}
        for row in [*locks["orders"], *others]
        if row["quantity"]
    ]
