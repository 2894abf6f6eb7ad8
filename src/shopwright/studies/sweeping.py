"""What-if sweeps over a problem's columns and settings."""

import itertools
import math
import os
import threading
from collections.abc import Sequence
from functools import partial

from shopwright._library.options import Options
from shopwright._library.problem import Problem, Source, read
from shopwright.charts.chart import Chart
from shopwright.report.charts.side_by_side import side_by_side
from shopwright.report.charts.sweep import grid_chart, tornado_chart
from shopwright.report.words import show_cell
from shopwright.studies.runner import Logistics, OnRun, run_all
from shopwright.studies.scenario import Scenario
from shopwright.studies.study import Study
from shopwright.studies.variation import MOST_RUNS, Variation, parse_variation
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Data, Row

# For each variation, the index of its level, or None where it is left alone.
Choice = tuple[int | None, ...]


def sweep(
    problem: Source | Problem,
    vary: str | Sequence[str],
    *,
    grid: bool = False,
    time_limit: float = 60.0,
    gap: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    method: str = "auto",
    workers: int | None = None,
    scheduler: str | None = None,
    store: str | os.PathLike[str] | None = None,
    fresh: bool = False,
    on_run: OnRun | None = None,
    stop: threading.Event | None = None,
) -> Study:
    """Solve the problem under each of `vary`, such as "periods.capacity=-20%,0%,+20%".

    Variations go one at a time, or with `grid` in every combination. `time_limit` and `threads` are each
    run's. Runs are kept in `store` as they end and reused unless `fresh`, so a stopped sweep resumes.
    """
    problem, options = read(problem), Options(time_limit, gap, threads, seed, method)
    options.method_of(problem)
    variations = [
        parse_variation(spec, problem._tables) for spec in ([vary] if isinstance(vary, str) else vary)
    ]
    choices = [(None,) * len(variations), *_choices(variations, grid)]
    centres = tuple(variation.centre(problem.to_dict()) for variation in variations)
    scenarios = [_scenario(problem, variations, choice, centres) for choice in choices]
    (base, *runs), cause = run_all(
        scenarios, options, Logistics(workers, scheduler, store, fresh, on_run, stop)
    )
    finished = {choice: run for choice, run in zip(choices[1:], runs, strict=True) if run is not None}
    rest = centres if grid else choices[0]
    return Study(
        list(finished.values()),
        base,
        base is None or None in runs,
        f"{problem._planner.title}: what if",
        [scenario for scenario, run in zip(scenarios[1:], runs, strict=True) if run is not None],
        partial(_charts, problem, variations, finished, rest, finished.get(rest, base)),
        problem._inputs,
        cause,
    )


def _choices(variations: list[Variation], grid: bool) -> list[Choice]:
    names, counts = [each.name for each in variations], [len(each.levels) for each in variations]
    if not names:
        raise InputError("Say what to vary, as in --vary periods.capacity=-20%,0%,+20%")
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"{twice} is varied twice. Give all its values at once.")
    if (total := math.prod(counts) if grid else sum(counts)) > MOST_RUNS:
        raise InputError(f"This sweep has {total:,} runs, and the limit is {MOST_RUNS:,}.")
    if grid:
        return list(itertools.product(*map(range, counts)))
    return [
        _along(axis, level, (None,) * len(names))
        for axis, count in enumerate(counts)
        for level in range(count)
    ]


def _along(axis: int, level: int, rest: Choice) -> Choice:
    return (*rest[:axis], level, *rest[axis + 1 :])


def _scenario(
    problem: Problem, variations: list[Variation], choice: Choice, centres: tuple[int, ...]
) -> Scenario:
    levels = [(each, each.levels[at]) for each, at in zip(variations, choice, strict=True) if at is not None]

    def load() -> tuple[Data, list[str]]:
        data = problem.to_dict()
        return data, [notice for variation, level in levels for notice in variation.apply(data, level)]

    changes = {variation.name: level.shown for variation, level in levels}
    name = ", ".join(f"{name} {_shown(value)}" for name, value in changes.items()) or "as it stands"
    place = tuple(centre if at is None else at for at, centre in zip(choice, centres, strict=True))
    return Scenario(name, load, changes, place)


def _shown(value: object) -> str:
    return show_cell(value) or "blank"


def _charts(
    problem: Problem, variations: list[Variation], runs: dict[Choice, Row], rest: Choice, centre: Row | None
) -> list[Chart]:
    """Along each variation, the others stay at `rest`: untouched, or at the centre of a grid."""
    objective = problem._goal.objective.name
    lines = {
        variation.name: {
            _shown(level.shown): runs[_along(axis, at, rest)]
            for at, level in enumerate(variation.levels)
            if _along(axis, at, rest) in runs
        }
        for axis, variation in enumerate(variations)
    }
    charts = [
        side_by_side(
            f"{objective.capitalize()} against {name}", list(line), list(line.values()), name, centre
        )
        for name, line in lines.items()
        if line
    ]
    if len(variations) == 2 and None not in rest:
        axes = {each.name: [_shown(level.shown) for level in each.levels] for each in variations}
        cells = [
            [runs.get((x, y)) for x in range(len(variations[0].levels))]
            for y in range(len(variations[1].levels))
        ]
        charts.insert(0, grid_chart(objective, axes, cells))
    if centre is not None and centre["objective"] is not None:
        charts.insert(0 if len(variations) > 1 else len(charts), tornado_chart(objective, centre, lines))
    return charts
