"""Keeps solver processes warm for a few seconds, so that one solve after another starts at once."""

import atexit
import os
import threading
import time

from shopwright.engine.process import SolverProcess

_IDLE_SECONDS = 10.0
_WIND_DOWN_SECONDS = 1.0
_MOST_THREADS = 4  # by default; beyond this, more searches add little but memory

_lock = threading.Lock()
_resting: dict[SolverProcess, object] = {}  # each with a token for this spell of rest


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_threads() -> int:
    return min(cores(), _MOST_THREADS)


def acquire() -> SolverProcess:
    with _lock:
        for process in _resting:
            if process.idle.is_set() and process.alive:
                del _resting[process]
                return process
    return SolverProcess()


def release(process: SolverProcess) -> None:
    """Take back a process that has been told to stop. If it does not, it is killed."""
    process.inbox = None
    token = object()
    with _lock:
        _resting[process] = token
    threading.Thread(target=_retire, args=(process, token), daemon=True).start()


def warm(count: int) -> None:
    """Start processes now, to load while the caller reads its input."""
    for process in [acquire() for _ in range(count)]:
        release(process)


@atexit.register
def close() -> None:
    with _lock:
        processes = list(_resting)
        _resting.clear()
    for process in processes:
        process.kill()


def _retire(process: SolverProcess, token: object) -> None:
    # A compilation may finish: its result is cached for every later run.
    while not process.idle.wait(_WIND_DOWN_SECONDS) and process.compiling:
        pass
    if process.idle.is_set():
        rest_ends = time.monotonic() + _IDLE_SECONDS
        while _resting.get(process) is token and time.monotonic() < rest_ends:
            time.sleep(0.25)
    with _lock:
        if _resting.get(process) is not token:
            return
        del _resting[process]
    process.kill()


def _forget_after_fork() -> None:
    global _lock
    _lock = threading.Lock()
    _resting.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_after_fork)
