"""Solving a problem."""

import dataclasses
import threading
import time
from collections.abc import Callable

from shopwright._library import replanning
from shopwright._library.checking import PlanSource
from shopwright._library.differences import differences
from shopwright._library.explaining import explain
from shopwright._library.fronts import with_front
from shopwright._library.options import Options
from shopwright._library.presenting import tidy, with_plan
from shopwright._library.problem import Problem, Source, read
from shopwright._library.result import Result
from shopwright.engine.choice import with_simpler
from shopwright.engine.progress import Progress
from shopwright.engine.run import Run
from shopwright.engine.search import Job
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Plan

_LEAST_EXPLAINING_SECONDS = 1.0


def solve(
    problem: Source | Problem,
    time_limit: float = 60.0,
    *,
    gap: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    method: str = "auto",
    start: PlanSource | replanning.Start | None = None,
    freeze_until: float | str | None = None,
    alternatives: bool = False,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find the best plan that `time_limit` seconds allow, or one proven to be within `gap` of the best.

    The result is never worse than a feasible `start`. Rows of `start` marked `locked` are kept, and so
    is all that it has before `freeze_until`. With `alternatives`, a share of the time goes to pricing
    the planner's standard what-ifs. Setting `stop`, like Ctrl-C, returns the best plan so far.
    """
    from shopwright._library.alternatives import reserved_seconds, with_alternatives

    began = time.monotonic()
    options = Options(time_limit, gap, threads, seed, method)
    problem = read(problem)
    if freeze_until is not None and start is None:
        raise InputError("Freezing needs a plan to start from.")
    earlier = None if start is None else replanning.read_start(problem, start)
    until = None if freeze_until is None else replanning.freeze_point(problem, freeze_until)
    variants = problem._planner.alternatives(problem._model) if alternatives else []
    seconds = time_limit - (time.monotonic() - began) - reserved_seconds(time_limit, len(variants))
    main = dataclasses.replace(options, time_limit=max(seconds, 0.01))
    result = solve_with(problem, main, earlier.plan if earlier else None, until, on_progress, stop)
    if earlier is not None:
        known = len(problem.notices)
        result.notices[known:known] = earlier.notices
    if alternatives:
        left = 0.0 if stop is not None and stop.is_set() else time_limit - result.seconds
        result = with_alternatives(result, variants, left, options, stop)
    return result


def solve_with(
    problem: Problem,
    options: Options,
    earlier: Plan | None = None,
    until: float | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    planner = problem._planner
    job = Job(planner, problem._model, options.time_limit, options.seed, options.tolerance)
    notices = problem.notices
    if earlier is not None:
        job, misfits = replanning.starting_from(job, earlier, until)
        notices += misfits
    method = options.method_of(problem)
    job = with_simpler(job, problem._tables) if method is planner.general else job
    run = Run(job, method.run, options.workers(method), on_progress, stop).finish()
    result = _result_of(run, problem, options, notices)
    if result.status == "infeasible":
        seconds = max(options.time_limit - result.seconds, _LEAST_EXPLAINING_SECONDS)
        diagnosis = explain(problem, job, earlier, seconds, options.threads)
        return dataclasses.replace(result, explanation=dataclasses.asdict(diagnosis))
    if earlier is not None and result.plan is not None:
        return dataclasses.replace(
            result,
            plan=replanning.with_lock_marks(planner.schema, result.plan, earlier),
            moved=differences(planner.schema, earlier, result.plan),
            details=result.details | ({"locked": True} if job.locks else {}),
        )
    return result


def _result_of(run: Run, problem: Problem, options: Options, notices: list[str]) -> Result:
    standings = run.standings
    result = Result(
        problem,
        "infeasible" if standings.infeasible else "no_plan",
        bound=None if standings.bound is None or standings.infeasible else tidy(standings.bound),
        seconds=round(run.clock.elapsed, 3),
        notices=notices + run.notices,
        tolerance=options.tolerance,
        method=options.method,
        seed=options.seed,
        interrupted=run.interrupted,
        history=[list(moment) for moment in run.history],
        details=standings.details,
    )
    if not standings.has_plan:
        return result
    result = dataclasses.replace(result, status="optimal" if standings.proven else "feasible")
    winner = standings.winner()
    if standings.front or winner is None:
        return with_front(result, standings.front)
    return with_plan(result, winner.plan, winner.verdict)
