"""`quote`."""

from pathlib import Path
from typing import Annotated

import typer

import shopwright
from shopwright.cli import options
from shopwright.cli.output import command, console, print_json, tell_notices
from shopwright.tables.faults import InputError


def quote(
    problem: options.ProblemFile,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The plan whose deliveries stand.")],
    lines: Annotated[
        list[str],
        typer.Option("--line", metavar="MODEL=QUANTITY", help="What is asked for. May be repeated."),
    ],
    further: Annotated[
        list[str] | None,
        typer.Argument(metavar="MODEL=QUANTITY", help="Further lines, after the first --line."),
    ] = None,
    whole: Annotated[bool, typer.Option("--whole", help="All units must come in one delivery.")] = False,
    freeze_until: Annotated[
        str | None, typer.Option(metavar="PERIOD", help="Use nothing before this period or date.")
    ] = None,
    as_json: options.AsJson = False,
    settings: options.Settings = None,
    encoding: options.Encoding = None,
    map_file: options.MapFile = None,
) -> None:
    """Say by when a new order can be promised beside PLAN, and its break-even price."""
    with command(as_json):
        from shopwright.report import quotes
        from shopwright.report.terminal import print_table, say

        wanted = [_line(text) for text in (*lines, *(further or ()))]
        read = shopwright.read(
            problem, settings=options.settings_of(settings), encoding=encoding, map=map_file
        )
        answer = shopwright.quote(
            read, plan, wanted, whole=whole, freeze_until=freeze_until, encoding=encoding
        )
        tell_notices(answer.notices)
        if as_json:
            print_json(answer.to_dict())
        else:
            say(console(), quotes.headline(answer.quotes), "bold")
            print_table(console(), "quotes", quotes.rows(answer.quotes))


def _line(text: str) -> tuple[str, str]:
    model, equals, quantity = text.rpartition("=")
    if not equals:
        raise InputError(f"--line {text} has no quantity. Write it as --line MODEL=QUANTITY.")
    return model, quantity
