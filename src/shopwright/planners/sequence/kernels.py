"""What all of this planner's compiled code shares."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from shopwright.engine import compiling
from shopwright.planners.sequence.line import Orders

_Function = TypeVar("_Function", bound=Callable[..., Any])
_BARE = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}

compiling.watch_numba()


def bare_kernel(function: _Function) -> _Function:
    """A kernel that allocates nothing, so that passing arrays around costs no reference counting."""
    return cast(_Function, numba.njit(**_BARE, cache=True, nogil=True)(function))


def inner_kernel(function: _Function) -> _Function:
    """A bare kernel that only kernels may call, pasted into them. With no way in from Python it compiles sooner."""
    return cast(_Function, numba.njit(**_BARE, no_cpython_wrapper=True, forceinline=True)(function))


def called_kernel(function: _Function) -> _Function:
    """An inner kernel that is too large, or too seldom run, to be pasted into its callers."""
    return cast(_Function, numba.njit(**_BARE, no_cpython_wrapper=True)(function))


@inner_kernel
def order_cost(orders: Orders, order: int, end: int) -> float:
    """What an order costs when its last unit stands at `end`."""
    early, late = max(orders.earliest[order] - end, 0.0), max(end - orders.latest[order], 0.0)
    return orders.early_cost[order] * early + orders.late_cost[order] * late
