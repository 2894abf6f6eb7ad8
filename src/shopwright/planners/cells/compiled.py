"""Decorators for kernels that allocate nothing.

They need not count references to their many arrays, which is most of the time that such kernels
otherwise take to run and to compile.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from shopwright.engine import kernels  # noqa: F401  (importing it keeps compiling off the run's clock)

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def outer_kernel(function: _Function) -> _Function:
    """Called from Python, and cached on disk with all that it calls."""
    return cast(_Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))


def inner_kernel(function: _Function) -> _Function:
    """Called only by other kernels."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))
