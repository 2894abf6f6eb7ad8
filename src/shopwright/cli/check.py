"""`check`."""

from pathlib import Path
from typing import Annotated

import typer

import shopwright
from shopwright.cli import options
from shopwright.cli.output import BROKEN_RULES, command, console, print_json, tell_notices


def check(
    problem: options.ProblemFile,
    plan: Annotated[
        Path | None, typer.Argument(metavar="[PLAN]", help="A plan from solve, or one of your own.")
    ] = None,
    as_json: options.AsJson = False,
    settings: options.Settings = None,
    encoding: options.Encoding = None,
    map_file: options.MapFile = None,
) -> None:
    """Validate the data. With PLAN, price it and list the rules it breaks."""
    with command(as_json):
        from shopwright._library.checking import verdict_json
        from shopwright.report.terminal import print_verdict, say

        read = shopwright.read(
            problem, settings=options.settings_of(settings), encoding=encoding, map=map_file
        )
        verdict = None if plan is None else shopwright.check(read, plan, encoding=encoding)
        tell_notices(read.notices)
        if as_json:
            print_json(verdict_json(read, verdict))
        elif verdict is not None:
            print_verdict(console(), read, verdict)
        else:
            sizes = ", ".join(f"{name} {len(rows):,}" for name, rows in read._tables.rows.items() if rows)
            say(console(), f"The {read.kind} data is sound. Rows: {sizes}.", "bold green")
        raise typer.Exit(0 if verdict is None or verdict.feasible else BROKEN_RULES)
