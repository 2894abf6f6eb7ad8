"""Targets for shops. On a public set a run ends when it reaches the published value.

SHOP_SAMPLE=N takes N cases of each public set, evenly spread, and SHOP_SEED sets the seed. PYJOBSHOP_PYTHON
names the interpreter if PyJobShop is in another environment.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import shopwright
from benchmarks.case import Case, cases_in
from benchmarks.jit import pyjobshop_shop_model
from benchmarks.jit.shop_sets import SHOP_SETS
from benchmarks.measure import Measurement, measure, measure_cold
from benchmarks.printing import print_heading, print_measurement
from benchmarks.targets import Target
from shopwright.planners.jit.shop.translation import Translation
from shopwright.scheduling.first import by_due_date, dispatched

# The share of cases that must reach the published value, and the most by which they may miss it on average.
_WANTED = {
    "parallel-machines": (1.0, None),
    "changeovers": (25 / 30, 0.005),
    "job-shop": (0.0, 0.01),
    "flexible-job-shop": (0.0, 0.01),
    "jit-job-shop": (0.0, 0.02),
}
_RIVAL_SAMPLE = 4


def real_cases(cases: Path) -> Iterator[Target]:
    print_heading()
    for case in _real_cases(cases):
        run = _run(case, 10, until_reference=True)
        measured = f"{run.objective:,.2f} against {case.reference:,.2f}; first plan in {run.first_plan:.1f} s"
        yield Target(
            f"{case.name}, 10 s",
            "the reference; a first plan in 2 s",
            measured,
            run.reached and run.first_plan <= 2,
        )


def gaps(cases: Path) -> Iterator[Target]:
    print_heading()
    for case in _real_cases(cases):
        run, is_held = _run(case, 60), case.name.endswith("shop12")
        measured = f"{run.objective:,.2f}, within {run.gap:.1%} after {run.seconds:.0f} s"
        yield Target(
            f"{case.name}, 60 s",
            "proven within 10%" if is_held else "stated",
            measured,
            not is_held or run.gap <= 0.1,
        )


def large_shop() -> Iterator[Target]:
    """The rule to beat holds back what would be early, as the product's own first plan does."""
    problem = shopwright.generate("jit", jobs=6000, machines=80, seed=1)
    instance = Translation(problem._model).instance
    rule = dispatched(instance, by_due_date(instance)).cost
    what, case = (
        f"6,000 generated jobs, {len(instance.operations):,} operations",
        Case("6,000 jobs", problem.to_dict()),
    )
    del problem, instance
    run = measure_cold(case, 60, seed=_seed())
    saving = 1 - run.objective / rule
    yield Target(f"{what}: a checked plan", "10 s", f"{run.first_plan:.1f} s", run.first_plan <= 10)
    yield Target(
        "The same at 60 s, against dispatching by due date", "20% cheaper", f"{saving:.0%}", saving >= 0.2
    )
    yield Target("Its memory", "2 GB", f"{run.peak_mb:,} MB", run.peak_mb <= 2000)


def minutes(public: Path) -> Iterator[Target]:
    """The same job shop, with every time 60 times as long, to the same value."""
    case = next(
        case for case in SHOP_SETS["jit-job-shop"](public / "jit-job-shop") if case.name.endswith("15x5")
    )
    rates = ("earliness_cost", "tardiness_cost")
    rows = [
        row
        | {"duration": 60 * row["duration"], "due": 60 * row["due"]}
        | {name: row[name] / 60 for name in rates}
        for row in case.data["operations"]
    ]
    hours, finer = (
        measure_cold(Case(case.name, case.data | {"operations": each}), 10)
        for each in (case.data["operations"], rows)
    )
    measured = (
        f"{finer.objective:,.0f} in {finer.peak_mb} MB, against {hours.objective:,.0f} in {hours.peak_mb} MB"
    )
    met = finer.objective <= 1.02 * hours.objective and finer.peak_mb <= 1.2 * hours.peak_mb
    yield Target("A shop in minutes and in hours, 10 s", "the same cost and memory", measured, met)


def public_set(public: Path, name: str) -> Iterator[Target]:
    cases, (share, most) = _sample(public, name), _WANTED[name]
    if not cases:
        return
    print_heading()
    runs = [_run(case, case.time_limit, until_reference=True) for case in cases]
    reached, excess = (
        sum(run.reached for run in runs),
        mean(_excess(run.objective, run.reference) for run in runs),
    )
    wanted = [f"{share:.0%} at the published value"] * (share > 0) + (
        [] if most is None else [f"within {most:.1%} on average"]
    )
    met = reached >= share * len(runs) - 1e-9 and (most is None or excess <= most)
    yield Target(
        f"{name}, {cases[0].time_limit:g} s",
        "; ".join(wanted),
        f"{reached} of {len(runs)}; {excess:+.2%} on average",
        met,
    )


def pyjobshop(public: Path) -> Iterator[Target]:
    """It cannot state jit-job-shop, where earliness and tardiness have different rates."""
    print_heading()
    for name in ("job-shop", "flexible-job-shop", "parallel-machines", "changeovers"):
        if cases := _sample(public, name, _RIVAL_SAMPLE):
            ours = mean(_run(case, case.time_limit, until_reference=True).objective for case in cases)
            theirs = mean(map(_rival_value, cases))
            ties = name.endswith("job-shop")
            yield Target(
                f"{name} against PyJobShop, {len(cases)} cases, {cases[0].time_limit:g} s each",
                "a mean no higher" if ties else "a lower mean",
                f"{ours:,.1f} against {theirs:,.1f}",
                ours <= theirs if ties else ours < theirs,
            )


def _rival_value(case: Case) -> float:
    """The checker's price of its plan."""
    python = os.environ.get("PYJOBSHOP_PYTHON", sys.executable)
    command = [python, "-P", pyjobshop_shop_model.__file__, str(case.time_limit)]
    answer = subprocess.run(
        command, input=json.dumps(case.data), stdout=subprocess.PIPE, text=True, check=True
    )
    rows = json.loads(answer.stdout)
    verdict = shopwright.check(case.data, {"schedule": rows}) if rows else None
    value = verdict.objective if verdict and verdict.feasible else float("inf")
    print(f"| {case.name} | PyJobShop | | {value:,.0f} |", flush=True)
    return value


def _real_cases(cases: Path) -> list[Case]:
    """They lie below the reference cases, or in `real-cases` beside them."""
    folders = (cases, cases.resolve().parent / "real-cases" / "jit")
    found = {
        case.name: case for folder in folders for case in cases_in(folder) if case.name.startswith("jit/shop")
    }
    return list(found.values())


def _sample(public: Path, name: str, size: int | None = None) -> list[Case]:
    folder = public if public.name == name else public / name
    cases = list(SHOP_SETS[name](folder)) if folder.is_dir() else []
    size = min(len(cases), int(os.environ.get("SHOP_SAMPLE", size or len(cases))))
    return [cases[(2 * at + 1) * len(cases) // (2 * size)] for at in range(size)]


def _run(case: Case, seconds: float, until_reference: bool = False) -> Measurement:
    run = measure(case, seconds, seed=_seed(), until_reference=until_reference)
    print_measurement(run)
    return run


def _seed() -> int:
    return int(os.environ.get("SHOP_SEED", 0))


def _excess(value: float, reference: float) -> float:
    return (value - reference) / max(reference, 1)
