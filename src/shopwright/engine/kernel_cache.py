"""numba's disk cache, made quicker to load and aware of the kernels that a kernel calls."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys


def cache_on_disk(dispatcher: Any) -> Any:
    """Should a later numba lack the methods refined here, its own cache serves."""
    dispatcher.enable_caching()
    if all(hasattr(FunctionCache, name) for name in ("_load_overload", "_index_key")):
        dispatcher._cache = _KernelCache(dispatcher.py_func)
    return dispatcher


class _KernelCache(FunctionCache):
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba would first load all that it needs to compile, which is half of a small solve's time."""
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except OSError:  # another process is replacing the file
            return None

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """numba watches only the kernel's own file, and would keep old copies of those that it calls."""
        files = sorted({Path(function.__code__.co_filename) for function in _called(self._function, set())})
        stamps = tuple(file.stat().st_mtime_ns for file in files if file.exists())
        return super()._index_key(signature, codegen), stamps


def _called(function: Any, seen: set[Any]) -> Iterator[Any]:
    for name in function.__code__.co_names:
        other = function.__globals__.get(name)
        if isinstance(other, Dispatcher) and other not in seen:
            seen.add(other)
            yield other.py_func
            yield from _called(other.py_func, seen)
