"""The targets of `disassembly` on generated plants with lead times, shares, centres and a budget."""

from collections.abc import Iterator
from pathlib import Path

import shopwright
from benchmarks.case import cases_in
from benchmarks.measure import measure_cold
from benchmarks.targets import Target
from shopwright.report.words import show_amount, show_gap

_SEEDS, _GAP = (0, 1, 2), 0.03


def disassembly_plants(folder: Path) -> Iterator[Target]:
    """Runs end at their aims. The plants lie in the folder, or in `real-cases` beside it."""
    cases = {
        case.name: case
        for each in (folder, folder.parent / "real-cases/disassembly")
        for case in cases_in(each)
    }
    small, large = cases["disassembly/plant-small"], cases["disassembly/plant-periods12"]
    runs = [measure_cold(small, 10, seed=seed) for seed in _SEEDS]
    measured = ", ".join(f"{run.status} in {run.seconds:.1f} s" for run in runs)
    met = all(run.status == "optimal" and run.reached for run in runs)
    yield Target(f"{small.name}, 10 s", "proven", measured, met)

    runs = [measure_cold(large, 10, seed=seed, until_reference=True) for seed in _SEEDS]
    measured = ", ".join(f"{show_amount(run.objective or 0)} in {run.seconds:.1f} s" for run in runs)
    met = all(run.reached for run in runs)
    yield Target(f"{large.name}, 10 s", f"{show_amount(large.reference)} or less", measured, met)

    results = [shopwright.solve(large.data, 60, seed=seed, gap=_GAP) for seed in _SEEDS]
    measured = ", ".join(f"{show_gap(result.gap)} in {result.seconds:.1f} s" for result in results)
    met = all(result.gap is not None and result.gap <= _GAP for result in results)
    yield Target(f"{large.name}, 60 s", f"gap {_GAP:.0%}", measured, met)
