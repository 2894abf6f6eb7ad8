"""Keeps a running solve's progress and best plan on disk, and hears when it should stop."""

import contextlib
import sqlite3
import threading
import time

from shopwright._library.problem import Problem
from shopwright._library.result import Result
from shopwright.engine.progress import Progress
from shopwright.report import summary
from shopwright.report.charts.history import history_chart
from shopwright.tables.schema import Row
from shopwright.web.store import Runs
from shopwright.web.work.results import in_brief
from shopwright.web.work.views import figures

_TICK_SECONDS = 0.25
_SILENT_SECONDS = 1.0  # the search reports many times a second, so by then it is over
_MOST_MOMENTS = 300


class Watch:
    """A thread of its own, so that a slow disk never holds up the search."""

    def __init__(self, runs: Runs, number: int) -> None:
        self.stop = threading.Event()
        self._runs, self._number = runs, number
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> None:
        self._thread.start()

    def __exit__(self, *_: object) -> None:
        self._over.set()
        self._thread.join()

    def _watch(self) -> None:
        while not self._over.wait(_TICK_SECONDS):
            with contextlib.suppress(sqlite3.OperationalError):  # a full disk must not make it deaf
                if not self._runs.is_running(self._number):
                    self.stop.set()
                self._tick()

    def _tick(self) -> None:
        raise NotImplementedError


class SolveWatch(Watch):
    def __init__(self, runs: Runs, number: int, problem: Problem, time_limit: float) -> None:
        super().__init__(runs, number)
        self._problem, self._time_limit = problem, time_limit
        self._latest: tuple[Progress, float] | None = None
        self._history: list[list[float | None]] = []
        self._kept: tuple[float | None, int] = (None, 0)

    def hear(self, progress: Progress) -> None:
        self._latest = (progress, time.monotonic())

    def _tick(self) -> None:
        if self._latest is None:
            return
        now, heard = self._latest
        self._record(now)
        standing = Result(
            self._problem, "feasible", now.objective, now.bound, now.seconds, history=self._history
        )
        documents = {"progress": self._progress(now, standing, time.monotonic() - heard)}
        fields: Row = {}
        if (now.objective, now.points) != self._kept and (plan := now.plan) is not None:
            self._kept = (now.objective, now.points)
            documents["best"] = {"plan": plan, "history": self._history}
            fields = {"status": "feasible"} if now.points else in_brief(standing)
        self._runs.change(self._number, fields, documents)

    def _record(self, now: Progress) -> None:
        if [now.objective, now.bound] != (self._history[-1][1:] if self._history else [None, None]):
            if len(self._history) >= _MOST_MOMENTS:
                self._history = self._history[::2]
            self._history.append([round(now.seconds, 3), now.objective, now.bound])

    def _progress(self, now: Progress, standing: Result, silence: float) -> Row:
        finishing = silence > _SILENT_SECONDS
        is_front = bool(self._problem._goal.front)
        shown = summary.key_figures(standing)
        if is_front:
            shown = [("Points on the front", f"{now.points:,}"), shown[-1]]
        return {
            "phase": "finishing" if finishing else "compiling" if now.compiling else "searching",
            "share": min(1.0, (now.seconds + silence * finishing) / self._time_limit),
            "figures": figures(shown),
            "chart": history_chart(standing).to_json() if self._history and not is_front else None,
        } | {name: getattr(now, name) for name in ("seconds", "objective", "bound", "gap", "points")}


class SweepWatch(Watch):
    def __init__(self, runs: Runs, number: int) -> None:
        super().__init__(runs, number)
        self._began = time.monotonic()
        self._finished: list[Row] = []
        self._total = 0

    def hear(self, run: Row, done: int, total: int) -> None:
        self._finished.append({name: run[name] for name in ("name", "status", "objective", "bound", "gap")})
        self._total = total
        self._runs.change(self._number, {}, {"best": self._finished})

    def _tick(self) -> None:
        done, seconds = len(self._finished), time.monotonic() - self._began
        solved = f"{done:,} of {self._total:,}" if done else "0"
        progress = {
            "phase": "searching",
            "share": done / (self._total or 1),
            "seconds": seconds,
            "figures": figures([("Solved", solved), ("Time", f"{seconds:.1f} s")]),
        }
        self._runs.change(self._number, {}, {"progress": progress})
