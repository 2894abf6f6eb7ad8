"""Readers of the public sets of shops, as ordinary `jit` problems. Each folder has its values in best.csv."""

import csv
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from pathlib import Path

from benchmarks.case import Case


def _cases(folder: Path, read: Callable[[str, dict[str, str]], dict], seconds: float) -> Iterator[Case]:
    with (folder / "best.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        data = read((folder / row["file"]).read_text(encoding="ascii"), row)
        data["settings"] = {"problem": "jit"} | data.get("settings", {})
        yield Case(row["file"].rsplit(".", 1)[0], data, float(row["value"]), seconds)


def _tardy_jobs(durations: list[str], weights: list[str], dues: list[str]) -> list[dict]:
    return [
        {"job": f"J{at}", "duration": int(duration), "tardiness_cost": int(weight), "due": int(due)}
        for at, (duration, weight, due) in enumerate(zip(durations, weights, dues, strict=True))
    ]


def _shop(operations: list[dict], objective: str) -> dict:
    jobs = [{"job": job} for job in dict.fromkeys(row["job"] for row in operations)]
    return {"settings": {"objective": objective}, "jobs": jobs, "operations": operations}


def _step(job: int, step: int, machine: str, duration: str) -> dict:
    return {"job": f"J{job}", "step": step + 1, "machine": f"M{machine}", "duration": int(duration)}


def _fixed_routes(text: str, width: int) -> Iterator[tuple[int, int, list[str]]]:
    words = iter(text.split())
    jobs, steps = int(next(words)), int(next(words))
    return ((job, step, list(islice(words, width))) for job in range(jobs) for step in range(steps))


def parallel_machines(folder: Path) -> Iterator[Case]:
    """Pessoa, Uchoa, Poggi and Rodrigues (2010): the size, then the durations, weights and due times."""

    def read(text: str, row: dict[str, str]) -> dict:
        count, words = int(row["jobs"]), text.split()[1:]
        jobs = _tardy_jobs(*(words[at * count : (at + 1) * count] for at in range(3)))
        return {"jobs": jobs, "machines": [{"machine": f"M{at}"} for at in range(int(row["machines"]))]}

    return _cases(folder, read, 5)


def changeovers(folder: Path) -> Iterator[Case]:
    """Cicirello (2003): each job is a family, and family -1 is the machine's first state."""

    def read(text: str, _: dict[str, str]) -> dict:
        headings = ("Process Times:", "Weights:", "Duedates:", "Setup Times:", "End Problem")
        *columns, setups = (text.split(one)[1].split(other)[0].split() for one, other in pairwise(headings))
        return {
            "machines": [{"machine": "M", "initial_family": "J-1"}],
            "jobs": [job | {"family": job["job"]} for job in _tardy_jobs(*columns)],
            "changeovers": [
                {"from": f"J{before}", "to": f"J{after}", "time": int(time)}
                for before, after, time in zip(setups[::3], setups[1::3], setups[2::3], strict=True)
            ],
        }

    return _cases(folder, read, 30)


def job_shop(folder: Path) -> Iterator[Case]:
    """For each job and step, its machine and duration."""

    def read(text: str, _: dict[str, str]) -> dict:
        return _shop([_step(job, step, *words) for job, step, words in _fixed_routes(text, 2)], "makespan")

    return _cases(folder, read, 30)


def flexible_job_shop(folder: Path) -> Iterator[Case]:
    """For each job its number of steps, and for each step its number of machines, each with a duration."""

    def read(text: str, row: dict[str, str]) -> dict:
        words = iter(text.split("\n", 1)[1].split())
        operations = [
            _step(job, step, next(words), next(words))
            for job in range(int(row["jobs"]))
            for step in range(int(next(words)))
            for _ in range(int(next(words)))
        ]
        return _shop(operations, "makespan")

    return _cases(folder, read, 30)


def jit_job_shop(folder: Path) -> Iterator[Case]:
    """Baptiste, Flamini and Sourd (2008): for each step, its machine, duration, due time and two rates."""

    def read(text: str, _: dict[str, str]) -> dict:
        names = ("due", "earliness_cost", "tardiness_cost")
        operations = [
            _step(job, step, *words[:2]) | dict(zip(names, map(float, words[2:]), strict=True))
            for job, step, words in _fixed_routes(text, 5)
        ]
        return _shop(operations, "cost")

    return _cases(folder, read, 30)


SHOP_SETS = {
    "parallel-machines": parallel_machines,
    "changeovers": changeovers,
    "job-shop": job_shop,
    "flexible-job-shop": flexible_job_shop,
    "jit-job-shop": jit_job_shop,
}
