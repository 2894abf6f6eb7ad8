"""`solve` and `pick`."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import shopwright
from shopwright.cli import options, studies
from shopwright.cli.output import (
    BAD_INPUT,
    EXIT_CODES,
    command,
    console,
    print_json,
    tell,
    tell_notices,
    write_or_keep,
)
from shopwright.tables.faults import InputError

if TYPE_CHECKING:
    from shopwright._library.result import Result

_POINT = "A point's number, or wishes such as cost<=80,reliability"


def solve(
    problems: Annotated[
        list[Path],
        typer.Argument(metavar="PROBLEM...", help="Workbooks, CSV folders or zips, or JSON files."),
    ],
    output: options.Output = None,
    report: options.Report = None,
    as_json: options.AsJson = False,
    time_limit: options.TimeLimit = 60.0,
    gap: options.Gap = None,
    threads: options.Threads = None,
    seed: options.Seed = 0,
    method: options.MethodName = "auto",
    settings: options.Settings = None,
    encoding: options.Encoding = None,
    map_file: options.MapFile = None,
    start: Annotated[
        Path | None, typer.Option(metavar="PLAN", help="Start from this plan, keeping its locked rows.")
    ] = None,
    freeze_until: Annotated[
        str | None, typer.Option(metavar="T", help="Keep what PLAN has before this time, period or position.")
    ] = None,
    point: Annotated[
        str | None, typer.Option("--pick", metavar="POINT", help=f"On a front: {_POINT}.")
    ] = None,
    alternatives: Annotated[
        bool | None, typer.Option(help="Price the planner's what-ifs too. By default, only for a report.")
    ] = None,
    robust: Annotated[
        bool, typer.Option("--robust", help="Find the plan with the least mean cost under uncertainty.")
    ] = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    store: options.Store = None,
    fresh: options.Fresh = False,
) -> None:
    """Find the best plan. With several problems, -o names a folder for their plans."""
    with command(as_json):
        began = time.monotonic()
        from shopwright.engine import pool

        overrides = options.settings_of(settings)
        solving: dict[str, Any] = {"gap": gap, "threads": threads, "seed": seed, "method": method}
        is_one = len(problems) == 1 or _is_one_export(problems, encoding, map_file)
        if not is_one or scheduler:
            if start or freeze_until or point or robust:
                raise InputError(
                    "--start, --freeze-until, --pick and --robust work on one problem, solved here."
                )
            solving |= {
                "time_limit": time_limit,
                "settings": overrides,
                "encoding": encoding,
                "map": map_file,
            }
            solving |= {"workers": workers, "scheduler": scheduler, "store": store, "fresh": fresh}
            studies.solve_files(problems, output, report, as_json, **solving)
        pool.warm(min(threads or pool.default_threads(), pool.cores()))

        from shopwright._library.replanning import read_start
        from shopwright.cli.progress import ProgressLine

        _ensure_savable(output, report, [*problems, *filter(None, (start, map_file))])
        source = problems if problems[1:] else problems[0]
        problem = shopwright.read(source, settings=overrides, encoding=encoding, map=map_file)
        if point and not problem._goal.front:
            raise InputError("--pick chooses a point of a front. Add --set objective=front.")
        earlier = read_start(problem, start, encoding) if start else None
        tell_notices(problem.notices)
        with ProgressLine(problem._goal.objective, time_limit) as progress:
            result = shopwright.solve(
                problem,
                # Reading counts towards the limit as far as it outlasts a normal start.
                time_limit - min(max(0.0, time.monotonic() - began - 0.5), 0.9 * max(time_limit, 0.0)),
                start=earlier,
                freeze_until=freeze_until,
                alternatives=report is not None if alternatives is None else alternatives,
                robust=robust,
                on_progress=progress,
                **solving,
            )
        tell_notices(result.notices[len(problem.notices) :])
        _deliver(result, point, output, report, as_json)


def pick(
    problem: options.ProblemFile,
    saved: Annotated[Path, typer.Argument(metavar="RESULT", help="A front that solve saved as .json.")],
    point: Annotated[str, typer.Argument(metavar="POINT", help=f"{_POINT}.")],
    output: options.Output = None,
    report: options.Report = None,
    as_json: options.AsJson = False,
    settings: options.Settings = None,
    encoding: options.Encoding = None,
    map_file: options.MapFile = None,
) -> None:
    """Take another point's plan from a saved front, without solving again."""
    with command(as_json):
        from shopwright._library.result import load_result

        _ensure_savable(output, report, [problem, saved, *filter(None, [map_file])])
        overrides = {"objective": "front"} | options.settings_of(settings)
        result = load_result(
            shopwright.read(problem, settings=overrides, encoding=encoding, map=map_file), saved
        )
        _deliver(result.pick(point), None, output, report, as_json)


def _is_one_export(problems: list[Path], encoding: str | None, map_file: Path | None) -> bool:
    if map_file is None:
        return False
    from shopwright._library.mapping import belong_together

    return belong_together(problems, encoding, map_file)


def _ensure_savable(output: Path | None, report: Path | None, inputs: list[Path]) -> None:
    from shopwright._library.saving import ensure_savable

    options.ensure_page(report)
    for path in filter(None, (output, report)):
        ensure_savable(path, inputs)


def _deliver(
    result: "Result", point: str | None, output: Path | None, report: Path | None, as_json: bool
) -> None:
    import dataclasses

    from shopwright.report.terminal import print_result

    code = EXIT_CODES[result.status]
    if point and result.front:
        try:
            result = result.pick(point)
        except InputError as error:  # the front took time to find, so it is still delivered
            tell(f"{error} The recommended point is shown instead.", "red")
            code = BAD_INPUT
    # With no plan, an earlier workbook is worth more than an empty one.
    keeps_output = output is not None and (result.plan is not None or output.suffix == ".json")
    written = dataclasses.replace(result, alternatives=result.alternatives or [])
    try:
        if as_json:
            print_json(result.to_dict())
        else:
            print_result(console(), result)
    finally:  # even if the reader of a pipe has gone
        for path, write in ((output if keeps_output else None, result.write), (report, written.write)):
            if path is not None and not write_or_keep(write, path):
                code = code or BAD_INPUT
    if result.plan is not None and not (output or report or as_json):
        tell("\nAdd -o plan.xlsx for the whole plan, or --report report.html for charts.", "dim")
    raise typer.Exit(code)
