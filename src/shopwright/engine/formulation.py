"""A planner's MILP with all that the general path and `limits` need to know of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.milp import Milp
from shopwright.engine.search import Search
from shopwright.tables.schema import Plan


class Limitation(NamedTuple):
    """What limits ask of one plan table."""

    forced: float = 0  # the most units that their floors can force into it
    columns: frozenset[str] = frozenset()  # by which they tell its rows apart


# By table. A model must drop whatever it assumes of optimal plans that these could make false.
Limited = Mapping[str, Limitation]


@dataclass(frozen=True)
class Terms:
    """Each variable, times its coefficient, adds to the quantity of the plan row with these cells."""

    variables: Ints
    coefficients: Floats
    cells: dict[str, NDArray[Any]]


def terms(variables: ArrayLike, coefficients: ArrayLike = 1.0, /, **cells: ArrayLike) -> Terms:
    """All arguments are broadcast against each other. Cells hold names, as the plan shows them."""
    typed = [np.asarray(variables, np.int64), np.asarray(coefficients, float)]
    arrays = np.broadcast_arrays(*typed, *(np.asarray(each, object) for each in cells.values()))
    flat = [array.ravel() for array in arrays]
    return Terms(flat[0], flat[1], dict(zip(cells, flat[2:], strict=True)))


@dataclass(frozen=True)
class Formulation:
    """`milp` is exact: its optimum is that of the problem with its locks, and its bounds hold."""

    milp: Milp
    to_plan: Callable[[Floats], Plan]
    # Of any plan with known names, valid or not. NaN leaves a variable for the engine to work out.
    values_of: Callable[[Plan], Floats]
    terms: Callable[[str], list[Terms]]  # of one of the planner's `summed` tables
    value: Callable[[float], float] = float  # an increasing map from the model's objective to the plan's
    # (search, until): reports bounds from cutting planes, and leaves them as rows of `milp` for the proof
    tighten: Callable[[Search, float], object] | None = None
