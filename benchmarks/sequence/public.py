"""A reader of CSPLib's car-sequencing files (problem 1, Barbara Smith), listed in best.csv."""

import csv
from collections.abc import Iterator
from pathlib import Path

from benchmarks.case import Case
from shopwright.tables.schema import Data


def car_sequencing(folder: Path) -> Iterator[Case]:
    """Sources count violations in different ways, so only a published 0 is a reference."""
    with (folder / "best.csv").open(encoding="utf-8") as file:
        published = list(csv.DictReader(file))
    for row in published:
        reference = 0 if row["best_violations"] == "0" else None
        yield Case(row["file"].removesuffix(".txt"), _read(folder / row["file"]), reference, time_limit=10)


def _read(path: Path) -> Data:
    lines = (line.partition("%")[0].split() for line in path.read_text(encoding="latin-1").splitlines())
    _, at_most, windows, *classes = ([int(word) for word in line] for line in lines if line)
    return {
        "settings": {"problem": "sequence", "cycle_time": 1},
        "demand": [{"model": f"C{index}", "quantity": count} for index, count, *_ in classes],
        "rules": [
            {"option": f"P{option}", "at_most": most, "window": window}
            for option, (most, window) in enumerate(zip(at_most, windows, strict=True), 1)
        ],
        "options": [
            {"model": f"C{index}", "option": f"P{option}"}
            for index, _, *flags in classes
            for option, fitted in enumerate(flags, 1)
            if fitted
        ],
    }


SETS = {"car-sequencing": car_sequencing}
