"""Targets for simulation and robust schedules. SimPy must be installed for the race with it."""

import json
import math
import os
import time
import tracemalloc
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, stdev

import shopwright
from benchmarks.targets import Target
from shopwright._library.checking import read_plan
from shopwright.planners.jit.shop.check import Review

ROBUST_SECONDS = float(os.environ.get("ROBUST_SECONDS", 60))  # for each plan
_SPREAD, _RUNS, _RIVAL_RUNS = 0.3, 10_000, 200
_PADDINGS = (10, 20, 30)


def simulation(cases: Path) -> Iterator[Target]:
    from benchmarks.jit.simpy_rival import Model

    problem = shopwright.read(_uncertain(cases, "shop600", "operations"))
    plan = read_plan(problem, _load(cases, "shop600.reference")["plan"])
    shopwright.simulate(problem, plan, 1)
    seconds = {}
    for workers in (None, 1):
        began = time.perf_counter()
        ours = shopwright.simulate(problem, plan, _RUNS, workers=workers).objective["mean"]
        seconds[workers] = time.perf_counter() - began
    measured = f"{seconds[None]:.1f} s, and {seconds[1]:.1f} s on one core"
    yield Target("10,000 runs of shop600, once loaded", "5 s", measured, seconds[None] <= 5)

    rival, began = Model(problem._model, plan, _SPREAD), time.perf_counter()
    costs = [rival.run() for _ in range(_RIVAL_RUNS)]
    ratio = (time.perf_counter() - began) * _RUNS / _RIVAL_RUNS / seconds[1]
    agrees = abs(mean(costs) - ours) <= 4 * stdev(costs) / math.sqrt(_RIVAL_RUNS)
    measured = f"{ratio:.0f} times, at a mean cost of {ours:,.0f} against {mean(costs):,.0f}"
    yield Target(
        "The same against SimPy, a run on one core", "50 times as fast", measured, ratio >= 50 and agrees
    )

    peaks = []
    for runs in (_RUNS // 2, 4 * _RUNS):
        tracemalloc.start()
        shopwright.simulate(problem, plan, runs, workers=1)
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    measured = f"{peaks[0]:.0f} MB and {peaks[1]:.0f} MB"
    yield Target(
        "Memory allocated for 5,000 and 40,000 runs", "no growth", measured, peaks[1] < 1.2 * peaks[0]
    )


def robust_shop(cases: Path) -> Iterator[Target]:
    return _robust(cases, "shop60", "operations", 0.15)


def robust_depot(cases: Path) -> Iterator[Target]:
    return _robust(cases, "depot12", "tasks", None)


def _robust(cases: Path, name: str, table: str, wanted: float | None) -> Iterator[Target]:
    """Every plan gets the same time to be found, and the same fresh draws."""
    data = _uncertain(cases, name, table)

    def mean_of(plan):
        return shopwright.simulate(data, plan, _RUNS, seed=1).objective["mean"]

    robust, plain = (mean_of(shopwright.solve(data, ROBUST_SECONDS, robust=each)) for each in (True, False))
    saving = 1 - robust / plain
    yield Target(
        f"{name}, `--robust` in {ROBUST_SECONDS:g} s against the plain plan",
        f"a mean cost {wanted:.0%} lower" if wanted else "stated",
        f"{robust:,.0f} against {plain:,.0f}: {saving:.1%} lower",
        saving >= (wanted or 0),
    )
    padded = {percent: mean_of(_padded_plan(data, table, percent)) for percent in _PADDINGS}
    others = ", ".join(f"{cost:,.0f} at {percent}%" for percent, cost in padded.items())
    is_lower = robust < min(padded.values())
    yield Target(
        f"{name}, against padded durations",
        "lower" if wanted else "stated",
        f"{robust:,.0f} against {others}",
        is_lower,
    )


def _padded_plan(data: dict, table: str, percent: int) -> dict:
    """It keeps its starts, and its work ends as the true estimates say."""
    rows = [row | {"duration": round(row["duration"] * (1 + percent / 100))} for row in data[table]]
    result = shopwright.solve(data | {table: rows}, ROBUST_SECONDS)
    problem, plan = shopwright.read(data), read_plan(result.problem, result)
    if problem.kind == "jit":
        review = Review(problem._model, plan)
        for start, _, _, mode, row in review.placements:
            plan["schedule"][row]["end"] = problem._tables.time(
                review.rota(mode).end_of(start, mode.duration)
            )
    return plan


def _uncertain(cases: Path, name: str, table: str) -> dict:
    row = {"what": f"{table}.duration", "distribution": "lognormal", "spread": _SPREAD}
    return _load(cases, name) | {"uncertainty": [row]}


def _load(cases: Path, name: str) -> dict:
    """From the folder of real cases, or from the one that holds it."""
    found = (path for folder in (cases, cases.parent) for path in folder.rglob(f"{name}.json"))
    return json.loads(next(found).read_text(encoding="utf-8"))
