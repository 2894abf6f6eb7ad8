"""Variables and rows for only those entries of an array that need them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shopwright.engine.arrays import Ints
from shopwright.engine.milp import Milp


class Block(NamedTuple):
    places: tuple[Ints, ...]  # each variable's index along each axis of the decision's array
    variables: Ints
    lower: Ints
    upper: Ints


def add_block(milp: Milp, name: str, lower: Ints, upper: Ints, **figures: ArrayLike) -> Block:
    """A variable for each entry whose upper limit is above 0. `figures` are broadcast over the array."""
    places = np.nonzero(upper)
    chosen = {key: np.broadcast_to(values, upper.shape)[places] for key, values in figures.items()}
    variables = milp.variables(name, len(places[0]), lower=lower[places], upper=upper[places], **chosen)
    return Block(places, variables, lower[places], upper[places])


def grouped(*keys: Ints) -> tuple[Ints, Ints]:
    """Groups the entries that agree on all keys. Returns a member of each group, and each entry's group."""
    flat = np.ravel_multi_index(keys, [int(key.max(initial=0)) + 1 for key in keys])
    return np.unique(flat, return_index=True, return_inverse=True)[1:]


def at_most(milp: Milp, name: str, smaller: Ints, larger: Ints, times: Any = 1.0) -> Ints:
    """A row `smaller` <= `times` x `larger` for each pair."""
    rows = milp.rows(name, len(smaller), upper=0)
    milp.add(rows, smaller)
    milp.add(rows, larger, -1.0 * times)
    return rows


def axes(array: NDArray[Any]) -> list[Ints]:
    """The index along each axis, shaped to broadcast over the array."""
    return list(np.indices(array.shape, sparse=True))
