"""One measured solve."""

import dataclasses
import threading
from dataclasses import dataclass

import psutil

import shopwright
from benchmarks.case import Case
from shopwright.engine import pool
from shopwright.engine.planner import Deferred, Method
from shopwright.engine.progress import Progress

_SAME = 1e-9


@dataclass(frozen=True)
class Measurement:
    case: str
    method: str
    time_limit: float
    status: str
    objective: float | None
    reference: float | None
    bound: float | None
    gap: float | None
    points: int
    reached: bool | None  # the reference value, or exactly the reference front
    first_plan: float | None
    to_reference: float | None
    seconds: float
    peak_mb: int  # this process and its solver processes together


def measure(
    case: Case,
    time_limit: float,
    method: str = "auto",
    threads: int | None = None,
    seed: int = 0,
    until_reference: bool = False,
    slack: float = _SAME,
) -> Measurement:
    """Times count from the call. A value may miss the reference by the fraction `slack`."""
    problem = shopwright.read(case.data)
    if method == "textbook":
        problem = _with_textbook(problem)
    sign, stop, marks = problem._goal.sign, threading.Event(), {}

    def reaches(value: float | None) -> bool:
        if value is None or case.reference is None:
            return False
        # References are printed to four decimals.
        return sign * (value - case.reference) <= max(slack * abs(case.reference), 5e-5 * (abs(value) > 1))

    def watch(progress: Progress) -> None:
        if progress.objective is not None or progress.points:
            marks.setdefault("first_plan", progress.seconds)
        if reaches(progress.objective):
            marks.setdefault("reference", progress.seconds)
            if until_reference:
                stop.set()

    with _PeakMemory() as memory:
        result = shopwright.solve(
            problem, time_limit, method=method, threads=threads, seed=seed, on_progress=watch, stop=stop
        )
    reached = None if case.reference is None else reaches(result.objective)
    if case.reference_front is not None:
        reached = _same_front(result.front or [], case.reference_front)
        marks |= {"reference": result.seconds} if reached else {}
    return Measurement(
        case.name,
        method,
        time_limit,
        result.status,
        None if result.front else result.objective,
        case.reference,
        result.bound,
        result.gap,
        len(result.front or []),
        reached,
        marks.get("first_plan"),
        marks.get("reference"),
        result.seconds,
        round(memory.peak / 1e6),
    )


def measure_cold(case: Case, time_limit: float, **options: object) -> Measurement:
    """With new solver processes, as a command has: their start counts, and nothing else is in memory."""
    pool.close()
    return measure(case, time_limit, **options)


def _with_textbook(problem: shopwright.Problem) -> shopwright.Problem:
    rival = Method(Deferred(f"benchmarks.{problem.kind}.textbook:solve"), "", most_workers=1)
    planner = dataclasses.replace(problem._planner, methods=problem._planner.methods | {"textbook": rival})
    return dataclasses.replace(problem, _planner=planner)


def _same_front(found: list[dict], reference: list[dict]) -> bool:
    names = sorted(reference[0])
    ours, theirs = (
        sorted([point[name] for name in names if name != "reliability"] for point in front)
        for front in (found, reference)
    )
    if ours != theirs or "reliability" not in names:
        return ours == theirs
    pairs = zip(
        *(sorted(front, key=lambda point: (point["cost"], point["weight"])) for front in (found, reference)),
        strict=True,
    )
    return all(abs(one["reliability"] - other["reliability"]) < 1e-13 for one, other in pairs)


class _PeakMemory:
    def __enter__(self) -> "_PeakMemory":
        self.peak, self._done = 0, threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()
        self._sample()

    def _watch(self) -> None:
        while not self._done.wait(0.25):
            self._sample()

    def _sample(self) -> None:
        me, total = psutil.Process(), 0
        for process in (me, *me.children(recursive=True)):
            try:
                total += process.memory_info().rss
            except psutil.Error:
                continue
        self.peak = max(self.peak, total)
