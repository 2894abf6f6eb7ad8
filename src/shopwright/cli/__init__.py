"""Private: the command line. Commands import what they need when they run, so `--help` is quick."""

import atexit
import gc
from typing import Annotated

import typer

import shopwright
from shopwright.cli import check, files, mapping, quote, serve, simulate, solve, studies

_OBJECTS_A_COLLECTION = 100_000

app = typer.Typer(
    help="Checked production plans from a spreadsheet, with their cost and a proof of how good they are.\n\n"
    "Start with: shopwright new disassembly plant.xlsx",
    epilog="Exit codes: 0 a plan or a clean check, 1 the plan breaks rules, 2 bad input, 3 no plan exists, "
    "4 no plan found in time.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
app.command()(files.new)
app.command("map")(mapping.propose)
app.command()(solve.solve)
app.command()(check.check)
app.command()(simulate.simulate)
app.command()(quote.quote)
app.command()(solve.pick)
app.command()(studies.compare)
app.command()(studies.sweep)
app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})(files.generate)
app.command()(files.export)
app.command()(serve.serve)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"shopwright {shopwright.__version__}")
        raise typer.Exit()


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    # Looking for garbage among the imports, at the start and again at the exit, takes a fifth of a short run.
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    atexit.register(gc.freeze)
    app(prog_name="shopwright")
