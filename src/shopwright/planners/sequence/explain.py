"""Why no sequence exists. All else only costs money, so locks or the longest colour run are at fault."""

from dataclasses import replace

import numpy as np

from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.search import Search
from shopwright.planners.sequence.batches import crowded_colours, within_runs
from shopwright.planners.sequence.clock import OutOfTimeError
from shopwright.planners.sequence.first import level_sequence
from shopwright.planners.sequence.line import Launches, prepare
from shopwright.planners.sequence.problem import Sequence, build
from shopwright.planners.sequence.replanning import locked_beyond_demand, position_conflicts
from shopwright.tables.wording import counted


def explain(problem: Sequence, search: Search) -> Diagnosis:
    reasons, changes = [], []
    surplus = locked_beyond_demand(problem, search.locks)
    for (model, order), count in surplus.items():
        reasons.append(
            f"Locks place {count} of {model}{f' for order {order}' if order else ''}, and the demand is "
            f"{problem.demand.get((model, order), 0)}: raise it to {count}."
        )
        changes.append(Change("demand", "quantity", count, {"model": model, "order": order}))
    demand = [
        {"model": unit[0], "order": unit[1], "quantity": n} for unit, n in (problem.demand | surplus).items()
    ]
    problem = build(replace(problem.tables, rows=problem.tables.rows | {"demand": demand}, notices=[]))
    if conflicts := position_conflicts(problem, search.locks):
        return Diagnosis(reasons + conflicts)
    most = problem.tables.settings["max_colour_run"]
    if most and problem.colours and (needed := _shortest_runs(problem, search)) > most:
        cause = _crowding(problem, prepare(problem, search.locks))
        reasons.append(f"{cause}: raise max_colour_run from {most} to {needed}.")
        changes.append(Change("settings", "max_colour_run", needed))
    return Diagnosis(reasons, changes)


def _shortest_runs(problem: Sequence, search: Search) -> int:
    """The lowest `max_colour_run` that a sequence is found for, by bisection."""
    tables, launches = problem.tables, prepare(problem, search.locks)
    level = level_sequence(launches)
    fails, holds = tables.settings["max_colour_run"] - 1, problem.units + len(problem.previous)
    while holds - fails > 1:
        middle = (holds + fails) // 2
        eased = replace(
            problem, tables=replace(tables, settings=tables.settings | {"max_colour_run": middle})
        )
        try:
            found = within_runs(prepare(eased, search.locks), level, search) is not None
        except OutOfTimeError:
            found = False
        fails, holds = (fails, middle) if found else (middle, holds)
    return holds


def _crowding(problem: Sequence, launches: Launches) -> str:
    for colour in np.flatnonzero(crowded_colours(launches)):
        count = int(problem.counts @ (launches.line.paint.colour == colour))
        name, others = problem.palette[colour], counted(problem.units - count, "unit")
        carried = ", counting on from yesterday" if colour == launches.line.paint.last else ""
        return f"{others} in other colours cannot part {count:,} in {name} into short enough runs{carried}"
    return "Around the locked units, some run of one colour is always too long"
