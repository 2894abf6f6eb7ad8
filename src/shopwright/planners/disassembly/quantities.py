"""A plan as arrays, a row an item or mode and a column a period."""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.tables.names import fold
from shopwright.tables.schema import Row


class Quantities(NamedTuple):
    """A plan, or a bound on every figure of one. The fields bear the names of the plan's tables."""

    runs: Floats
    purchases: Floats
    disposals: Floats
    backlog: Floats
    lost: Floats

    @classmethod
    def on_time(cls, runs: Floats, purchases: Floats, disposals: Floats) -> "Quantities":
        return cls(runs, purchases, disposals, np.zeros_like(purchases), np.zeros_like(purchases))

    def zeros(self) -> "Quantities":
        return Quantities(*map(np.zeros_like, self))


def rows_of(column: str, names: list[str], quantities: Floats) -> list[Row]:
    return [
        {column: names[subject], "period": period + 1, "quantity": round(quantities[subject, period])}
        for period, subject in np.argwhere(quantities.T > 0.5).tolist()
    ]


def placed(rows: list[Row], names: list[str], periods: int) -> list[tuple[tuple[int, int] | None, int]]:
    if not rows:
        return []
    index = {fold(name): place for place, name in enumerate(names)}
    placed: list[tuple[tuple[int, int] | None, int]] = []
    for row in rows:
        subject = index.get(fold(row["mode"] if "mode" in row else row["item"]))
        known = subject is not None and 1 <= row["period"] <= periods
        placed.append(((subject or 0, row["period"] - 1) if known else None, row["quantity"]))
    return placed
