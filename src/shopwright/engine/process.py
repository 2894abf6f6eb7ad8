"""The parent's handle on one solver process."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from typing import Any

from shopwright.tables.collector import collector_paused

Inbox = queue.SimpleQueue[tuple["SolverProcess", tuple[Any, ...]]]

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def strict() -> bool:
    """Whether a method's faults are raised, for developers, rather than told as notices."""
    return bool(os.environ.get("SHOPWRIGHT_STRICT"))


class SolverProcess:
    """Threads serve both pipes, so that a stuck process can never block its parent."""

    def __init__(self) -> None:
        self.inbox: Inbox | None = None
        self.compiling = self._has_died = False
        self.idle = threading.Event()
        self.idle.set()
        self._outbox: queue.SimpleQueue[tuple[Any, ...] | None] = queue.SimpleQueue()
        self._popen = subprocess.Popen(
            [sys.executable, "-P", "-m", "shopwright.engine.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if strict() else subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            **_out_of_reach_of_ctrl_c(),
        )
        threading.Thread(target=self._read, daemon=True).start()
        threading.Thread(target=self._write, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._popen.poll() is None

    def begin(self, inbox: Inbox, *job: Any) -> None:
        self.inbox = inbox
        self.idle.clear()
        self.send("job", list(sys.path), *job)
        if self._has_died:  # before there was anyone to tell
            self._deliver(("died",))

    def send(self, *message: Any) -> None:
        self._outbox.put(message)

    def kill(self) -> None:
        self._popen.kill()
        self._popen.wait()
        self._outbox.put(None)

    def _write(self) -> None:
        assert self._popen.stdin is not None
        with contextlib.suppress(OSError), self._popen.stdin as pipe:
            while (message := self._outbox.get()) is not None:
                pickle.dump(message, pipe)
                pipe.flush()

    def _read(self) -> None:
        assert self._popen.stdout is not None
        with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), self._popen.stdout as pipe:
            while True:
                packed = pickle.load(pipe)
                with collector_paused():
                    message = pickle.loads(packed)
                self._deliver(message)
        self.kill()
        self._has_died = True
        self._deliver(("died",))

    def _deliver(self, message: tuple[Any, ...]) -> None:
        inbox = self.inbox  # read first: once idle, the process may pass to another run
        if message[0] == "compiling":
            self.compiling = message[1]
        elif message[0] in ("done", "died"):
            self.compiling = False
            self.idle.set()
        if inbox is not None:
            inbox.put((self, message))


def _out_of_reach_of_ctrl_c() -> dict[str, Any]:
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"process_group": 0}
