"""Targets against other methods. PyJobShop and RePyability must be installed for theirs.

PYJOBSHOP_PYTHON names the interpreter if PyJobShop is in another environment.
"""

import os
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median

import shopwright
from benchmarks.jit import fronts, pyjobshop_rival
from benchmarks.redundancy import repyability_rival
from benchmarks.targets import Target
from shopwright.engine import pool

_RACES = 5
_FRONT_SECONDS = 10


def pyjobshop(public: Path) -> Iterator[Target]:
    folder = public if public.name == "weighted-tardiness" else public / "weighted-tardiness"
    races = list(pyjobshop_rival.races(folder, python=os.environ.get("PYJOBSHOP_PYTHON", sys.executable)))
    ours, theirs = mean(race.cost for race in races), mean(race.rival_cost for race in races)
    yield Target(
        "jit at 2 s against PyJobShop at 20 s, ten 100-job instances",
        "a lower mean cost",
        f"{ours:,.0f} against {theirs:,.0f}",
        ours < theirs,
    )


def repyability() -> Iterator[Target]:
    """The rival's time leaves out Python's start and its imports, so the race with it does too."""
    data, cold, warm, rival = shopwright.example("redundancy", "taboada-coit").to_dict(), [], [], []
    for _ in range(_RACES):
        pool.close()
        cold.append(repyability_rival.race(data).seconds)
        race = repyability_rival.race(data)
        warm.append(race.seconds)
        rival.append(race.rival_seconds)
    first, again, theirs = median(cold), median(warm), median(rival)
    yield Target("The 6,112-point front, with a new solver process", "0.5 s", f"{first:.2f} s", first <= 0.5)
    yield Target(
        "The same against RePyability, both already loaded",
        "5 times as fast",
        f"{theirs / again:.1f} times ({again:.2f} s and {theirs:.2f} s)",
        theirs >= 5 * again,
    )


def nsga2() -> Iterator[Target]:
    for jobs in (20, 50):
        race = fronts.race(shopwright.generate("jit", jobs=jobs, seed=1).to_dict(), _FRONT_SECONDS)
        yield Target(
            f"jit front of {jobs} generated jobs against NSGA-II, {_FRONT_SECONDS} s",
            "a larger hypervolume",
            f"{race.hypervolume:.3f} against {race.rival_hypervolume:.3f}",
            race.hypervolume > race.rival_hypervolume,
        )
