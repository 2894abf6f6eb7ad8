"""`simulate`."""

import contextlib
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated

import typer

import shopwright
from shopwright.cli import options, studies
from shopwright.cli.output import INTERRUPTED, command, console, print_json, tell, tell_notices

_LOG_SECONDS = 2.0
_MOST_ROWS = 12


def simulate(
    problem: options.ProblemFile,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan from solve, or one of your own.")],
    runs: options.Runs = 10_000,
    seed: options.Seed = 0,
    output: options.Output = None,
    report: options.Report = None,
    as_json: options.AsJson = False,
    settings: options.Settings = None,
    encoding: options.Encoding = None,
    map_file: options.MapFile = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Cores to use. No figure depends on it.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
    ] = None,
) -> None:
    """Carry a plan out many times under uncertainty: its likely cost, and the dates to promise."""
    with command(as_json):
        from shopwright.report import risk as told
        from shopwright.report.terminal import print_table, say

        studies.ensure_savable(output, report, [problem, plan])
        read = shopwright.read(
            problem, settings=options.settings_of(settings), encoding=encoding, map=map_file
        )
        tell_notices(read.notices)
        with _progress() as on_progress:
            simulation = shopwright.simulate(
                read,
                plan,
                runs,
                seed=seed,
                workers=workers,
                scheduler=scheduler,
                encoding=encoding,
                on_progress=on_progress,
            )
        tell_notices(simulation.notices[len(read.notices) :])
        if as_json:
            print_json(simulation.to_dict())
        else:
            out = console()
            say(out, told.headline(simulation), "bold cyan")
            say(out, "   ".join(f"{name}: {value}" for name, value in told.key_figures(simulation)))
            for sentence in told.sentences(simulation):
                say(out, sentence)
            for name, rows in told.shown_tables(simulation).items():
                print_table(out, name, rows[:_MOST_ROWS], len(rows))
        studies.finish(simulation, [output, report], INTERRUPTED if simulation.interrupted else 0)


@contextlib.contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    """A line that a terminal redraws. A log gets one now and then."""
    errors, last = console(stderr=True), time.monotonic()
    with errors.status("Simulating") as status:

        def hear(done: int, total: int) -> None:
            nonlocal last
            news = f"Simulating: {done / total:.0%}"
            status.update(f"{news}   (Ctrl-C stops, and keeps the runs so far)")
            if not errors.is_terminal and time.monotonic() > last + _LOG_SECONDS:
                last = time.monotonic()
                tell(news)

        yield hear
