"""python -m benchmarks.redundancy.repyability_rival [PROBLEM]: time the exact front beside RePyability's.

Needs `pip install repyability`. Shopwright's time runs from the tables to the checked result, and its first
run includes starting the solver process. RePyability's is its one call, with its imports left out.
"""

import itertools
import sys
import time
from dataclasses import dataclass

import shopwright


@dataclass(frozen=True)
class Race:
    seconds: float
    points: int
    rival_seconds: float
    rival_points: int

    @property
    def times_as_fast(self) -> float:
        return self.rival_seconds / self.seconds


def race(data: dict) -> Race:
    began = time.perf_counter()
    result = shopwright.solve(data)
    seconds = time.perf_counter() - began
    if result.status != "optimal":
        raise SystemExit(f"Shopwright's front is {result.status}, not complete.")
    return Race(seconds, len(result.front), *rival_front(result.problem.to_dict()))


def rival_front(data: dict) -> tuple[float, int]:
    """RePyability's seconds, and the number of points it finds."""
    from repyability import ComponentOption, NonRepairableRBD
    from surpyval import FixedEventProbability

    _refuse_rules_it_lacks(data)
    settings, subsystems = data["settings"], data["subsystems"]
    options = {row["subsystem"]: [] for row in subsystems}
    for row in data["components"]:
        use = {"cost": row["cost"], "weight": row["weight"]}
        options[row["subsystem"]].append(ComponentOption(row["component"], row["reliability"], use))
    chain = [("source",), *options, ("sink",)]
    # A node's own model is not used once it has options.
    models = {name: FixedEventProbability.from_params(0.5) for name in options}
    diagram = NonRepairableRBD(list(itertools.pairwise(chain)), models)
    began = time.perf_counter()
    front = diagram.redundancy_front(
        options,
        budget={name: settings[f"max_{name}"] for name in ("cost", "weight") if f"max_{name}" in settings}
        or None,
        max_units={row["subsystem"]: row["max_components"] for row in subsystems},
        required={row["subsystem"]: row["required"] for row in subsystems},
        mixing=settings["mixing"],
    )
    return time.perf_counter() - began, len(front)


def _refuse_rules_it_lacks(data: dict) -> None:
    if (
        "min_reliability" in data["settings"]
        or any(row["min_components"] > row["required"] for row in data["subsystems"])
        or any(row["min_count"] or "max_count" in row for row in data["components"])
    ):
        raise SystemExit(
            "This comparison leaves out min_reliability, min_components, min_count and max_count."
        )


def main() -> None:
    problem = (
        shopwright.read(sys.argv[1]) if sys.argv[1:] else shopwright.example("redundancy", "taboada-coit")
    )
    for run in ("first run", "second run"):
        timed = race(problem.to_dict())
        print(
            f"{run}: Shopwright {timed.points:,} points in {timed.seconds:.3f} s, RePyability "
            f"{timed.rival_points:,} in {timed.rival_seconds:.3f} s: {timed.times_as_fast:.1f} times as fast"
        )


if __name__ == "__main__":
    main()
