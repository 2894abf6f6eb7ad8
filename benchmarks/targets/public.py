"""Targets on the public sets. A run ends when it reaches the published value, which it could only improve."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.measure import measure
from benchmarks.sets import cases_at, public_readers
from benchmarks.targets import Target

_CAPA_SLACK = 0.005  # the largest warehouse file need only come this near


def public_sets(folder: Path) -> Iterator[Target]:
    names = [name for name in public_readers() if folder.name == name or (folder / name).is_dir()]
    for name in names:
        cases = [
            case
            for case in cases_at(folder if folder.name == name else folder / name)
            if case.reference is not None
        ]
        proofs = name == "redundancy"
        runs = []
        for case in cases:
            slack = {"slack": _CAPA_SLACK} if "capa" in case.name else {}
            runs.append(measure(case, case.time_limit or 20, until_reference=not proofs, **slack))
        missed = [run for run in runs if not run.reached or (proofs and run.status != "optimal")]
        times = [run.to_reference for run in runs if run.to_reference is not None] or [0.0]
        speed = f"median {median(times):.2f} s, slowest {max(times):.2f} s"
        measured = f"{len(runs) - len(missed)} of {len(runs)}; {speed}"
        for run in missed:
            print(f"missed {run.case}: {run.objective} against {run.reference}", flush=True)
        limits = " or ".join(f"{limit:g}" for limit in sorted({run.time_limit for run in runs}))
        yield Target(
            f"{name}, {limits} s", "all proven" if proofs else "all published values", measured, not missed
        )
