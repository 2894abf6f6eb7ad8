"""Kernels that allocate nothing, and so need no reference counts.

The kernels here pass some seventy arrays around. Counting their references would take longer than the work
on a small problem, and would be most of the code to compile.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

import shopwright.engine.kernels  # noqa: F401  (stops the run's clock while numba compiles)

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def lean_kernel(function: _Function) -> _Function:
    return cast(_Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))


def inner_kernel(function: _Function) -> _Function:
    """One that only other kernels can call."""
    return cast(_Function, numba.extending.register_jitable(**_OPTIONS)(function))
