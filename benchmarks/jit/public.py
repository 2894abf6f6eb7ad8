"""Readers of OR-Library's single-machine sets. Each folder has its published values in best.csv."""

import csv
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from benchmarks.case import Case


@cache
def _numbers(path: Path) -> list[int]:
    return [int(word) for word in path.read_text(encoding="ascii").split()]


def _published(folder: Path) -> list[dict[str, str]]:
    with (folder / "best.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def weighted_tardiness(folder: Path) -> Iterator[Case]:
    """Crauwels, Potts and Van Wassenhove (1998): for each instance the durations, weights and due times."""
    for row in _published(folder):
        count, instance = int(row["n"]), int(row["instance"])
        own = _numbers(folder / f"wt{count}.txt")[3 * count * (instance - 1) :]
        jobs = [
            {
                "job": f"J{at + 1}",
                "duration": own[at],
                "tardiness_cost": own[count + at],
                "due": own[2 * count + at],
            }
            for at in range(count)
        ]
        data = {"settings": {"problem": "jit"}, "jobs": jobs}
        yield Case(f"wt{count}-{instance}", data, int(row["value"]), time_limit=2)


def common_due_date(folder: Path) -> Iterator[Case]:
    """Biskup and Feldmann (2001): for each instance its size, then each job's duration and two rates."""
    for row in _published(folder):
        count, instance = int(row["n"]), int(row["k"])
        own = _numbers(folder / f"sch{count}.txt")[2 + (3 * count + 1) * (instance - 1) :]
        jobs = [
            {"job": f"J{at + 1}", "due": int(row["due_date"])}
            | dict(
                zip(("duration", "earliness_cost", "tardiness_cost"), own[3 * at : 3 * at + 3], strict=True)
            )
            for at in range(count)
        ]
        data = {"settings": {"problem": "jit", "preemption": False}, "jobs": jobs}
        yield Case(f"sch{count}-{instance}-h{row['h']}", data, int(row["value"]), 10 if count >= 500 else 2)


SETS = {"weighted-tardiness": weighted_tardiness, "common-due-date": common_due_date}
