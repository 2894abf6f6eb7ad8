"""Targets on the reference cases."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from benchmarks.case import Case, cases_in
from benchmarks.measure import Measurement, measure_cold
from benchmarks.printing import print_heading, print_measurement
from benchmarks.targets import Target
from shopwright.report.words import show_gap

_FIRST_PLAN_SECONDS = {"disassembly": 5, "overhaul": 2, "promise": 3, "sequence": 3, "cells": 5, "jit": 1}
_PROMISE_SLACK = 2e-4
_PROVEN = 0.0
_GAPS = {
    "overhaul/helicopters": _PROVEN,
    "overhaul/products6": _PROVEN,
    "overhaul/products30": 0.03,
    "overhaul/products100": 0.03,
    "promise/orders500": 0.001,
    "promise/orders5000": 0.001,
    "cells/published-network": 0.003,
    "cells/parts15": 0.05,
    "cells/parts40": 0.05,
    "jit/jobs20": _PROVEN,
    "jit/jobs50": 0.05,
    "jit/jobs200": 0.10,
}


def six_seconds(folder: Path) -> Iterator[Target]:
    runs = _run_all(list(cases_in(folder)), 6)
    single = [run for run in runs.values() if run.reference is not None]
    missed = [run.case for run in single if not run.reached]
    count = f"{len(single) - len(missed)} of {len(single)}"
    yield Target(
        "Cases with one objective, 6 s",
        "the reference or better",
        ", not ".join([count, *missed]),
        not missed,
    )
    for kind, most in _FIRST_PLAN_SECONDS.items():
        if firsts := [
            run.first_plan or 99 for name, run in runs.items() if name.startswith(kind) and not run.points
        ]:
            yield Target(f"First plan, {kind}", f"{most} s", f"{max(firsts):.2f} s", max(firsts) <= most)
    if sizes := [run for name, run in runs.items() if "sequence/size" in name]:
        yield _proven_within("sequence size01 to size10", sizes, 2)
    if fronts := [run for run in runs.values() if run.points]:
        yield _proven_within("The reference fronts", fronts, 10)
    if parts3 := runs.get("cells/parts3"):
        quick = measure_cold(next(case for case in cases_in(folder) if case.name == parts3.case), 3)
        yield _gap_target(quick, 0.002)


def one_minute(folder: Path) -> Iterator[Target]:
    cases = [
        case
        for case in cases_in(folder)
        if case.name in _GAPS or "/shape" in case.name or "/units" in case.name
    ]
    runs = _run_all(cases, 60)
    if gaps := [1 if run.gap is None else run.gap for name, run in runs.items() if "/shape" in name]:
        yield Target(
            "disassembly, generated cases, 60 s", "mean gap 2%", show_gap(mean(gaps)), mean(gaps) <= 0.02
        )
    for case in cases:
        if case.name in _GAPS:
            yield _gap_target(runs[case.name], _GAPS[case.name])
        elif "/units" in case.name:
            # With no textbook bound, 0 is the only one there is.
            yield _gap_target(runs[case.name], (1 - (case.textbook_bound or 0) / case.reference) / 2)
    peak = max(run.peak_mb for run in runs.values())
    yield Target("Peak memory, 60 s", "1 GB", f"{peak:,} MB", peak <= 1000)


def _run_all(cases: list[Case], seconds: float) -> dict[str, Measurement]:
    print_heading()
    runs = {}
    for case in cases:
        slack = {"slack": _PROMISE_SLACK} if case.name.startswith("promise") else {}
        runs[case.name] = measure_cold(case, seconds, **slack)
        print_measurement(runs[case.name])
    return runs


def _proven_within(what: str, runs: list[Measurement], seconds: float) -> Target:
    proven = sum(run.status == "optimal" and bool(run.reached) for run in runs)
    slowest = max(run.seconds for run in runs)
    measured = f"{proven} of {len(runs)}, the slowest in {slowest:.2f} s"
    return Target(what, f"proven in {seconds} s each", measured, proven == len(runs) and slowest <= seconds)


def _gap_target(run: Measurement, most: float) -> Target:
    proven = run.status == "optimal"
    return Target(
        f"{run.case}, {run.time_limit:g} s",
        "proven" if most == _PROVEN else f"gap {show_gap(most)}",
        f"proven in {run.seconds:.1f} s" if proven else show_gap(run.gap) or "no bound",
        proven or (run.gap is not None and run.gap <= most),
    )
