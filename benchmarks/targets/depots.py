"""Targets for overhaul depots."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import shopwright
from benchmarks.case import Case, cases_in
from benchmarks.measure import measure, measure_cold
from benchmarks.printing import print_heading, print_measurement, print_row
from benchmarks.targets import Target

_GAPS = {"overhaul/depot12": 0.05, "overhaul/depot120": 0.15}
_STUDIED, _SECONDS_EACH = 20, 2.5


def real_cases(cases: Path) -> Iterator[Target]:
    """They lie below the reference cases, or in `real-cases` beside them. A run ends at its target."""
    folders = (cases, cases.resolve().parent / "real-cases" / "overhaul")
    print_heading()
    for case in {
        case.name: case for folder in folders for case in cases_in(folder) if case.name in _GAPS
    }.values():
        print_measurement(run := measure(case, 10, until_reference=True))
        measured = f"{run.objective:,.2f} against {case.reference:,.2f}, after {run.seconds:.1f} s"
        yield Target(f"{case.name}, 10 s", "the reference", measured, run.reached)
        result = shopwright.solve(case.data, 60, gap=_GAPS[case.name])
        measured = f"{result.objective:,.2f}, within {result.gap:.1%} after {result.seconds:.0f} s"
        yield Target(
            f"{case.name}, 60 s",
            f"proven within {_GAPS[case.name]:.0%}",
            measured,
            result.gap <= _GAPS[case.name],
        )


def large_depot() -> Iterator[Target]:
    data = shopwright.generate("overhaul", products=1200, parts=30, bays=20, seed=1).to_dict()
    run = measure_cold(Case("1,200 products", data), 10)
    what = f"1,200 generated products, {len(data['tasks']):,} tasks"
    yield Target(f"{what}: a checked plan", "10 s", f"{run.first_plan:.1f} s", run.first_plan <= 10)
    yield Target("Its memory", "2 GB", f"{run.peak_mb:,} MB", run.peak_mb <= 2000)


def planning_together() -> Iterator[Target]:
    """The rival schedules for as long, and keeps the lead times, but takes parts to be free. Then it buys."""
    print_heading(("Seed", "Scheduling first", "Together", "Saving", "Of the parts' cost"))
    savings, of_parts = [], []
    for seed in range(1, _STUDIED + 1):
        data = shopwright.generate("overhaul", products=12, parts=12, bays=3, seed=seed).to_dict()
        free = data | {"parts": [row | {"holding_cost": 0, "order_cost": 0} for row in data["parts"]]}
        schedule = shopwright.solve(free, _SECONDS_EACH).plan["schedule"]
        starts = [{name: row[name] for name in ("product", "task", "start")} for row in schedule]
        # With every start fixed, the first plan has Wagner and Whitin's lots, which are the best.
        apart = shopwright.solve(data | {"fixed_starts": starts}, 0.4, threads=1)
        together = shopwright.solve(data, _SECONDS_EACH)
        saved = apart.objective - together.objective
        savings.append(saved / apart.objective)
        of_parts.append(saved / (apart.costs["ordering"] + apart.costs["holding"]))
        print_row(
            (
                str(seed),
                f"{apart.objective:,.0f}",
                f"{together.objective:,.0f}",
                f"{savings[-1]:.1%}",
                f"{of_parts[-1]:.0%}",
            )
        )
    measured = (
        f"{mean(savings):.1%} of the whole cost ({min(savings):.1%} to {max(savings):.1%}), "
        f"or {mean(of_parts):.0%} of ordering and holding; cheaper on {sum(each > 0 for each in savings)}"
    )
    yield Target(
        f"Planning together against scheduling first, {_STUDIED} generated depots", "stated", measured, True
    )
