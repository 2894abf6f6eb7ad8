"""Processes that work for the server, are replaced when they die, and end when it does."""

import asyncio
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from shopwright.web.errors import RefusedError

Value = TypeVar("Value")


class WorkerDiedError(RefusedError):
    status = 503


class Workers:
    def __init__(self, count: int) -> None:
        self._count = count
        self._pool = self._new_pool()

    def warm(self) -> None:
        """Start one process ahead of the first request. The others start when they are needed."""
        self._pool.submit(_load)

    async def call(self, function: Callable[..., Value], *arguments: Any) -> Value:
        try:
            future = self._pool.submit(function, *arguments)
        except BrokenProcessPool:  # one died earlier, which is no fault of this call
            self._pool = self._new_pool()
            future = self._pool.submit(function, *arguments)
        try:
            return await asyncio.wrap_future(future)
        except BrokenProcessPool:
            raise WorkerDiedError("A worker process died, perhaps for lack of memory. Try again.") from None

    def close(self) -> None:
        # Before Python 3.14 there is no public way to end a worker that is busy.
        for process in list(self._pool._processes.values()):
            process.kill()
        self._pool.shutdown(cancel_futures=True)

    def _new_pool(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(self._count, multiprocessing.get_context("spawn"), _begin)


def _begin() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(0)  # solver processes in turn end with this one


def _load() -> None:
    from shopwright.web.work import catalogue, files, solving  # noqa: F401

    catalogue.planners()
