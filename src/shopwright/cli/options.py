"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from shopwright.tables.faults import InputError

ProblemFile = Annotated[
    Path, Argument(metavar="PROBLEM", help="A workbook, a folder or zip of CSV files, or a JSON file.")
]
PlannerName = Annotated[
    str, Argument(metavar="KIND", help="disassembly, overhaul, promise, sequence, cells, jit or redundancy.")
]
NewFile = Annotated[Path, Argument(metavar="FILE", help="An .xlsx or .json file, or a folder for CSV files.")]
Output = Annotated[
    Path | None,
    Option("--output", "-o", metavar="FILE", help="Write to .xlsx, .json or a folder of CSV files."),
]
Report = Annotated[Path | None, Option(metavar="FILE.html", help="Write a report with charts, as one file.")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
TimeLimit = Annotated[float, Option(metavar="SECONDS", help="The most time a solve may take.")]
Gap = Annotated[float | None, Option(metavar="G", help="Stop within this fraction of the best: 0.01 for 1%.")]
Threads = Annotated[int | None, Option(metavar="N", help="Cores for each solve.")]
Seed = Annotated[int, Option(metavar="K", help="Seed of all random choices.")]
Runs = Annotated[int, Option(metavar="N", help="How many times to carry a plan out.")]
MethodName = Annotated[
    str, Option(metavar="NAME", help="auto; lagrangian for sequence; nsga2 for jit and redundancy.")
]
Settings = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="Override a setting. May be repeated.")
]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The encoding of text files where it is unsure, such as cp1251.")
]
MapFile = Annotated[
    Path | None, Option("--map", metavar="FILE", help="Read another system's export through this mapping.")
]
Workers = Annotated[
    int | None, Option(metavar="N", help="Solves to run side by side. By default one a core.")
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run the solves on the Dask cluster with this scheduler.")
]
Store = Annotated[
    Path | None,
    Option(metavar="DIR", help="Where finished runs are kept to resume from. By default, your cache folder."),
]
Fresh = Annotated[bool, Option("--fresh", help="Solve again even where a finished run is kept.")]


def settings_of(pairs: list[str] | None) -> dict[str, str]:
    settings = {}
    for pair in pairs or []:
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"--set {pair} has no value. Write it as --set KEY=VALUE.")
        settings[key.strip().removeprefix("settings.")] = value
    return settings


def ensure_page(report: Path | None) -> None:
    if report is not None and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"The report {report.name} is a web page: end its name in .html.")
