"""Takes queued runs one at a time, since each solve uses several cores. The queue itself is on disk."""

import asyncio
import logging

from shopwright.web.errors import MissingError
from shopwright.web.store import Store
from shopwright.web.work import solving
from shopwright.web.workers import WorkerDiedError, Workers

_CLOSING_SECONDS = 3.0
_RETRY_SECONDS = 5.0

_log = logging.getLogger("shopwright.web")


class Queue:
    def __init__(self, store: Store, most_waiting: int) -> None:
        self.most_waiting = most_waiting
        self._store = store
        self._runner = Workers(1)
        self._news = asyncio.Event()
        self._closing = False

    async def __aenter__(self) -> "Queue":
        await self._interrupt(None)  # what an earlier server left unfinished
        self._runner.warm()
        self._task = asyncio.create_task(self._serve())
        return self

    async def __aexit__(self, *_: object) -> None:
        self._closing = True
        self.wake()
        await self._interrupt(None)
        await asyncio.wait([self._task], timeout=_CLOSING_SECONDS)
        self._task.cancel()
        self._runner.close()

    def wake(self) -> None:
        self._news.set()

    async def _serve(self) -> None:
        while not self._closing:
            self._news.clear()
            try:
                number = await asyncio.to_thread(self._store.runs.begin_next)
                await (self._news.wait() if number is None else self._run(number))
            except Exception:  # such as a full disk, which must not end the queue for good
                _log.exception("The queue cannot go on just now.")
                await asyncio.sleep(_RETRY_SECONDS)

    async def _run(self, number: int) -> None:
        runs = self._store.runs
        try:
            await self._runner.call(solving.perform, self._store, number)
        except MissingError:  # deleted just as it began
            pass
        except WorkerDiedError:
            await self._interrupt(number)
        except Exception as error:
            _log.exception("Run %d failed.", number)
            await asyncio.to_thread(
                runs.change, number, {"state": "failed", "outcome": f"The run failed: {error}"}
            )
        else:
            await asyncio.to_thread(runs.move, number, running="finished", stopping="finished")

    async def _interrupt(self, number: int | None) -> None:
        await asyncio.to_thread(self._store.runs.move, number, running="interrupted", stopping="interrupted")
