"""`new`, `generate` and `export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import shopwright
from shopwright.cli import options
from shopwright.cli.output import command, console, tell, tell_notices
from shopwright.tables.faults import InputError

if TYPE_CHECKING:
    from shopwright._library.problem import Problem

_Force = Annotated[bool, typer.Option("--force", help="Replace FILE if it exists.")]


def new(
    kind: options.PlannerName,
    file: options.NewFile,
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help="Another of the planner's examples.")
    ] = None,
    force: _Force = False,
) -> None:
    """Write a filled, commented example to edit."""
    with command():
        problem = shopwright.example(kind, example)
        # The file may be last week's example with a week of the user's work in it.
        if not force and file.exists() and (file.is_file() or any(file.iterdir())):
            raise InputError(f"{file} exists. Choose another name, or add --force to replace it.")
        _write(problem, file)
        examples = problem._planner.examples
        if others := [name for name in examples if name != (example or examples[0])]:
            tell(f"Other examples, for --example: {', '.join(others)}", "dim")


def generate(
    kind: options.PlannerName,
    rest: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE [SIZES]", help="The file to write, and sizes such as --periods 10."),
    ] = None,
    seed: options.Seed = 0,
) -> None:
    """Write a random problem. Without FILE, list the sizes that KIND takes."""
    with command():
        file, sizes = _file_and_sizes(rest or [])
        if file is not None:
            _write(shopwright.generate(kind, seed=seed, **sizes), file)
            return
        from shopwright._library.files import known_planner
        from shopwright.report.terminal import print_table

        rows = [
            {
                "size": f"--{size.name.replace('_', '-')}",
                "default": str(size.default or size.blank),
                "": size.help,
            }
            for size in known_planner(kind).sizes
        ]
        print_table(console(), f"shopwright generate {kind} FILE takes".replace("_", " "), rows)


def export(
    problem: options.ProblemFile,
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="An .mps or .lp file.")],
    settings: options.Settings = None,
    encoding: options.Encoding = None,
    map_file: options.MapFile = None,
) -> None:
    """Write the mixed-integer model, for CPLEX, Gurobi or any other solver."""
    with command():
        read = shopwright.read(
            problem, settings=options.settings_of(settings), encoding=encoding, map=map_file
        )
        tell_notices(read.notices)
        tell_notices(shopwright.export(read, model))
        tell(f"Wrote {model}")


def _write(problem: "Problem", file: Path) -> None:
    problem.write(file)
    tell(f"Wrote {file}. Solve it with: shopwright solve {file} --report report.html")


def _file_and_sizes(words: list[str]) -> tuple[Path | None, dict[str, str]]:
    """Sizes come as `--periods 10`, `--periods=10` or `periods=10`."""
    file, sizes, queue = None, {}, list(words)
    while queue:
        word = queue.pop(0)
        name, equals, value = word.removeprefix("--").partition("=")
        if not equals and not word.startswith("--") and file is None:
            file = Path(word)
        elif equals or (queue and word.startswith("--")):
            sizes[name.replace("-", "_")] = value if equals else queue.pop(0)
        else:
            raise InputError(f"Cannot read {word}. Give each size with its value, as in --periods 10.")
    if sizes and file is None:
        raise InputError("Name the file to write.")
    return file, sizes
