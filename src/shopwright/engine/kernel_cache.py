"""numba's disk cache, made quicker to load, harmless when it fails, and aware of all that a kernel reads."""

import contextlib
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np
from numba.core.caching import FunctionCache
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys

_CONSTANTS = (bool, int, float, str, np.generic, np.dtype, tuple)


def cache_on_disk(dispatcher: Any) -> Any:
    """Should a later numba lack the methods refined here, its own cache serves."""
    with contextlib.suppress(RuntimeError, OSError):  # nowhere to write: it compiles in memory
        dispatcher.enable_caching()
        if all(hasattr(FunctionCache, name) for name in ("_load_overload", "_index_key")):
            dispatcher._cache = _KernelCache(dispatcher.py_func)
    return dispatcher


class _KernelCache(FunctionCache):
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._function = function
        self._cache_file._source_stamp = _file_digest(function.__code__.co_filename)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba would first load all that it needs to compile, which is half of a small solve's time."""
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # a damaged file can fail to unpickle in any way
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(Exception):  # such as a full disk
            super().save_overload(signature, compiled)

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """numba watches only the kernel's own file, not the kernels and constants from others."""
        inputs = "\n".join(sorted(set(_inputs(self._function, set())))).encode()
        return super()._index_key(signature, codegen), hashlib.sha256(inputs).hexdigest()


def _inputs(function: Any, seen: set[Any]) -> Iterator[str]:
    yield _file_digest(function.__code__.co_filename)
    names = sorted(_names(function.__code__))
    modules = [vars(each) for name in names if isinstance(each := function.__globals__.get(name), ModuleType)]
    for name, value in (
        (name, scope.get(name)) for scope in (function.__globals__, *modules) for name in names
    ):
        if isinstance(value, Dispatcher) and value not in seen:
            seen.add(value)
            yield from _inputs(value.py_func, seen)
        elif isinstance(value, np.ndarray):
            yield f"{name} {value.dtype} {value.tolist()}"
        elif isinstance(value, _CONSTANTS):
            yield f"{name} {value!r}"
        elif isinstance(value, type) and issubclass(value, tuple):
            yield f"{name} {getattr(value, '_fields', ())}"


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(each) for each in code.co_consts if isinstance(each, CodeType)))


@cache
def _file_digest(name: str) -> str:
    """By content, since installing or checking out a file changes its date."""
    try:
        return hashlib.sha256(Path(name).read_bytes()).hexdigest()
    except OSError:
        return name
