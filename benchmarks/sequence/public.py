"""Readers of CSPLib's car sequencing (problem 1, Barbara Smith) and of Renault's days (ROADEF 2005)."""

import csv
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from benchmarks.case import Case
from shopwright.tables.schema import Data, Plan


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


def renault(folder: Path) -> Iterator[Case]:
    with (folder / "best.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            yield Case(
                row["instance"], renault_day(folder / row["instance"])[0], int(row["value"]), time_limit=60
            )


def renault_day(folder: Path) -> tuple[Data, Plan]:
    """The problem, and the order in which the file lists the day's cars. A model is a colour with options."""
    aims = [name for _, name, *_ in _lines(folder / "optimization_objectives.txt")[1:]]
    weight = {aim.partition("_")[0]: 1_000_000 // 1_000**rank for rank, aim in enumerate(aims)}
    header, *cars = _lines(folder / "vehicles.txt")
    models = {f"{car[3]}-{''.join(car[4:])}": car for car in cars}
    earlier, today = (
        [f"{car[3]}-{''.join(car[4:])}" for car in cars if (car[0] == cars[0][0]) == is_earlier]
        for is_earlier in (True, False)
    )
    settings = {
        "problem": "sequence",
        "cycle_time": 1,
        "open_end": True,
        "colour_change_cost": weight.get("paint", 0),
        "max_colour_run": int(_lines(folder / "paint_batch_limit.txt")[1][0]),
    }
    return {
        "settings": settings,
        "demand": [{"model": model, "quantity": count} for model, count in Counter(today).items()],
        "previous": _in_order(earlier),
        "colours": [{"model": model, "colour": car[3]} for model, car in models.items()],
        "options": [
            {"model": model, "option": option}
            for model, car in models.items()
            for option, fitted in zip(header[4:], car[4:], strict=True)
            if fitted == "1"
        ],
        "rules": [
            dict(zip(("at_most", "window"), map(int, ratio.split("/")), strict=True))
            | {"option": option, "cost": weight.get("high" if priority == "1" else "low", 0)}
            for ratio, priority, option in _lines(folder / "ratios.txt")[1:]
        ],
    }, {"sequence": _in_order(today)}


def _lines(path: Path) -> list[list[str]]:
    lines = (line.strip().rstrip(";") for line in path.read_text(encoding="latin-1").splitlines())
    return [line.split(";") for line in lines if line]


def _in_order(models: list[str]) -> list[dict]:
    return [{"position": place, "model": model} for place, model in enumerate(models, 1)]


SETS = {"car-sequencing": car_sequencing, "renault": renault}
