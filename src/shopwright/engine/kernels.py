"""The decorator for compiled code, and random numbers whose state a kernel can be resumed with."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from shopwright.engine import compiling

_Function = TypeVar("_Function", bound=Callable[..., Any])
RandomState = NDArray[np.uint64]

compiling.watch_numba()


def kernel(function: _Function) -> _Function:
    """Compile on first call and cache on disk. The process stays able to hear a stop meanwhile."""
    return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def inline_kernel(function: _Function) -> _Function:
    """A kernel small and hot enough to be pasted into its callers."""
    return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy", inline="always")(function))


def random_state(seed: int) -> RandomState:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64) | np.uint64(1)


@kernel
def random_unit(state: RandomState) -> float:
    """Uniform in [0, 1), by xorshift64*."""
    bits = state[0]
    bits ^= bits >> np.uint64(12)
    bits ^= bits << np.uint64(25)
    bits ^= bits >> np.uint64(27)
    state[0] = bits
    return np.int64((bits * np.uint64(2685821657736338717)) >> np.uint64(11)) * 2.0**-53


@kernel
def random_below(state: RandomState, count: int) -> int:
    return int(random_unit(state) * count)
