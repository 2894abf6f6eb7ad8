"""`solve --robust`: a plain solve, a search on one set of draws, and both plans on fresh ones."""

import dataclasses
import threading
from collections.abc import Callable
from functools import partial

from shopwright._library import replanning
from shopwright._library.checking import read_plan
from shopwright._library.forecasting import NOTHING_UNCERTAIN, forecast_of, paired_change, simulator_of
from shopwright._library.options import Options
from shopwright._library.presenting import tidy, with_plan
from shopwright._library.problem import Problem
from shopwright._library.running import against_earlier, solve_with
from shopwright.engine import pool
from shopwright.engine.clock import Clock
from shopwright.engine.locks import Locks
from shopwright.engine.planner import Deferred
from shopwright.engine.progress import Progress
from shopwright.engine.run import Run
from shopwright.engine.search import Job
from shopwright.records.outcome import Outcome
from shopwright.risk.draws import CHOOSING, Draws
from shopwright.risk.execution import Trial
from shopwright.risk.judging import judging_by_mean
from shopwright.risk.simulator import Batch, Simulator
from shopwright.risk.tally import Tally
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Plan, Row

_PLAIN_SHARE = 1 / 3
_FEWEST_RUNS, _MOST_CHOOSING_RUNS, _MOST_FRESH_RUNS = 64, 1_000, 10_000
_FRESH_BLOCKS = 10


def solve_robustly(
    problem: Problem,
    options: Options,
    earlier: Plan | None,
    until: float | None,
    on_progress: Callable[[Progress], object] | None,
    stop: threading.Event | None,
) -> Outcome:
    method = robust_method(problem)
    plain = _plain(problem, options, earlier, until, on_progress, stop)
    if plain.plan is None:
        return plain
    locks = Locks() if earlier is None else replanning.locks_of(problem._planner.schema, earlier, until)
    start = _simplified(problem, replanning.unmarked(read_plan(problem, plain)), locks)
    simulator = simulator_of(problem, start, options.seed)
    simulator(Batch(0, 1))  # whatever it compiles is outside the time limit
    clock = Clock()
    base = _fresh(simulator)
    spent, plan, run = plain.seconds + clock.elapsed, start, None
    if problem._uncertain and not plain.interrupted and not (stop and stop.is_set()):
        runs = min(_MOST_CHOOSING_RUNS, max(_FEWEST_RUNS, simulator.execution.block))
        trial = Trial(problem._planner, Draws(simulator.uncertainty, options.seed, runs, stream=CHOOSING))
        seconds = max(0.1, options.time_limit - spent - 1.5 * clock.elapsed)
        job = Job(
            judging_by_mean(trial),
            problem._model,
            seconds,
            options.seed,
            start=start,
            hint=start,
            locks=locks,
        )
        tell = partial(_tell_later, on_progress, spent) if on_progress else None
        workers = options.threads or pool.default_threads()
        run = Run(job, Deferred(method.path, (*method.first, trial)), workers, tell, stop).finish()
        plan = run.standings.best.plan if run.standings.best else start
        spent += run.clock.elapsed
    clock = Clock()
    chosen = simulator_of(problem, plan, options.seed)
    figures = _figures(problem, base if run is None else _fresh(chosen, base.runs), base)
    result = dataclasses.replace(
        plain,
        status="feasible",
        bound=None,
        history=[],
        details={},
        alternatives=[],
        seconds=round(spent + clock.elapsed, 3),
        notices=plain.notices + (run.notices if run else []) + [NOTHING_UNCERTAIN] * (not problem._uncertain),
        interrupted=run.interrupted if run else plain.interrupted,
        simulation=figures,
    )
    return against_earlier(with_plan(result, plan, chosen.verdict), earlier, bool(locks))


def _simplified(problem: Problem, plan: Plan, locks: Locks) -> Plan:
    planner, model = problem._planner, problem._model
    if planner.risk is None or planner.risk.simplified is None:
        return plan
    simpler = planner.risk.simplified(model, plan)
    verdict = planner.check(model, simpler)
    is_worse = problem._goal.better(planner.check(model, plan), verdict)
    return (
        plan
        if is_worse or verdict.violations or planner.broken_locks(planner.schema, locks, simpler)
        else simpler
    )


def robust_method(problem: Problem) -> Deferred:
    risk = problem._planner.risk
    if risk is None or risk.robust is None:
        raise InputError(
            f"Only jit, overhaul and disassembly can be solved robustly, and this is {problem.kind}."
        )
    if problem._goal.front:
        raise InputError("A robust solve makes one objective least, and not a front. Set objective to cost.")
    return risk.robust


def _plain(
    problem: Problem,
    options: Options,
    earlier: Plan | None,
    until: float | None,
    on_progress: Callable[[Progress], object] | None,
    stop: threading.Event | None,
) -> Outcome:
    """In its share of the time, or in all of it if that finds no plan."""
    seconds = options.time_limit * (_PLAIN_SHARE if problem._uncertain else 1)
    plain = solve_with(
        problem, dataclasses.replace(options, time_limit=seconds), earlier, until, on_progress, stop
    )
    left = options.time_limit - plain.seconds
    if plain.status != "no_plan" or plain.interrupted or left <= 0 or (stop and stop.is_set()):
        return plain
    again = solve_with(
        problem, dataclasses.replace(options, time_limit=left), earlier, until, on_progress, stop
    )
    return dataclasses.replace(again, seconds=plain.seconds + again.seconds)


def _tell_later(on_progress: Callable[[Progress], object], seconds: float, progress: Progress) -> None:
    on_progress(dataclasses.replace(progress, seconds=progress.seconds + seconds, is_mean=True))


def _fresh(simulator: Simulator, runs: int | None = None) -> Tally:
    tally = Tally(
        simulator, runs or min(_MOST_FRESH_RUNS, max(200, _FRESH_BLOCKS * simulator.execution.block))
    )
    for batch in tally.batches():
        tally.add(batch, simulator(batch))
    return tally


def _figures(problem: Problem, tally: Tally, base: Tally) -> Row:
    robust, plain, sign = forecast_of(problem, tally), forecast_of(problem, base), problem._goal.sign
    change = paired_change(tally.values, base.values)
    return robust.to_dict() | {
        "plain": plain.to_dict(),
        "protection_cost": tidy(sign * (robust.planned - plain.planned)),
        "saving": tidy(-sign * change["mean"]),
        "saving_error": change["error"],
    }
