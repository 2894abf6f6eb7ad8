"""The decorators for compiled code, and random numbers whose state a kernel can be resumed with."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from shopwright.engine import compiling
from shopwright.engine.kernel_cache import cache_on_disk

_Function = TypeVar("_Function", bound=Callable[..., Any])
RandomState = NDArray[np.uint64]

_CALLABLE = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER = {"error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True, "_nrt": False}

compiling.watch_numba()


def kernel(function: _Function) -> _Function:
    """Compile on first call and cache on disk. The process stays able to hear a stop meanwhile."""
    return cast(_Function, cache_on_disk(numba.njit(**_CALLABLE)(function)))


def bare_kernel(function: _Function) -> _Function:
    """A kernel that allocates nothing, and so need not count references to its arrays.

    That counting is otherwise most of the time that such a kernel takes to run and to compile.
    """
    return cast(_Function, cache_on_disk(numba.njit(**_CALLABLE, _nrt=False)(function)))


def inner_kernel(function: _Function) -> _Function:
    """A bare kernel that only kernels call. With no way in from Python it compiles several times sooner."""
    return cast(_Function, numba.njit(**_INNER)(function))


def pasted_kernel(function: _Function) -> _Function:
    """An inner kernel small and hot enough to be pasted into its callers."""
    return cast(_Function, numba.njit(**_INNER, forceinline=True)(function))


def random_state(seed: int) -> RandomState:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64) | np.uint64(1)


@inner_kernel
def random_unit(state: RandomState) -> float:
    """Uniform in [0, 1), by xorshift64*."""
    bits = state[0]
    bits ^= bits >> np.uint64(12)
    bits ^= bits << np.uint64(25)
    bits ^= bits >> np.uint64(27)
    state[0] = bits
    return np.int64((bits * np.uint64(2685821657736338717)) >> np.uint64(11)) * 2.0**-53


@inner_kernel
def random_below(state: RandomState, count: int) -> int:
    return int(random_unit(state) * count)
