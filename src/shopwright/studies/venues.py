"""Where a study's solves and a simulation's runs take place: here, or on a Dask cluster."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol

from shopwright._library.options import Options
from shopwright.engine import pool
from shopwright.studies.scenario import solve_scenario
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Data, Plan, Row

_CONNECT_SECONDS, _CLOSE_SECONDS = 10, 2


class VenueLostError(Exception):
    """No further solve can run there."""


class Venue(Protocol):
    def seats(self) -> int:
        """How many solves can run at once just now. Raises VenueLostError, as `submit` may."""

    def submit(self, data: Data, options: Options, starts: list[Plan]) -> Future[Row]: ...

    def call(self, function: Callable[[Any], Any], argument: Any) -> Future[Any]: ...

    def close(self, stopped: bool) -> None: ...


class Here:
    """A thread a solve, which only waits on that solve's own processes."""

    def __init__(self, workers: int) -> None:
        self._workers, self._stop = workers, threading.Event()
        self._threads = ThreadPoolExecutor(workers)

    def seats(self) -> int:
        return self._workers

    def submit(self, data: Data, options: Options, starts: list[Plan]) -> Future[Row]:
        return self._threads.submit(solve_scenario, data, options, starts, self._stop)

    def call(self, function: Callable[[Any], Any], argument: Any) -> Future[Any]:
        """In the thread itself, for work that releases the interpreter."""
        return self._threads.submit(function, argument)

    def close(self, stopped: bool) -> None:
        self._stop.set()
        self._threads.shutdown(cancel_futures=True)
        if stopped:
            pool.close()


class Cluster:
    """Dask itself runs a lost worker's solves again elsewhere."""

    def __init__(self, address: str, workers: int | None) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('A cluster needs Dask. In the checkout, run: pip install ".[cluster]"') from None
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
        self._executor = self._client.get_executor(pure=False)
        self._address, self._workers = address, workers

    def seats(self) -> int:
        with self._talking():
            threads = sum(self._client.nthreads().values())
        return self._workers or max(1, threads)

    def submit(self, data: Data, options: Options, starts: list[Plan]) -> Future[Row]:
        with self._talking():
            return self._executor.submit(_Packed(solve_scenario, data, options, starts))

    def call(self, function: Callable[[Any], Any], argument: Any) -> Future[Any]:
        with self._talking():
            return self._executor.submit(_Packed(function, argument))

    def close(self, stopped: bool) -> None:
        with contextlib.suppress(VenueLostError), self._talking():
            self._executor.shutdown(wait=False)
        with contextlib.suppress(Exception):
            self._client.close(timeout=_CLOSE_SECONDS)

    @contextlib.contextmanager
    def _talking(self) -> Iterator[None]:
        """A dead scheduler shows as any of several errors, by how far Dask has got with reconnecting."""
        lost = VenueLostError(f"The connection to the Dask scheduler at {self._address} was lost.")
        if self._client.status != "running":
            raise lost
        try:
            yield
        except Exception as error:
            raise lost from error


class _Packed:
    """Hides the tables from Dask, which would search every row for tasks of its own."""

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._function, self._arguments = function, arguments

    def __call__(self) -> Any:
        return self._function(*self._arguments)
