"""Builds a linear or mixed-integer model from arrays, a family of variables or rules at a time."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.matrix import Matrix
from shopwright.engine.solver import Solver

Shape = int | tuple[int, ...]
EVERY = -1  # the period or group of a variable that belongs to no single one


@dataclass(frozen=True)
class _Family:
    name: str
    shape: tuple[int, ...]
    lower: Floats
    upper: Floats


class Milp:
    """Variables and rows come as arrays of indices, and `add` broadcasts them against each other.

    >>> milp = Milp()
    >>> runs = milp.variables("runs", (3, 5), cost=2.0, whole=True)
    >>> capacity = milp.rows("capacity", 5, upper=480)
    >>> milp.add(capacity[None, :], runs, np.array([10, 12, 18])[:, None])
    """

    def __init__(self, maximise: bool = False) -> None:
        self.maximise = maximise
        self.offset = 0.0  # the constant of the objective
        self.column_count = self.row_count = 0
        self._columns: list[_Family] = []
        self._rows: list[_Family] = []
        self._costs: list[Floats] = []
        self._whole: list[Floats] = []
        self._periods: list[Floats] = []
        self._groups: list[Floats] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []

    def variables(
        self,
        name: str,
        shape: Shape,
        cost: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        whole: ArrayLike = False,
        period: ArrayLike = EVERY,
        group: ArrayLike = EVERY,
    ) -> Ints:
        """The general path frees variables by `period` and by `group`, such as a product, both from 0."""
        indices = _numbered(self.column_count, shape)
        self.column_count += indices.size
        self._columns.append(_Family(name, indices.shape, _flat(lower, indices), _flat(upper, indices)))
        self._costs.append(_flat(cost, indices))
        self._whole.append(_flat(whole, indices))
        self._periods.append(_flat(period, indices))
        self._groups.append(_flat(group, indices))
        return indices

    def rows(
        self, name: str, shape: Shape, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf
    ) -> Ints:
        indices = _numbered(self.row_count, shape)
        self.row_count += indices.size
        self._rows.append(_Family(name, indices.shape, _flat(lower, indices), _flat(upper, indices)))
        return indices

    def add(self, rows: ArrayLike, variables: ArrayLike, coefficients: ArrayLike = 1.0) -> None:
        """Add terms to rows. Terms that meet in one place are summed."""
        at, of, by = np.broadcast_arrays(
            np.asarray(rows, np.int64), np.asarray(variables, np.int64), np.asarray(coefficients, float)
        )
        used = by != 0
        self._entries.append((at[used], of[used], by[used]))

    def row(
        self,
        name: str,
        variables: ArrayLike,
        coefficients: ArrayLike = 1.0,
        lower: float = -math.inf,
        upper: float = math.inf,
    ) -> int:
        """One row with its terms."""
        row = int(self.rows(name, (), lower, upper))
        self.add(row, variables, coefficients)
        return row

    def matrix(self) -> Matrix:
        return Matrix(
            self.maximise,
            self.offset,
            _joined(self._costs),
            _joined([family.lower for family in self._columns]),
            _joined([family.upper for family in self._columns]),
            self.whole(),
            _joined([family.lower for family in self._rows]),
            _joined([family.upper for family in self._rows]),
            *self._by_column(),
        )

    def highs(self, relax: bool = False, seed: int = 0, **options: Any) -> Solver:
        """A HiGHS that holds this model, or with `relax` its LP relaxation."""
        return Solver(self.matrix(), relax, seed, **options)

    def whole(self) -> Flags:
        return _joined(self._whole).astype(bool)

    def families(self, name: str) -> list[Ints]:
        """The variables that were added under this name."""
        ends = np.cumsum([len(family.lower) for family in self._columns])
        return [
            _numbered(end - len(family.lower), family.shape)
            for family, end in zip(self._columns, ends, strict=True)
            if family.name == name
        ]

    def periods(self) -> Ints:
        return _joined(self._periods).astype(np.int64)

    def groups(self) -> Ints:
        return _joined(self._groups).astype(np.int64)

    def variable_names(self) -> list[str]:
        return _names(self._columns)

    def row_names(self) -> list[str]:
        return _names(self._rows)

    def _by_column(self) -> tuple[Ints, Ints, Floats]:
        rows, columns, values = (_joined([entry[part] for entry in self._entries]) for part in range(3))
        height = max(self.row_count, 1)
        places, place_of = np.unique(
            columns.astype(np.int64) * height + rows.astype(np.int64), return_inverse=True
        )
        sums = np.bincount(place_of, weights=values, minlength=len(places)).astype(float)
        places, sums = places[sums != 0], sums[sums != 0]
        starts = np.searchsorted(places, np.arange(self.column_count + 1) * height)
        return starts, places % height, sums


def _numbered(first: int, shape: Shape) -> Ints:
    return np.arange(first, first + int(np.prod(shape)), dtype=np.int64).reshape(shape)


def _flat(values: ArrayLike, like: Ints) -> Floats:
    return np.broadcast_to(np.asarray(values, float), like.shape).flatten()


def _joined(parts: list[Any]) -> Any:
    return np.concatenate(parts) if parts else np.zeros(0)


def _names(families: list[_Family]) -> list[str]:
    names, seen = [], dict.fromkeys((family.name for family in families), 0)
    for family in families:
        seen[family.name] += 1
        stem = family.name.replace(" ", "_") + (f".{seen[family.name]}" if seen[family.name] > 1 else "")
        names += ["_".join([stem, *(str(at + 1) for at in place)]) for place in np.ndindex(family.shape)]
    return names
