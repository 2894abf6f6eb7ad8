"""python -m benchmarks.jit.fronts [PROBLEM...]: the default front beside NSGA-II's, in the same time.

Without problems it generates one of 20 jobs and one of 50. Both methods get one solver process.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path

import shopwright
from benchmarks.printing import print_heading, print_row
from shopwright.engine.goal import Objective
from shopwright.engine.pareto import hypervolumes
from shopwright.planners.jit.schema import MEASURES


@dataclass(frozen=True)
class Race:
    hypervolume: float
    points: int
    rival_hypervolume: float
    rival_points: int


def race(data: dict, seconds: float, seed: int = 0) -> Race:
    data = data | {"settings": data["settings"] | {"objective": "front"}}
    ours, theirs = (
        shopwright.solve(data, seconds, threads=1, seed=seed, method=method).front or []
        for method in ("auto", "nsga2")
    )
    volume, rival_volume = hypervolumes([ours, theirs], [Objective(name) for name in MEASURES])
    return Race(volume, len(ours), rival_volume, len(theirs))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.jit.fronts", description=__doc__)
    parser.add_argument("problems", nargs="*", type=Path)
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    problems = {path.stem: shopwright.read(path) for path in arguments.problems} or {
        f"{jobs} generated jobs": shopwright.generate("jit", jobs=jobs, seed=1) for jobs in (20, 50)
    }
    print_heading(("case", "hypervolume", "points", "NSGA-II's hypervolume", "NSGA-II's points"))
    for name, problem in problems.items():
        run = race(problem.to_dict(), arguments.time_limit, arguments.seed)
        print_row(
            (name, f"{run.hypervolume:.4f}", run.points, f"{run.rival_hypervolume:.4f}", run.rival_points)
        )


if __name__ == "__main__":
    main()
