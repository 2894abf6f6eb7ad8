"""`map`."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shopwright.cli import options
from shopwright.cli.output import command, console, print_json, tell
from shopwright.tables.faults import InputError

if TYPE_CHECKING:
    from rich.console import Console

    from shopwright._library.mapping import Preview
    from shopwright.tables.mapping.form import Feed, Map

_ROWS_SHOWN = 5


def propose(
    kind: options.PlannerName,
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="The export: workbooks, CSV files or a folder.")
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write the mapping here. By default it is printed."
        ),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the output if it exists.")] = False,
    as_json: options.AsJson = False,
    settings: options.Settings = None,
    encoding: options.Encoding = None,
    map_file: Annotated[
        Path | None, typer.Option("--map", metavar="FILE", help="Preview this mapping, and propose none.")
    ] = None,
) -> None:
    """Propose a mapping for another system's export, with a preview. Use it with --map."""
    with command(as_json):
        from shopwright._library.files import known_planner
        from shopwright._library.mapping import preview, schema_of
        from shopwright.tables import writing
        from shopwright.tables.mapping import exports, form, proposing

        schema = known_planner(kind).schema
        if output:
            writing.ensure_writable(output if output.suffix else output.with_suffix(".json"), files)
            if output.exists() and not force:  # it may hold the user's corrections
                raise InputError(f"{output} exists. Choose another name, or add --force to replace it.")
        book = exports.load_files(files, encoding)
        mapping, doubts = (form.load_map(map_file), []) if map_file else proposing.propose(book, schema)[:2]
        if schema_of(mapping).name != schema.name:
            raise InputError(f"{map_file} is a mapping for {mapping.problem}, not for {schema.name}.")
        mapping = dataclasses.replace(mapping, settings=mapping.settings | options.settings_of(settings))
        is_printed = as_json or not (output or map_file)
        _show(console(stderr=is_printed), mapping, doubts, preview(mapping, book))
        if output:
            writing.write_text(output, mapping.to_text())
            tell(f"Wrote {output}. Check and correct it, then add --map {output} to any command.")
        elif not map_file:
            tell(
                "Add -o FILE to keep this mapping. Check and correct it, then use it with --map FILE.", "dim"
            )
        if as_json:
            print_json(mapping.to_json())
        elif is_printed:
            typer.echo(mapping.to_text().encode(), nl=False)


def _show(screen: "Console", mapping: "Map", doubts: list[str], seen: "Preview") -> None:
    from shopwright.report.terminal import print_table, say

    for name, mapped in mapping.tables.items():
        feeds = [
            {"column": column, "is read from": _in_words(feed)} for column, feed in mapped.columns.items()
        ]
        print_table(screen, f"{name}, from {mapped.sheet}", feeds)
        for label, listed in (("Rows", [mapped.where]), ("Kept", mapped.keep), ("Ignored", mapped.ignore)):
            if any(listed):
                say(screen, f"{label}: {', '.join(listed)}")
        rows = seen.tables.get(name, [])
        print_table(screen, f"{name}, as understood", rows[:_ROWS_SHOWN], len(rows))
    screen.print()
    if mapping.ignore:
        say(screen, f"Ignored sheets: {', '.join(mapping.ignore)}")
    if mapping.settings:
        say(screen, "Settings: " + ", ".join(f"{name} = {value}" for name, value in mapping.settings.items()))
    for remark in (*doubts, *seen.notices):
        say(screen, f"Notice: {remark}", "yellow")
    if seen.error:
        say(screen, f"Before it can be solved:\n{seen.error}", "red")
    else:
        say(screen, "With this mapping the data is sound.", "bold green")


def _in_words(feed: "Feed") -> str:
    if feed.heading is None:
        return f"the constant {feed.value}"
    if isinstance(feed.conversion, str):
        return f"{feed.heading}, in {feed.conversion}s"
    return f"{feed.heading}, times {feed.conversion}" if feed.conversion else feed.heading
