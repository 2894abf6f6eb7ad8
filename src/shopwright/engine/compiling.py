"""Notices when numba compiles, so that a run can stop its clock meanwhile."""

from collections.abc import Callable
from typing import Any

# Called with True when compiling starts and False when it ends. Loading from the cache does not count.
listeners: list[Callable[[bool], None]] = []


def watch_numba() -> None:
    from numba.core import event

    class Watcher(event.Listener):
        depth = 0  # a kernel compiles the kernels it calls

        def on_start(self, _: Any) -> None:
            self.depth += 1
            if self.depth == 1:
                _tell(True)

        def on_end(self, _: Any) -> None:
            self.depth -= 1
            if self.depth == 0:
                _tell(False)

    event.register("numba:compile", Watcher())


def _tell(busy: bool) -> None:
    for listener in listeners:
        listener(busy)
