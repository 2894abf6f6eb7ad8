"""Targets for the rules of real plants in `sequence` and `redundancy`."""

from collections.abc import Iterator

import shopwright
from benchmarks.case import Case
from benchmarks.measure import measure_cold
from benchmarks.targets import Target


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
