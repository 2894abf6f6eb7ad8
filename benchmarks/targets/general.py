"""Targets of the general path, on the reference cases with one limit added."""

import dataclasses
import json
import math
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import highspy

import shopwright
from benchmarks.case import Case, cases_in
from benchmarks.measure import measure, measure_cold
from benchmarks.printing import print_heading, print_measurement
from benchmarks.targets import Target
from shopwright.report.words import show_amount

_LIMITS = {
    "disassembly": {"limit": "Budget", "table": "purchases", "times": "items.purchase_cost", "per": "period"},
    "promise": {"limit": "Overtime units", "table": "production", "where": "source=overtime"},
    "cells": {"limit": "Outsourcing", "table": "outsourced"},
}
_BINDING_SHARE = 0.5


def idle_limit(folder: Path) -> Iterator[Target]:
    """Runs end at their aims, since a longer one only improves: the reference, and 1% of the tuned value."""
    print_heading()
    missed, cases = [], _cases(folder)
    for case in cases:
        tuned = measure_cold(case, 30)
        sign = -1 if case.name.startswith("promise") else 1
        aim = sign * min(sign * case.reference, sign * tuned.objective + 0.01 * abs(tuned.objective))
        limited = dataclasses.replace(case, data=_limited(case.data, 1e12), reference=aim)
        run = measure_cold(limited, 30, until_reference=True)
        print_measurement(tuned)
        print_measurement(dataclasses.replace(run, method="with a limit"))
        missed += [case.name] * (not run.reached)
    measured = ", not ".join([f"{len(cases) - len(missed)} of {len(cases)}", *missed])
    yield Target(
        "A limit that never binds, 30 s", "the reference, and 1% of the tuned value", measured, not missed
    )


def binding_limit(folder: Path) -> Iterator[Target]:
    by_size = sorted(_cases(folder), key=lambda case: -len(json.dumps(case.data)))
    cases = [
        case for kind in _LIMITS for case in [each for each in by_size if each.name.startswith(kind)][:2]
    ]
    cases = [Case(case.name, binding(case.data, shopwright.solve(case.data, 4).plan)) for case in cases]
    print_heading()
    runs = []
    for case in cases:
        runs.append(measure(case, 20))
        print_measurement(runs[-1])
    with ProcessPoolExecutor(2) as pool:  # its branch and bound uses one core
        rivals = list(pool.map(_by_highs, [case.data for case in cases]))
    for run, rival in zip(runs, rivals, strict=True):
        sign = -1 if run.case.startswith("promise") else 1
        is_better = run.objective is not None and (rival is None or sign * run.objective <= sign * rival)
        ours, theirs = (
            "no plan" if value is None else show_amount(value) for value in (run.objective, rival)
        )
        yield Target(f"{run.case} with a limit, 20 s", f"HiGHS in 60 s: {theirs}", ours, is_better)


def binding(data: dict, plan: dict) -> dict:
    """With a limit at a share of what a plan without it uses."""
    kind, use = data["settings"]["problem"], Counter()
    prices = {row["item"]: row.get("purchase_cost") for row in data.get("items", [])}
    for row in plan[_LIMITS[kind]["table"]]:
        if kind == "disassembly":
            use[row["period"]] += row["quantity"] * prices[row["item"]]
        elif row.get("source", "overtime") == "overtime":
            use[None] += row["quantity"]
    return _limited(data, math.floor(_BINDING_SHARE * max(use.values())))


def _limited(data: dict, at_most: float) -> dict:
    return data | {"limits": [_LIMITS[data["settings"]["problem"]] | {"at_most": at_most}]}


def _cases(folder: Path) -> list[Case]:
    return [case for case in cases_in(folder) if case.data["settings"]["problem"] in _LIMITS]


def _by_highs(data: dict) -> float | None:
    with tempfile.TemporaryDirectory() as folder:
        is_negated = shopwright.export(data, Path(folder, "model.mps"))
        highs = highspy.Highs()
        for option, value in {"output_flag": False, "time_limit": 60.0, "mip_rel_gap": 1e-6}.items():
            highs.setOptionValue(option, value)
        highs.readModel(str(Path(folder, "model.mps")))
    highs.run()
    value = highs.getInfo().objective_function_value
    return value * (-1 if is_negated else 1) if math.isfinite(value) else None
