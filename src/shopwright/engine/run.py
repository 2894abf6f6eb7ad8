"""Coordinates the solver processes of one run: relays plans and bounds, and keeps the time."""

import dataclasses
import pickle
import queue
import threading
from collections.abc import Callable
from typing import Any

from shopwright.engine import pool
from shopwright.engine.clock import Clock
from shopwright.engine.goal import PROOF_GAP
from shopwright.engine.planner import Deferred
from shopwright.engine.process import Inbox, SolverProcess, strict
from shopwright.engine.progress import Progress
from shopwright.engine.search import Job
from shopwright.engine.standings import Entry, Standings

_POLL_SECONDS = 0.05
_FIRST_PLAN_SECONDS = 1.0  # however short the limit, a run waits this long for its first plan
_LAST_WORD_SECONDS = 0.5  # for plans found as time ran out
_HISTORY_SECONDS = 0.1


class Run:
    """Call `finish` once, then read `standings`, `history`, `notices` and `returned`."""

    def __init__(
        self,
        job: Job,
        function: Deferred,
        workers: int,
        on_progress: Callable[[Progress], object] | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        self.standings = Standings(job.planner.goal(job.model), job.gap)
        self.clock = Clock()
        self.history: list[tuple[float, float | None, float | None]] = []
        self.notices: list[str] = []
        self.returned: Any = None  # by the lead
        self.interrupted = False
        self._time_limit = job.time_limit
        self._job = dataclasses.replace(job, time_limit=max(job.time_limit, _FIRST_PLAN_SECONDS))
        self._function, self._workers = function, workers
        self._on_progress, self._stop = on_progress, stop or threading.Event()
        self._inbox: Inbox = queue.SimpleQueue()
        self._working: dict[SolverProcess, int] = {}
        self._restarted: set[int] = set()
        self._lead_follows = False

    def finish(self) -> "Run":
        try:
            self._begin()
            while self._working and not self._is_over():
                self._take_message()
                self._tell_progress()
            self._hear_last_words()
        except KeyboardInterrupt:
            self.interrupted = True
        finally:
            self._dismiss_workers()
        if self.standings.bound_is_false:
            self._fault("a bound was beaten by a checked plan and is not shown")
        if self.standings.claims_infeasible and self.standings.has_plan:
            self._fault("a solver called the problem infeasible although a checked plan exists")
        return self

    def _begin(self) -> None:
        job = self._job
        if job.start is not None:
            entry = Entry(job.planner.check(job.model, job.start), pickle.dumps(job.start))
            self.standings.add_plan(entry, from_lead=True)
            self._record()
        packed = pickle.dumps(job)
        for index in range(self._workers):
            self._employ(index, packed)

    def _employ(self, index: int, packed_job: bytes) -> None:
        process = pool.acquire()
        self._working[process] = index
        process.begin(self._inbox, self._function, packed_job, index, self._workers)
        self._sync_clocks()

    def _is_over(self) -> bool:
        limit = self._time_limit if self.standings.has_plan else self._job.time_limit
        return self._stop.is_set() or self.clock.elapsed >= limit or self._is_settled()

    def _is_settled(self) -> bool:
        standings = self.standings
        if standings.infeasible or standings.front_complete:
            return True
        if not standings.proven:
            return False
        if 0 not in self._working.values():
            return True
        if standings.goal.ties_matter:
            return False
        return standings.lead_has_proven_plan or self._lead_follows or standings.tolerance > PROOF_GAP

    def _hear_last_words(self) -> None:
        self._broadcast("stop")
        settled = self._is_settled()
        # A settled run waits only for what its lead has to add, such as the history of its bounds.
        awaited = {0} if settled else set(range(self._workers))
        waiting = Clock()
        while waiting.elapsed < _LAST_WORD_SECONDS and any(
            index in awaited and not process.compiling for process, index in self._working.items()
        ):
            self._take_message(last_words=True, plans_count=not settled)
        self._tell_progress()

    def _dismiss_workers(self) -> None:
        self._broadcast("stop")
        for process in self._working:
            pool.release(process)
        if self.interrupted or self._restarted:
            pool.close()

    def _take_message(self, last_words: bool = False, plans_count: bool = True) -> None:
        try:
            process, (kind, *content) = self._inbox.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            return
        if process not in self._working:
            return
        match kind:
            case "plan" if plans_count:
                self._take_plan(process, Entry(*content))
            case "bound" if self.standings.add_bound(*content):
                self._broadcast("bound", *content)
                self._record()
            case "front" if plans_count:
                self.standings.add_points(*content)
            case "infeasible":
                self.standings.claims_infeasible = True
            case "detail":
                self.standings.details[content[0]] = content[1]
            case "follows":
                self._lead_follows = True
            case "compiling" if not last_words:
                self._sync_clocks()
            case "fault":
                self._fault(*content)
            case "relay":
                self._broadcast("relay", *content)
            case "notice":
                self._notice(*content)
            case "done":
                self._take_return(process, *content)
            case "died":
                self._replace(process, restart=not last_words)

    def _take_plan(self, process: SolverProcess, entry: Entry) -> None:
        if self.standings.add_plan(entry, from_lead=self._working[process] == 0):
            for other in self._working.keys() - {process}:
                other.send("plan", entry.verdict, entry.packed)
            self._record()

    def _take_return(self, process: SolverProcess, value: Any) -> None:
        if self._working.pop(process) == 0:
            self.returned = value
        pool.release(process)

    def _replace(self, process: SolverProcess, restart: bool) -> None:
        """Start a dead process's work again, once, from the best plan."""
        index = self._working.pop(process)
        self._notice("A solver process died, perhaps for lack of memory. No plan that it had found is lost.")
        if restart and index not in self._restarted:
            best = self.standings.best
            self._employ(
                index, pickle.dumps(dataclasses.replace(self._job, start=best.plan if best else None))
            )
        self._restarted.add(index)
        self._sync_clocks()

    def _sync_clocks(self) -> None:
        self.clock.pause(any(process.compiling for process in self._working))
        self._broadcast("clock", max(0.0, self._job.time_limit - self.clock.elapsed), self.clock.paused)

    def _broadcast(self, *message: Any) -> None:
        for process in self._working:
            process.send(*message)

    def _record(self) -> None:
        now = round(self.clock.elapsed, 3)
        moment = (now, self.standings.objective, self.standings.bound)
        crowded = len(self.history) > 2 and now - self.history[-2][0] < _HISTORY_SECONDS
        self.history[len(self.history) - crowded :] = [moment]

    def _tell_progress(self) -> None:
        if self._on_progress is None:
            return
        standings = self.standings
        best, front = standings.best, standings.front
        self._on_progress(
            Progress(
                self.clock.elapsed,
                standings.objective,
                standings.bound,
                len(front),
                self.clock.paused,
                lambda: front[0][1] if front else best.plan if best else None,
            )
        )

    def _fault(self, what: str, trace: str = "") -> None:
        if strict():
            raise RuntimeError(f"{what}\n{trace}")
        self._notice(f"During the search, {what}. The result is checked as always, but may be less good.")

    def _notice(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)
