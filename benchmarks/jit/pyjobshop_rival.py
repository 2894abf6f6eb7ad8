"""python -m benchmarks.jit.pyjobshop_rival FOLDER: Shopwright at 2 s beside PyJobShop at 20 s.

FOLDER is the weighted-tardiness set, of which ten 100-job instances are taken, evenly spread. Needs
`pip install pyjobshop`. It runs in a process of its own, since OR-Tools and highspy can clash in one, and
`--python` names the interpreter if it is installed in another environment.
"""

import argparse
import json
import statistics
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import shopwright
from benchmarks.jit.public import weighted_tardiness
from benchmarks.printing import print_heading, print_row

_INSTANCES = [f"wt100-{number}" for number in range(11, 126, 12)]


@dataclass(frozen=True)
class Race:
    case: str
    published: float | None
    cost: float | None
    rival_cost: float | None


def races(
    folder: Path, seconds: float = 2, rival_seconds: float = 20, python: str = sys.executable
) -> Iterator[Race]:
    for case in weighted_tardiness(folder):
        if case.name in _INSTANCES:
            cost = shopwright.solve(case.data, seconds).objective
            yield Race(case.name, case.reference, cost, rival_cost(case.data, rival_seconds, python))


def rival_cost(data: dict, seconds: float, python: str) -> float | None:
    """The checker's price of the rival's order of jobs, with any idle time taken out."""
    script = Path(__file__).with_name("pyjobshop_model.py")
    command = [python, "-P", str(script), str(seconds)]
    answer = subprocess.run(
        command, input=json.dumps(data["jobs"]), stdout=subprocess.PIPE, text=True, check=True
    )
    rows, end = [], 0
    for job in (data["jobs"][index] for index in json.loads(answer.stdout)):
        start, end = end, end + job["duration"]
        rows.append({"job": job["job"], "start": start, "end": end})
    verdict = shopwright.check(data, {"schedule": rows})
    return verdict.objective if verdict.feasible else None


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.jit.pyjobshop_rival", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=2)
    parser.add_argument("--rival-time-limit", type=float, default=20)
    parser.add_argument("--python", default=sys.executable)
    parser.add_argument("--first", type=int, default=len(_INSTANCES), metavar="N", help="only the first N")
    arguments = parser.parse_args()
    runs = races(arguments.folder, arguments.time_limit, arguments.rival_time_limit, arguments.python)
    print_heading(("case", "published", "Shopwright", "PyJobShop"))
    table = []
    for _, run in zip(range(arguments.first), runs, strict=False):
        table.append((run.published, run.cost, run.rival_cost))
        print_row((run.case, *("no plan" if value is None else f"{value:,.0f}" for value in table[-1])))
    columns = zip(*table, strict=True)
    print_row(("mean", *("" if None in column else f"{statistics.mean(column):,.1f}" for column in columns)))


if __name__ == "__main__":
    main()
