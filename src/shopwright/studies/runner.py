"""Solves many scenarios side by side, keeping each run as it ends."""

import dataclasses
import math
import os
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from pathlib import Path

from shopwright._library.options import Options
from shopwright.engine import pool
from shopwright.studies.scenario import Scenario, failure
from shopwright.studies.store import Store, digest
from shopwright.studies.venues import Cluster, Here, Venue, VenueLostError
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Plan, Row

_NEIGHBOURS = 3
_POLL_SECONDS = 0.2

OnRun = Callable[[Row, int, int], object]  # a finished run, how many are done, and how many there are


@dataclass(frozen=True)
class Logistics:
    workers: int | None = None
    scheduler: str | None = None
    store: str | os.PathLike[str] | None = None
    fresh: bool = False
    on_run: OnRun | None = None
    stop: threading.Event | None = None


def run_all(
    scenarios: list[Scenario], options: Options, logistics: Logistics
) -> tuple[list[Row | None], str | None]:
    """Each scenario's run, in order, with None for those not finished; and the cause, if it was no stop."""
    if logistics.workers is not None and logistics.workers < 1:
        raise InputError(f"The number of workers is {logistics.workers}: give 1 or more.")
    options = dataclasses.replace(options, threads=options.threads or 1)
    runner = _Runner(scenarios, options, logistics)
    venue: Venue
    if logistics.scheduler:
        venue = Cluster(logistics.scheduler, logistics.workers)
    else:
        venue = Here(logistics.workers or max(1, pool.cores() // (options.threads or 1)))
    cause = None
    try:
        runner.work(venue)
    except KeyboardInterrupt:
        pass
    except VenueLostError as lost:
        cause = str(lost)
    finally:
        venue.close(stopped=None in runner.runs)
    return runner.runs, cause


class _Runner:
    def __init__(self, scenarios: list[Scenario], options: Options, logistics: Logistics) -> None:
        self.runs: list[Row | None] = [None] * len(scenarios)
        self._scenarios, self._options, self._logistics = scenarios, options, logistics
        self._store = Store(None if logistics.store is None else Path(logistics.store))
        self._running: dict[Future[Row], str] = {}
        # Scenarios with the same data share one solve: by digest, each one's index and notices.
        self._waiting: dict[str, list[tuple[int, list[str]]]] = {}
        self._solved: dict[str, Row] = {}
        self._done = 0

    def work(self, venue: Venue) -> None:
        stop, begun = self._logistics.stop or threading.Event(), 0
        while self._done < len(self.runs) and not stop.is_set():
            if len(self._running) < venue.seats() and begun < len(self.runs):
                self._begin(begun, venue)
                begun += 1
                continue
            for future in wait(self._running, _POLL_SECONDS, FIRST_COMPLETED).done:
                self._end(future, venue)

    def _begin(self, index: int, venue: Venue) -> None:
        try:
            data, notices = self._scenarios[index].load()
        except InputError as error:
            self._record(index, failure(error), [])
            return
        key = digest(data, self._options)
        if key in self._solved:
            self._record(index, self._solved[key], notices)
        elif key in self._waiting:
            self._waiting[key].append((index, notices))
        elif not self._logistics.fresh and (kept := self._store.get(key)):
            self._record(index, kept | {"reused": True}, notices)
        else:
            self._waiting[key] = [(index, notices)]
            self._running[venue.submit(data, self._options, self._neighbours_plans(index))] = key

    def _end(self, future: Future[Row], venue: Venue) -> None:
        key = self._running.pop(future)
        try:
            run = future.result()
        except Exception as error:  # such as a scenario that kills one worker after another
            venue.seats()  # raises if the venue is at fault, and not the scenario
            run = failure(error)
        self._store.put(key, run)
        self._solved[key] = run
        for index, notices in self._waiting.pop(key):
            self._record(index, run, notices)

    def _record(self, index: int, run: Row, notices: list[str]) -> None:
        scenario = self._scenarios[index]
        notices = list(dict.fromkeys(notices + run["notices"]))
        self.runs[index] = run = run | {
            "name": scenario.name,
            "changes": scenario.changes,
            "notices": notices,
        }
        self._done += 1
        if self._logistics.on_run is not None:
            self._logistics.on_run(run, self._done, len(self.runs))

    def _neighbours_plans(self, index: int) -> list[Plan]:
        place = self._scenarios[index].place
        near = [
            (math.dist(place, scenario.place), at)
            for at, (scenario, run) in enumerate(zip(self._scenarios, self.runs, strict=True))
            if place is not None and scenario.place is not None and run is not None and run["plan"]
        ]
        return [run["plan"] for _, at in sorted(near)[:_NEIGHBOURS] if (run := self.runs[at])]
