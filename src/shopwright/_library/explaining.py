"""Says why no plan exists: by the planner's own account, or by naming the locks that cannot hold."""

import dataclasses
import threading
import time

from shopwright._library.options import Options
from shopwright._library.problem import Problem, changed
from shopwright._library.replanning import locks_of
from shopwright.engine.diagnosis import Diagnosis
from shopwright.engine.locks import Locks, describe_row
from shopwright.engine.progress import Progress
from shopwright.engine.run import Run
from shopwright.engine.search import Job
from shopwright.tables.schema import Plan, Row, Schema
from shopwright.tables.wording import show_number

_MOST_NAMED, _MOST_CAUSES = 20, 2
_UNEXPLAINED = "No plan keeps all the rules. Give a longer time limit to learn which change would help."
Lock = tuple[str, Row]


def explain(
    problem: Problem, job: Job, earlier: Plan | None, seconds: float, threads: int | None
) -> Diagnosis:
    """For a job that is proven infeasible. `earlier` is the plan that its locks came from."""
    trials = _Trials(problem, job, seconds, threads)
    diagnosis = _first_cause(trials, job, earlier)
    for _ in range(_MOST_CAUSES):
        if not diagnosis.changes or not (job.locks or problem._tables["limits"]):
            break
        cured = changed(problem, diagnosis.changes)
        job = dataclasses.replace(job, planner=cured._planner, model=cured._model, simpler=None)
        trials = _Trials(cured, job, trials.remaining, threads)
        if not trials.fails(job.locks, share=0.3):
            break
        further = _first_cause(trials, job, earlier)
        diagnosis = Diagnosis(diagnosis.reasons + further.reasons, diagnosis.changes + further.changes)
        if not further.changes:
            break
    return diagnosis


def _first_cause(trials: "_Trials", job: Job, earlier: Plan | None) -> Diagnosis:
    """The plain rules, the limits and the locks can each hide a fault of the others."""
    if earlier is None or not job.locks:
        return trials.advice(Locks(), share=0.8) or Diagnosis([_UNEXPLAINED])
    if not trials.fails(Locks(), share=0.3):
        reasons, advice = _lock_reasons(trials, job, earlier), trials.advice(job.locks, share=1)
        if advice is None or not advice.changes:
            return Diagnosis(reasons)
        return Diagnosis(
            [*reasons, "Or keep the locks, and change the data.", *advice.reasons], advice.changes
        )
    if (advice := trials.advice(job.locks, share=0.6)) and advice.changes:
        return advice
    return trials.advice(Locks(), share=0.6) or advice or Diagnosis([_UNEXPLAINED])


class _Trials:
    """Short solves under other locks, each ended by its first plan."""

    def __init__(self, problem: Problem, job: Job, seconds: float, threads: int | None) -> None:
        options = Options(threads=threads)
        self._job, self._method = dataclasses.replace(job, start=None), options.method_of(problem)
        self._workers, self._deadline = options.workers(self._method), time.monotonic() + seconds

    @property
    def remaining(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    def advice(self, locks: Locks, share: float) -> Diagnosis | None:
        """The planner's own account, with changes that give a plan under these locks."""
        hint = self._job.hint if locks else None
        job = dataclasses.replace(self._job, time_limit=self.remaining * share, hint=hint, locks=locks)
        return self._finished(Run(job, job.planner.explain, 1)).returned

    def fails(self, locks: Locks, share: float = 0.2) -> bool:
        """True only with a proof, so that whatever is named really cannot hold."""
        if self.remaining <= 0:
            return False
        found = threading.Event()

        def watch(progress: Progress) -> None:
            if progress.objective is not None or progress.points:
                found.set()

        job = dataclasses.replace(self._job, time_limit=self.remaining * share, locks=locks)
        return self._finished(Run(job, self._method.run, self._workers, watch, found)).standings.infeasible

    def _finished(self, run: Run) -> Run:
        run.finish()
        self._deadline = 0.0 if run.interrupted else self._deadline + run.clock.paused_seconds
        return run


def _lock_reasons(trials: _Trials, job: Job, earlier: Plan) -> list[str]:
    schema, until = job.planner.schema, job.locks.until
    kept = [(table, row) for table, rows in job.locks.rows.items() for row in rows]
    reasons = []
    if until is not None:
        reasons.append(f"No plan is the same as the starting plan before {show_number(until)}.")
        if (latest := _latest_freeze(trials, job, earlier, until)) is not None:
            reasons.append(f"Freeze only until {show_number(latest)}: the first conflict lies there.")
    conflicts = 0
    while kept and ((until is None and not conflicts) or trials.fails(_as_locks(kept))):
        culprits = _fewest_that_fail(trials, kept)
        reasons += _conflict(schema, culprits)
        kept, conflicts = [lock for lock in kept if lock not in culprits], conflicts + 1
    return reasons


def _conflict(schema: Schema, culprits: list[Lock]) -> list[str]:
    alone = "This kept row cannot hold; unlock or change it:"
    more = [f"... and {len(culprits) - _MOST_NAMED:,} more"] * (len(culprits) > _MOST_NAMED)
    return [
        alone if len(culprits) == 1 else "These kept rows cannot all hold; free at least one:",
        *(describe_row(schema.plan_table(table), row) for table, row in culprits[:_MOST_NAMED]),
        *more,
    ]


def _latest_freeze(trials: _Trials, job: Job, earlier: Plan, until: float) -> float | None:
    schema = job.planner.schema
    clocks = {table.time(row) for table in schema.plan if table.clock for row in earlier.get(table.name, [])}
    candidates = sorted(clock for clock in clocks if clock < until)
    holds, fails = -1, len(candidates)
    while fails - holds > 1:
        middle = (holds + fails) // 2
        if trials.fails(locks_of(schema, earlier, candidates[middle])):
            fails = middle
        else:
            holds = middle
    return candidates[holds] if holds >= 0 and trials.remaining > 0 else None


def _fewest_that_fail(trials: _Trials, locks: list[Lock]) -> list[Lock]:
    """Drops ever smaller runs of locks for as long as the rest still fail."""
    size = len(locks)
    while size > 1:
        size, first = (size + 1) // 2, 0
        while first < len(locks):
            rest = locks[:first] + locks[first + size :]
            if rest and trials.fails(_as_locks(rest)):
                locks = rest
            else:
                first += size
    return locks


def _as_locks(locks: list[Lock]) -> Locks:
    rows: Plan = {}
    for table, row in locks:
        rows.setdefault(table, []).append(row)
    return Locks(rows)
