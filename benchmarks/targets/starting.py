"""Targets on start-up, measured on the command itself."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import shopwright
from benchmarks.targets import Target
from shopwright.planners import NAMES

_SMALL = {
    "disassembly": {"periods": 2, "children": 2},
    "overhaul": {"products": 3, "shops": 2, "parts": 2},
    "promise": {"orders": 20},
    "sequence": {"units": 12, "models": 3, "stations": 4},
    "cells": {
        "plants": 1,
        "machines": 2,
        "parts": 2,
        "steps": 2,
        "warehouses": 1,
        "markets": 2,
        "periods": 2,
    },
    "jit": {"jobs": 6},
    "redundancy": {},
}


def start_up() -> Iterator[Target]:
    seconds = median(_command("--help")[0] for _ in range(5))
    yield Target("`--help`", "0.4 s", f"{seconds:.2f} s", seconds <= 0.4)
    times = {}
    with tempfile.TemporaryDirectory() as folder:
        for kind, sizes in _SMALL.items():
            shopwright.generate(kind, **sizes).write(path := Path(folder, f"{kind}.xlsx"))
            times[kind] = median(_command("solve", str(path), "--time-limit=10")[0] for _ in range(3))
    yield _slowest("A small workbook, from command to proven result", times, 2)


def compiling() -> Iterator[Target]:
    """With an empty cache, the time that a solve of the first example takes beyond its own clock."""
    times = {}
    for kind in NAMES:
        with tempfile.TemporaryDirectory() as folder:
            shopwright.example(kind).write(path := Path(folder, "example.json"))
            seconds, printed = _command(
                "solve", str(path), "--json", "--time-limit=5", NUMBA_CACHE_DIR=folder
            )
            times[kind] = seconds - json.loads(printed)["seconds"]
    yield _slowest("Compiling at a planner's first solve", times, 20)


def _slowest(what: str, times: dict[str, float], most: float) -> Target:
    each = ", ".join(f"{kind} {seconds:.1f}" for kind, seconds in times.items())
    return Target(what, f"{most} s", each, max(times.values()) <= most)


def _command(*arguments: str, **environment: str) -> tuple[float, str]:
    began = time.perf_counter()
    line = [sys.executable, "-m", "shopwright", *arguments]
    done = subprocess.run(line, env=os.environ | environment, capture_output=True, text=True, check=True)
    return time.perf_counter() - began, done.stdout
