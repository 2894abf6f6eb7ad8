"""The launch sequence as a strip to reorder, with what goes wrong at each unit."""

import numpy as np

from shopwright.planners.sequence.charts.strip import model_colour
from shopwright.planners.sequence.check import batches, excesses, launched, work_on
from shopwright.planners.sequence.problem import Sequence
from shopwright.shopfloor.board import Strip, Tile
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import show_list


def board(problem: Sequence, plan: Plan) -> Strip:
    units = launched(problem, plan)
    rows = {id(row): at for at, row in enumerate(plan.get("sequence", []))}
    warnings, too_long = _warnings(problem, units), _past_the_longest_run(problem, units)
    tiles = [
        Tile(
            rows[id(unit)],
            unit["model"],
            " · ".join(filter(None, (unit.get("order"), problem.colours.get(unit["model"])))),
            model_colour(problem.models[unit["model"]]),
            warnings[place],
            place in too_long,
        )
        for place, unit in enumerate(units)
    ]
    return Strip("position", tiles)


def _warnings(problem: Sequence, units: list[Row]) -> list[list[str]]:
    warnings: list[list[str]] = [[] for _ in units]
    for at, (rule, excess) in enumerate(zip(problem.tables["rules"], excesses(problem, units), strict=True)):
        for place in np.flatnonzero(excess[: len(units)]).tolist():
            if problem.fitted[problem.models[units[place]["model"]], at]:
                warnings[place].append(
                    f"More than {rule['at_most']} in {rule['window']} with {rule['option']}"
                )
    for place, utility in enumerate(work_on(problem, units).utility):
        if utility.any():
            stations = show_list(problem.stations[at] for at in np.flatnonzero(utility))
            warnings[place].append(f"Needs utility work at {stations}")
    return warnings


def _past_the_longest_run(problem: Sequence, units: list[Row]) -> set[int]:
    most = problem.tables.settings["max_colour_run"]
    return {
        run.first - 1 + unit
        for run in (batches(problem, units) if most and problem.colours else [])
        if run.colour is not None
        for unit in range(max(0, most - run.carried), run.units)
    }
