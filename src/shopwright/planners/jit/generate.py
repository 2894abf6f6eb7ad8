"""Random problems of any size."""

import random

from shopwright.planners.jit.problem import MOST_JOBS, MOST_STOPS
from shopwright.planners.jit.shop.build import MOST_FAMILIES, MOST_ROWS
from shopwright.planners.jit.shop.generate import generate_shop
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Column, Data, Kind, Row

SIZES = (
    Column("jobs", Kind.WHOLE, "The number of jobs.", 20, minimum=1, maximum=MOST_JOBS),
    Column("longest", Kind.WHOLE, "The longest duration, on one machine.", 10, minimum=1, maximum=100_000),
    Column("stops", Kind.WHOLE, "The number of downtimes.", 0, maximum=MOST_STOPS),
    Column(
        "releases",
        Kind.WHOLE,
        "The number of jobs with a release time, on one machine.",
        0,
        maximum=MOST_JOBS,
    ),
    Column(
        "machines",
        Kind.WHOLE,
        "More than 1 gives a shop in minutes, with shifts and a holiday.",
        1,
        minimum=1,
        maximum=MOST_ROWS["machines"],
    ),
    Column(
        "steps",
        Kind.WHOLE,
        "In a shop, the most steps of a job. The fewest is half of that.",
        6,
        minimum=1,
        maximum=100,
    ),
    Column(
        "families",
        Kind.WHOLE,
        "In a shop, the colours that its paint booths change between.",
        5,
        maximum=MOST_FAMILIES,
    ),
    Column("people", Kind.WHOLE, "In a shop, the size of a crew that some steps need.", 0, maximum=1_000),
)


def generate(
    seed: int,
    jobs: int = 20,
    longest: int = 10,
    stops: int = 0,
    releases: int = 0,
    machines: int = 1,
    steps: int = 6,
    families: int = 5,
    people: int = 0,
) -> Data:
    if machines > 1:
        if (longest, releases) != (10, 0):
            raise InputError("longest and releases are sizes of one machine. Leave them out for a shop.")
        return generate_shop(seed, jobs, machines, steps, families, people, stops)
    if (steps, families, people) != (6, 5, 0):
        raise InputError("steps, families and people are sizes of a shop. Give 2 machines or more.")
    return _one_machine(seed, jobs, longest, stops, releases)


def _one_machine(seed: int, jobs: int, longest: int, stops: int, releases: int) -> Data:
    """Due times crowd into the last three quarters of the work, so that jobs compete for them."""
    rng = random.Random(seed)
    durations = [rng.randint(1, longest) for _ in range(jobs)]
    work = sum(durations)
    rows = [_job(rng, number, duration, work, longest) for number, duration in enumerate(durations, 1)]
    for row in rng.sample(rows, min(releases, jobs)):
        row["release"] = rng.randint(0, row["due"] - row["duration"])
    about = f"Generated: {jobs} jobs, seed {seed}."
    data: Data = {"settings": {"problem": "jit", "objective": "cost", "about": about}, "jobs": rows}
    if stops:
        starts = sorted(rng.randint(0, work) for _ in range(stops))
        data["downtime"] = [{"start": at, "end": at + rng.randint(1, longest)} for at in starts]
    return data


def _job(rng: random.Random, number: int, duration: int, work: int, longest: int) -> Row:
    return {
        "job": f"J{number}",
        "duration": duration,
        "due": max(duration, rng.randint(work // 4, work + work // 20)),
        "earliness_cost": rng.randint(1, 8),
        "tardiness_cost": rng.randint(3, 12),
        "interruption_cost": rng.randint(1, 2 * longest),
        "wip_cost": rng.randint(0, 2),
    }
