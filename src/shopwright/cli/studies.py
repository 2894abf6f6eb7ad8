"""`sweep`, `compare`, and `solve` on many files."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

import shopwright
from shopwright.cli import options
from shopwright.cli.output import (
    BAD_INPUT,
    BROKEN_RULES,
    EXIT_CODES,
    INTERRUPTED,
    command,
    console,
    print_json,
    tell,
    tell_notices,
    write_or_keep,
)
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Row

if TYPE_CHECKING:
    from shopwright.studies.comparison import Comparison
    from shopwright.studies.simulating import Simulation
    from shopwright.studies.study import Study

_MOST_DIFFERENCES = 30
_MOST_CHANGE_COLUMNS = 2
_VARY = (
    "TABLE.COLUMN=VALUES or settings.KEY=VALUES. Values: -20%,0%,+20% or 1,2,5 or x0.8..x1.2:0.1. "
    "Chosen rows: periods[period=2..4].capacity=... May be repeated."
)


def sweep(
    problem: options.ProblemFile,
    vary: Annotated[list[str], typer.Option(metavar="WHAT=VALUES", help=_VARY)],
    grid: Annotated[
        bool, typer.Option("--grid", help="Try every combination, not one change at a time.")
    ] = False,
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
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    store: options.Store = None,
    fresh: options.Fresh = False,
) -> None:
    """Solve again and again while a column or a setting changes."""
    with command(as_json):
        ensure_savable(output, report, [problem, *filter(None, [map_file])])
        read = shopwright.read(
            problem, settings=options.settings_of(settings), encoding=encoding, map=map_file
        )
        tell_notices(read.notices)
        study = shopwright.sweep(
            read,
            vary,
            grid=grid,
            time_limit=time_limit,
            gap=gap,
            threads=threads,
            seed=seed,
            method=method,
            workers=workers,
            scheduler=scheduler,
            store=store,
            fresh=fresh,
            on_run=_tell_run,
        )
        _print_study(study, as_json)
        finish(study, [output, report], INTERRUPTED if study.interrupted else 0)


def compare(
    problem: options.ProblemFile,
    others: Annotated[
        list[Path],
        typer.Argument(metavar="PLAN_OR_PROBLEM...", help="Plans to price, or other scenarios to solve."),
    ],
    optimise: Annotated[
        bool | None,
        typer.Option(help="Add the optimised plan. By default, unless several plans are all you give."),
    ] = None,
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Also carry each plan out many times, on the same draws.")
    ] = False,
    runs: options.Runs = 10_000,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Cores for --simulate.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler for --simulate.")
    ] = None,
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
) -> None:
    """Set your plan beside the optimised one, or plans or scenarios beside each other."""
    with command(as_json):
        from shopwright.report.terminal import print_table, say

        ensure_savable(output, report, [problem, *others, *filter(None, [map_file])])
        read = shopwright.read(
            problem, settings=options.settings_of(settings), encoding=encoding, map=map_file
        )
        tell_notices(read.notices)
        with console(stderr=True).status("Comparing"):
            comparison = shopwright.compare(
                read,
                *others,
                optimise=optimise,
                simulate=simulate,
                runs=runs,
                workers=workers,
                scheduler=scheduler,
                encoding=encoding,
                map=map_file,
                time_limit=time_limit,
                gap=gap,
                threads=threads,
                seed=seed,
                method=method,
            )
        if as_json:
            print_json(comparison.to_dict())
        else:
            for remark in comparison._remarks():
                say(console(), remark, "bold")
            for name, rows in comparison._sheets().items():
                print_table(console(), name, rows[:_MOST_DIFFERENCES], len(rows))
        broken = any(side["violations"] for side in comparison.sides)
        finish(comparison, [output, report], BROKEN_RULES if broken else 0)


def solve_files(
    problems: list[Path], output: Path | None, report: Path | None, as_json: bool, **arguments: Any
) -> NoReturn:
    """`output` is a folder for a plan a problem, or a file for the table of runs."""
    folder = output if output is not None and (output.is_dir() or not output.suffix) else None
    table = None if folder else output
    ensure_savable(table, report, [*problems, *filter(None, [arguments.get("map")])])
    if folder is not None:
        if any(folder.resolve() == problem.resolve() for problem in problems):
            raise InputError(f"{folder} is one of the problems. Name another folder for the plans.")
        folder.mkdir(exist_ok=True)
    study = shopwright.solve_many(problems, on_run=_tell_run, **arguments)
    _print_study(study, as_json)
    code = min(filter(None, (EXIT_CODES[run["status"]] for run in study.runs)), default=0)
    for index, run in enumerate(study.runs):
        if folder is not None and run["plan"] is not None:
            written = write_or_keep(study.result(index).write, folder / f"{run['name']}.plan.xlsx")
            code = code if written else BAD_INPUT
    finish(study, [table, report], INTERRUPTED if study.interrupted else code)


def ensure_savable(output: Path | None, report: Path | None, inputs: list[Path]) -> None:
    from shopwright.studies.study import ensure_study_savable

    options.ensure_page(report)
    for path in filter(None, (output, report)):
        ensure_study_savable(path, inputs)


def _tell_run(run: Row, done: int, total: int) -> None:
    from shopwright.report.words import show_cell

    kept = " (from an earlier run)" if run.get("reused") else ""
    tell(f"{done}/{total}  {run['name']}: {run['status']} {show_cell(run['objective'])}{kept}", "dim")


def _print_study(study: Study, as_json: bool) -> None:
    from shopwright.report.terminal import print_table, say

    if study.interrupted:
        cause = study.cause or "Stopped early."
        tell(f"{cause} The finished runs are kept: give the same command to go on.", "bold")
    if as_json:
        print_json(study.to_dict())
        return
    rows = study.table()
    hidden = {line for run in study.runs for line in run["costs"]} | {"seconds", "remark"}
    changed = {name for run in study.runs for name in run["changes"]}
    if len(changed) > _MOST_CHANGE_COLUMNS:
        rows = [{"run": run["name"]} | row for run, row in zip(study.runs, rows, strict=True)]
        hidden |= changed
    print_table(console(), "runs", [{name: row[name] for name in row if name not in hidden} for row in rows])
    for run, row in zip(study.runs, rows, strict=True):
        if run["plan"] is None:
            say(console(), f"{run['name']}: {row['remark']}", "yellow")
    tell_notices(dict.fromkeys(notice for run in study.runs for notice in run["notices"]))


def finish(outcome: Study | Comparison | Simulation, paths: list[Path | None], code: int) -> NoReturn:
    written = [write_or_keep(outcome.write, path) for path in paths if path is not None]
    raise typer.Exit(code or (0 if all(written) else BAD_INPUT))
