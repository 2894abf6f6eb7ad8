"""Targets on large problems and on many runs."""

import tempfile
import time
from collections.abc import Iterator

import shopwright
from benchmarks.case import Case
from benchmarks.measure import measure_cold
from benchmarks.targets import Target
from shopwright.engine import pool
from shopwright.report.words import show_gap

# About ten times the largest reference case of each planner.
_LARGE = {
    "disassembly": {"products": 3, "periods": 200},
    "overhaul": {"products": 1000, "shops": 4, "parts": 10},
    "promise": {"orders": 50_000, "models": 20, "stations": 12, "periods": 13},
    "sequence": {"units": 10_000, "models": 30, "stations": 40, "orders": 200},
    "cells": {
        "plants": 5,
        "cells": 4,
        "machines": 12,
        "parts": 400,
        "warehouses": 15,
        "markets": 20,
        "periods": 6,
    },
    "jit": {"jobs": 2000},
    "redundancy": {"subsystems": 50},
}
_GROWTH_SECONDS = 20


def growth() -> Iterator[Target]:
    for kind, sizes in _LARGE.items():
        case = Case(kind, shopwright.generate(kind, seed=1, **sizes).to_dict())
        run = measure_cold(case, _GROWTH_SECONDS)
        first = "no plan" if run.first_plan is None else f"first plan {run.first_plan:.1f} s"
        quality = f"{run.points:,} points" if run.points else f"gap {show_gap(run.gap) or 'unknown'}"
        yield Target(
            f"Ten times the size: {kind}",
            f"a plan in {_GROWTH_SECONDS} s, 4 GB",
            f"{first}, {quality}, done in {run.seconds:.1f} s, {run.peak_mb:,} MB",
            run.first_plan is not None and run.seconds <= _GROWTH_SECONDS + 2 and run.peak_mb <= 4000,
        )


def sweeps() -> Iterator[Target]:
    problem = shopwright.example("disassembly", "published")
    grid = ["items.holding_cost=-45%..+45%:10%", "modes.setup_cost=-45%..+45%:10%"]
    walls, overheads = {}, {}
    for workers in (1, 2, 1, 2):  # the better of two tries each, since other load only ever slows one
        pool.close()
        with tempfile.TemporaryDirectory() as store:
            began = time.perf_counter()
            study = shopwright.sweep(problem, grid, grid=True, workers=workers, store=store)
            wall = time.perf_counter() - began
        walls[workers] = min(wall, walls.get(workers, wall))
        solving = sum(run["seconds"] for run in (study.base, *study.runs))
        overheads[workers] = (workers * wall - solving) / len(study.runs)
    speed_up, overhead = walls[1] / walls[2], max(overheads.values())
    measured = f"{speed_up:.2f} times ({walls[1]:.1f} s and {walls[2]:.1f} s)"
    yield Target("A 100-run sweep on two workers against one", "1.7 times as fast", measured, speed_up >= 1.7)
    yield Target("A sweep's overhead", "0.1 s a run", f"{overhead:.3f} s", overhead < 0.1)
