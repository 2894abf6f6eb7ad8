"""Simulating a plan, on several workers here or on a cluster."""

import os
import pickle
import threading
import uuid
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, wait
from itertools import islice
from pathlib import Path

from shopwright._library.checking import PlanSource, read_plan
from shopwright._library.forecasting import ensure_simulable, forecast_of, simulator_of
from shopwright._library.problem import Problem, Source, read
from shopwright.engine import pool
from shopwright.records.forecast import Forecast
from shopwright.report import risk as told
from shopwright.risk.simulator import Batch, Digest, Simulator
from shopwright.risk.tally import Tally
from shopwright.studies.batch import path_of
from shopwright.studies.study import save_study
from shopwright.studies.venues import Cluster, Here, Venue, VenueLostError
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.mapping.form import MapSource
from shopwright.tables.schema import Plan

MOST_RUNS = 10_000_000
_POLL_SECONDS = 0.1
_BATCHES_A_TRIP = 8  # to a cluster, which must be sent the problem each time
_worker = threading.local()

OnRuns = Callable[[int, int], object]  # runs done and runs in all, with those that find the drivers


class Simulation(Forecast):
    """How a plan fares over many runs: `objective`, `on_time` and `drivers`, as in `simulate --json`."""

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save as .xlsx, .csv, .json, an .html report, or (with no suffix) a folder of CSV files."""
        path = Path(path)
        sheets = told.sheets(self)
        save_study(path, self._inputs, self.to_dict, lambda: sheets, self._page)

    def _page(self) -> str:
        from shopwright.report.page import forecast_page

        return forecast_page(self)


def simulate(
    problem: Source | Problem,
    plan: PlanSource,
    runs: int = 10_000,
    *,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    encoding: str | None = None,
    map: MapSource | None = None,
    on_progress: OnRuns | None = None,
    stop: threading.Event | None = None,
) -> Simulation:
    """Carry a valid plan out `runs` times, under the problem's `uncertainty` and breakdowns.

    The same seed gives the same figures on any number of `workers`, here or at a Dask `scheduler`, and gives
    every plan the same luck. Setting `stop`, like Ctrl-C, returns the runs done so far.
    """
    problem = read(problem, encoding=encoding, map=map)
    ensure_options(problem, runs, seed, workers)
    rows = read_plan(problem, plan, encoding)
    tally, cause = tally_of(problem, rows, runs, seed, workers, scheduler, on_progress, stop)
    simulation = Simulation(**vars(forecast_of(problem, tally)))
    simulation.notices[:0] = [*problem.notices, *filter(None, [cause])]
    simulation._inputs.extend(path for each in (problem, plan) if (path := path_of(each)))
    return simulation


def ensure_options(problem: Problem, runs: int, seed: int, workers: int | None) -> None:
    ensure_simulable(problem)
    rules = [
        (
            1 <= runs <= MOST_RUNS and runs == int(runs),
            f"The number of runs is {runs}: give 1 to {MOST_RUNS:,}.",
        ),
        (seed >= 0, f"The seed is {seed}: give 0 or more."),
        (workers is None or workers >= 1, f"The number of workers is {workers}: give 1 or more."),
    ]
    if faults := [Fault(message) for holds, message in rules if not holds]:
        raise InputError(faults)


def tally_of(
    problem: Problem,
    plan: Plan,
    runs: int,
    seed: int,
    workers: int | None = None,
    scheduler: str | None = None,
    on_progress: OnRuns | None = None,
    stop: threading.Event | None = None,
) -> tuple[Tally, str | None]:
    """With the cause of an early end that was no stop. The first batch runs here, so there is always one."""
    simulator = simulator_of(problem, plan, seed)
    tally, tell = Tally(simulator, int(runs)), on_progress or (lambda done, total: None)
    batches, stop = tally.batches(), stop or threading.Event()
    venue: Venue = Cluster(scheduler, workers) if scheduler else Here(workers or pool.default_threads())
    errand, size = _Errand(simulator, is_far=bool(scheduler)), _BATCHES_A_TRIP if scheduler else 1
    waiting = deque[tuple[list[Batch], Future[list[Digest]]]]()
    try:
        tally.add(first := next(batches), simulator(first))
        tell(tally.done, tally.total)
        while tally.done < tally.total and not stop.is_set():
            seats = venue.seats()
            while len(waiting) < 2 * seats and (trip := list(islice(batches, size))):
                waiting.append((trip, venue.call(errand, trip)))
            if wait([waiting[0][1]], _POLL_SECONDS).done:
                trip, future = waiting.popleft()
                if future.cancelled() or future.exception():
                    venue.seats()  # raises if the venue is at fault
                for batch, digest in zip(trip, future.result(), strict=True):
                    tally.add(batch, digest)
                tell(tally.done, tally.total)
    except KeyboardInterrupt:
        if not tally.runs:
            raise
    except VenueLostError as lost:
        return tally, str(lost)
    finally:
        venue.close(stopped=False)
    return tally, None


class _Errand:
    """Runs batches, with one simulator for each thread that it meets."""

    def __init__(self, simulator: Simulator, is_far: bool) -> None:
        self._token = uuid.uuid4()
        self._recipe = pickle.dumps(simulator.recipe) if is_far else simulator.recipe

    def __call__(self, batches: list[Batch]) -> list[Digest]:
        if getattr(_worker, "token", None) != self._token:
            recipe = pickle.loads(self._recipe) if isinstance(self._recipe, bytes) else self._recipe
            _worker.simulator, _worker.token = Simulator(*recipe), self._token
        return [_worker.simulator(batch) for batch in batches]
