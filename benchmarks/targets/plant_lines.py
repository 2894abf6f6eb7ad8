"""Targets for the rules of real plants in `sequence` and `redundancy`."""

import csv
from collections.abc import Iterator
from pathlib import Path

import shopwright
from benchmarks.case import Case
from benchmarks.measure import measure_cold
from benchmarks.sequence.public import renault_day
from benchmarks.targets import Target


def renault_checker(public: Path) -> Iterator[Target]:
    """The days themselves are solved with the other public sets."""
    folder = public if public.name == "renault" else public / "renault"
    if not folder.is_dir():
        return
    with (folder / "checker.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    same = sum(
        shopwright.check(*renault_day(folder / row["instance"])).objective == int(row["value_of_file_order"])
        for row in rows
    )
    yield Target(
        "renault, `check` on the files' order",
        "Renault's values",
        f"{same} of {len(rows)}",
        same == len(rows),
    )


def standby_front() -> Iterator[Target]:
    """The limits are those that the generator gives a single objective: three components a subsystem."""
    runs = []
    for seed in range(1, 4):
        sizes = {"subsystems": 20, "types": 4, "max_components": 6, "spares": "best"}
        data = shopwright.generate("redundancy", seed=seed, objective="reliability", **sizes).to_dict()
        data["settings"]["objective"] = "front"
        runs.append(measure_cold(Case(f"redundancy/seed{seed}", data), 10))
    exact = [run for run in runs if run.status == "optimal"]
    measured = (
        f"{len(exact)} of {len(runs)}; up to {max(run.points for run in runs):,} points, "
        f"the slowest in {max(run.seconds for run in runs):.1f} s"
    )
    yield Target(
        "redundancy, 20 subsystems, `spares` = `best`", "the exact front in 10 s", measured, exact == runs
    )
