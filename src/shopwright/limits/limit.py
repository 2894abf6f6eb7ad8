"""One limit, as it was read."""

from dataclasses import dataclass
from typing import Any

from shopwright.tables.conditions import Condition
from shopwright.tables.schema import Row

AMOUNTS = ("quantity", "count")  # a row with neither counts once
Key = tuple[Any, ...]


@dataclass(frozen=True)
class Times:
    """What a unit of a row counts: `constant`, or what `weights` has for the row's cells in `columns`."""

    constant: float = 1
    columns: tuple[str, ...] = ()
    weights: dict[Key, float] | None = None

    def of(self, row: Row) -> float:
        if self.weights is None:
            return self.constant
        key = tuple(row.get(name) for name in self.columns)
        if key not in self.weights:  # a row without a period serves every period that has none of its own
            key = tuple(None if name == "period" else row.get(name) for name in self.columns)
        return self.weights.get(key, 0)

    @property
    def smallest(self) -> float:
        """Of the weights above 0."""
        weights = [self.constant] if self.weights is None else self.weights.values()
        return min((weight for weight in weights if weight > 0), default=1)


@dataclass(frozen=True)
class Limit:
    name: str
    table: str
    where: tuple[Condition, ...]
    times: Times
    per: tuple[str, ...]
    sums: tuple[Key, ...]  # the values of `per` that a plan could have; each has a sum of its own
    at_least: float | None
    at_most: float | None
    cost: float | None

    @property
    def unit(self) -> float:
        """For the tolerance."""
        return min(1.0, self.times.smallest)

    def about(self, key: Key) -> str:
        """As in "period 2, item drum"."""
        return ", ".join(f"{name} {value}" for name, value in zip(self.per, key, strict=True))
