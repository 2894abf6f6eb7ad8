"""Solving many problems."""

import os
import threading
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from shopwright._library.options import Options
from shopwright._library.problem import Problem, Source, read
from shopwright.charts.chart import Chart
from shopwright.report.charts.side_by_side import side_by_side
from shopwright.studies.runner import Logistics, OnRun, run_all
from shopwright.studies.scenario import Scenario
from shopwright.studies.study import Study
from shopwright.tables.mapping.form import MapSource
from shopwright.tables.schema import Data, Row


def solve_many(
    problems: Sequence[Source | Problem],
    *,
    settings: Mapping[str, Any] | None = None,
    encoding: str | None = None,
    map: MapSource | None = None,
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
    """Solve each problem, several at once. One with bad data is a run with the status "error".

    The options are those of `read` and `sweep`.
    """
    options = Options(time_limit, gap, threads, seed, method)
    scenarios = [
        Scenario(name, partial(_load, source, settings, encoding, map))
        for name, source in zip(distinct_names(problems, "problem"), problems, strict=True)
    ]
    runs, cause = run_all(scenarios, options, Logistics(workers, scheduler, store, fresh, on_run, stop))
    finished = [run for run in runs if run is not None]
    return Study(
        finished,
        None,
        None in runs,
        "Many problems",
        [scenario for scenario, run in zip(scenarios, runs, strict=True) if run is not None],
        partial(_charts, finished),
        [path for source in problems if (path := path_of(source))],
        cause,
    )


def path_of(source: object) -> Path | None:
    if isinstance(source, Problem):
        return source._path
    return Path(source).absolute() if isinstance(source, str | os.PathLike) else None


def distinct_names(sources: Sequence[object], noun: str) -> list[str]:
    """Each file's name without its suffix, numbered where names repeat or there is no file."""
    names: list[str] = []
    for number, source in enumerate(sources, 1):
        name = path.stem if (path := path_of(source)) else f"{noun} {number}"
        while name.casefold() in map(str.casefold, names):
            name = f"{name}-{number}"
        names.append(name)
    return names


def _load(
    source: Source | Problem, settings: Mapping[str, Any] | None, encoding: str | None, map: MapSource | None
) -> tuple[Data, list[str]]:
    problem = read(source, settings=settings, encoding=encoding, map=map)
    return problem.to_dict(), problem.notices


def _charts(runs: list[Row]) -> list[Chart]:
    kinds = dict.fromkeys(run["problem"] for run in runs if run["plan"])
    groups = {kind: [run for run in runs if run.get("problem") == kind] for kind in kinds}
    return [
        side_by_side(kind.capitalize(), [run["name"] for run in group], group)
        for kind, group in groups.items()
    ]
