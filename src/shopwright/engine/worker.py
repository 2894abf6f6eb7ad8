"""The main program of a solver process: runs one job after another until its parent goes away.

It is started as a module, not through multiprocessing, so the user's script is never imported again.
"""

import gc
import importlib
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from functools import partial
from typing import Any, BinaryIO

from shopwright.engine import compiling
from shopwright.engine.planner import Deferred
from shopwright.engine.search import Search

_OBJECTS_A_COLLECTION = 200_000  # at Python's 700, collecting takes a fifth of the start and of a large front


class _Worker:
    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO) -> None:
        self._incoming, self._outgoing = incoming, outgoing
        self._jobs: queue.SimpleQueue[tuple[Deferred, Any, Search]] = queue.SimpleQueue()
        self._search: Search | None = None
        self._sending = threading.Lock()

    def serve(self) -> None:
        compiling.listeners.append(partial(self._send, "compiling"))
        threading.Thread(target=self._listen, daemon=True).start()
        importlib.import_module("numpy")  # every method needs it, and the parent may still be reading
        while True:
            self._work(*self._jobs.get())

    def _work(self, function: Deferred, model: Any, search: Search) -> None:
        try:
            self._send("done", function(model, search))
        except Exception as error:
            self._report(error)

    def _listen(self) -> None:
        while True:
            try:
                kind, *content = pickle.load(self._incoming)
            except (EOFError, OSError, pickle.UnpicklingError):
                os._exit(0)
            if kind == "job":
                self._accept(*content)
            elif self._search is not None:
                self._search.hear(kind, *content)

    def _accept(self, path: list[str], function: Deferred, packed: bytes, index: int, count: int) -> None:
        sys.path[:] = path
        try:
            job = pickle.loads(packed)
            self._search = Search(job, index, count, self._send)
        except Exception as error:
            self._report(error)
        else:
            self._jobs.put((function, job.model, self._search))

    def _report(self, error: Exception) -> None:
        what = "ran out of memory" if isinstance(error, MemoryError) else f"failed ({error!r})"
        self._send("fault", f"a solver process {what}", traceback.format_exc())
        self._send("done", None)

    def _send(self, *message: Any) -> None:
        packed = pickle.dumps(pickle.dumps(message))  # so that the parent can wait first, and unpack apart
        with self._sending:
            try:
                self._outgoing.write(packed)
                self._outgoing.flush()
            except OSError:
                os._exit(0)


def _main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever a library prints must not reach the pipe.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    _Worker(incoming, outgoing).serve()


if __name__ == "__main__":
    _main()
