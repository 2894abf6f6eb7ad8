"""Prices a planner's standard what-ifs, such as an unlimited supplier, beside a result."""

import dataclasses
import threading

from shopwright._library.checking import read_plan
from shopwright._library.options import Options
from shopwright._library.problem import read
from shopwright._library.running import solve_with
from shopwright.engine.planner import Alternative
from shopwright.records.outcome import Outcome
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Plan

_LEAST_SECONDS_EACH = 0.6
_START_SECONDS = 1.2  # the main run may leave its processes stuck in a solver, and new ones must load
MOST_SECONDS_EACH = 3.0


def reserved_seconds(time_limit: float, count: int) -> float:
    """The part of a time limit that is kept back for `count` alternatives."""
    wanted = min(
        max(0.2 * time_limit, _START_SECONDS + _LEAST_SECONDS_EACH * count), MOST_SECONDS_EACH * count
    )
    return min(wanted, time_limit / 2)


def with_alternatives(
    result: Outcome,
    alternatives: list[Alternative],
    seconds: float,
    options: Options,
    stop: threading.Event | None = None,
) -> Outcome:
    rows: list[dict] = []
    # The alternatives are free plans, and would not be a fair match for a locked one.
    comparable = result.plan is not None and not result.interrupted and not result.details.get("locked")
    for done, alternative in enumerate(alternatives if comparable else []):
        if seconds <= 0 or (stop is not None and stop.is_set()):
            break
        share = min(seconds / (len(alternatives) - done), MOST_SECONDS_EACH)
        other = _solved(alternative, result, dataclasses.replace(options, time_limit=share, method="auto"))
        if other is None:
            continue
        if other.interrupted:
            break
        seconds -= other.seconds
        figures = {name: getattr(other, name) for name in ("status", "objective", "bound", "costs")}
        rows.append({"label": alternative.label} | figures)
    return dataclasses.replace(result, alternatives=rows)


def _solved(alternative: Alternative, result: Outcome, options: Options) -> Outcome | None:
    try:
        problem = read(alternative.data)
    except InputError:  # the variant may pass a size limit that the problem itself keeps
        return None
    try:
        earlier: Plan | None = read_plan(problem, result)
    except InputError:  # the plan names what the variant does not have
        earlier = None
    return solve_with(problem, options, earlier)
