"""One run of a method on a problem, and what came of it."""

import dataclasses
import threading
from collections.abc import Callable

from shopwright._library import replanning
from shopwright._library.differences import differences
from shopwright._library.explaining import explain
from shopwright._library.fronts import with_front
from shopwright._library.options import Options
from shopwright._library.presenting import tidy, with_plan
from shopwright._library.problem import Problem
from shopwright.engine.choice import with_simpler
from shopwright.engine.progress import Progress
from shopwright.engine.run import Run
from shopwright.engine.search import Job
from shopwright.records.outcome import Outcome
from shopwright.tables.schema import Plan

_LEAST_EXPLAINING_SECONDS = 1.0


def solve_with(
    problem: Problem,
    options: Options,
    earlier: Plan | None = None,
    until: float | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Outcome:
    planner = problem._planner
    job = Job(planner, problem._model, options.time_limit, options.seed, options.tolerance(problem))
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
    return against_earlier(result, earlier, bool(job.locks))


def against_earlier(result: Outcome, earlier: Plan | None, is_locked: bool) -> Outcome:
    if earlier is None or result.plan is None:
        return result
    schema = result.problem._planner.schema
    return dataclasses.replace(
        result,
        plan=replanning.with_lock_marks(schema, result.plan, earlier),
        moved=differences(schema, earlier, result.plan),
        details=result.details | ({"locked": True} if is_locked else {}),
    )


def _result_of(run: Run, problem: Problem, options: Options, notices: list[str]) -> Outcome:
    standings = run.standings
    result = Outcome(
        problem,
        "infeasible" if standings.infeasible else "no_plan",
        bound=None if standings.bound is None or standings.infeasible else tidy(standings.bound),
        seconds=round(run.clock.elapsed, 3),
        notices=notices + run.notices,
        tolerance=standings.tolerance,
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
