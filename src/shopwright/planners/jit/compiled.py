"""Decorators for kernels that allocate nothing.

Without numba's reference counting, handing an array to a helper is free; and a helper that Python never
calls needs no wrapper, which is much of the time that compiling takes.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

import shopwright.engine.kernels  # noqa: F401  (stops the run's clock while numba compiles)

_Function = TypeVar("_Function", bound=Callable[..., Any])
_BARE = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: _Function) -> _Function:
    return cast(_Function, numba.njit(cache=True, nogil=True, **_BARE)(function))


def helper(function: _Function) -> _Function:
    """To be called from kernels only."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_BARE)(function))
