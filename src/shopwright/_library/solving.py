"""Solving a problem."""

import dataclasses
import threading
import time
from collections.abc import Callable

from shopwright._library import replanning
from shopwright._library.alternatives import reserved_seconds, with_alternatives
from shopwright._library.checking import PlanSource
from shopwright._library.options import Options
from shopwright._library.problem import Problem, Source, read
from shopwright._library.result import Result
from shopwright._library.running import solve_with
from shopwright.engine.locks import Earlier
from shopwright.engine.planner import Deferred
from shopwright.engine.progress import Progress
from shopwright.tables.faults import InputError

_SOLVE_ROBUSTLY = Deferred("shopwright._library.robust:solve_robustly")


def solve(
    problem: Source | Problem,
    time_limit: float = 60.0,
    *,
    gap: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    method: str = "auto",
    start: PlanSource | Earlier | None = None,
    freeze_until: float | str | None = None,
    alternatives: bool = False,
    robust: bool = False,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find the best plan that `time_limit` seconds allow, or one proven to be within `gap` of the best.

    The result is never worse than a feasible `start`. Rows of `start` marked `locked` are kept, and so
    is all that it has before `freeze_until`. With `alternatives`, a share of the time goes to pricing
    the planner's standard what-ifs. Setting `stop`, like Ctrl-C, returns the best plan so far.

    With `robust`, the best plan is the one with the least mean cost under the problem's uncertainty.
    """
    began = time.monotonic()
    options = Options(time_limit, gap, threads, seed, method)
    problem = read(problem)
    if freeze_until is not None and start is None:
        raise InputError("Freezing needs a plan to start from.")
    earlier = None if start is None else replanning.carried_over(problem, start, freeze_until)
    alternatives &= not robust  # they are priced on the estimates
    variants = problem._planner.alternatives(problem._model) if alternatives else []
    seconds = time_limit - (time.monotonic() - began) - reserved_seconds(time_limit, len(variants))
    main = dataclasses.replace(options, time_limit=max(seconds, 0.01))
    plan, until = (earlier.plan, earlier.until) if earlier else (None, None)
    result = (_SOLVE_ROBUSTLY if robust else solve_with)(problem, main, plan, until, on_progress, stop)
    if earlier is not None:
        known = len(problem.notices)
        result.notices[known:known] = earlier.notices
    if problem._uncertain and not robust:
        result.notices.append(_takes_estimates(problem))
    if alternatives:
        left = 0.0 if stop is not None and stop.is_set() else time_limit - result.seconds
        result = with_alternatives(result, variants, left, options, stop)
    return Result(**vars(result))


def _takes_estimates(problem: Problem) -> str:
    given = ["the table uncertainty"] * bool(problem._tables["uncertainty"])
    given += ["mtbf and mttr"] * any(source.distribution is None for source in problem._uncertain)
    risk = problem._planner.risk
    robust = ", and solve --robust finds one that does" if risk and risk.robust else ""
    return f"A plain solve ignores {', '.join(given)}. Use simulate to see whether the plan holds{robust}."
