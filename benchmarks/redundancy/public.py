"""The 14 subsystems of Fyffe, Hines and Lee (1968), under the 33 limits of Nakagawa and Miyazaki (1981)."""

import csv
from collections.abc import Iterator
from pathlib import Path

from benchmarks.case import Case


def read_limits(folder: Path) -> Iterator[Case]:
    components = [
        row | {name: float(row[name]) for name in ("reliability", "cost", "weight")}
        for row in _rows(folder / "components.csv")
    ]
    names = dict.fromkeys(row["subsystem"] for row in components)
    tables = {
        "subsystems": [{"subsystem": name, "max_components": 8} for name in names],
        "components": components,
    }
    for row in _rows(folder / "best.csv"):
        limits = {"max_cost": int(row["cost_limit"]), "max_weight": int(row["weight_limit"])}
        for word, mixing in (("with", True), ("without", False)):
            settings = {"problem": "redundancy", "objective": "reliability", "mixing": mixing} | limits
            name = f"redundancy/weight{row['weight_limit']}-{word}-mixing"
            yield Case(name, {"settings": settings} | tables, float(row[f"optimum_{word}_mixing"]), 10)


def _rows(path: Path) -> list[dict]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


SETS = {"redundancy": read_limits}
