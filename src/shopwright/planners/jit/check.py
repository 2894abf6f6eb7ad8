"""Prices a schedule and lists the rules it breaks, from the tables alone."""

import bisect
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from shopwright.engine.advice import show_exactly
from shopwright.engine.tolerance import budget, fits
from shopwright.engine.verdict import Verdict, Violation
from shopwright.planners.jit.problem import JustInTime
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_number

COST_LINES = ("earliness", "tardiness", "interruption", "wip", "early_fee", "late_fee")


class Piece(NamedTuple):
    start: int  # in time steps
    end: int
    job: str
    row: int


class Outcome(NamedTuple):
    """How one job fares. Times count time steps."""

    start: int
    end: int
    lateness: int  # negative if early
    pieces: int
    costs: dict[str, float]


def check(model: JustInTime, plan: Plan) -> Verdict:
    pieces, violations = read_pieces(model, plan)
    results = outcomes(model, pieces).values()
    costs = {line: sum(result.costs[line] for result in results) for line in COST_LINES}
    makespan = max((piece.end for piece in pieces), default=0)
    figures = {
        "makespan": model.tables.time(makespan),
        "cost": sum(costs.values()),
        "off_time": sum(result.lateness != 0 for result in results),
    }
    violations += _job_violations(model, pieces)
    violations += _machine_violations(model, pieces)
    violations += _cap_violations(model, makespan, figures)
    if model.objective in ("cost", "front"):
        return Verdict(figures["cost"], costs, violations, figures)
    return Verdict(figures[model.objective], costs, violations, figures, tiebreak=figures["cost"])


def read_pieces(model: JustInTime, plan: Plan) -> tuple[list[Piece], list[Violation]]:
    """The rows that make sense, in order of time, and what is wrong with the others."""
    step = float(model.tables.time_step)
    known = {job["job"] for job in model.tables["jobs"]}
    pieces, violations = [], []
    for index, row in enumerate(plan.get("schedule", [])):
        job, start, end = row["job"], row["start"] / step, row["end"] / step
        if job not in known:
            rule, fault = "job", "is not in the jobs table"
        elif not 0 <= start < end < 2**62:
            rule, fault = "piece", "must start at 0 or later, and end after it starts"
        else:
            pieces.append(Piece(round(start), round(end), job, index))
            off_step = max(abs(start - round(start)), abs(end - round(end)))
            if fits(off_step - 1e-15 * end, 0, unit=max(1, 1 / step)):
                continue
            rule, fault = "time step", f"must start and end on whole time steps of {show_number(step)}"
        span = f"from {show_number(row['start'])} to {show_number(row['end'])}"
        violations.append(Violation(rule, f"{job}, {span}, {fault}", "schedule", index))
    return sorted(pieces), violations


def outcomes(model: JustInTime, pieces: list[Piece]) -> dict[str, Outcome]:
    """For each job that has a piece."""
    own = _by_job(pieces)
    step = float(model.tables.time_step)
    return {
        job["job"]: _outcome(job, own[job["job"]], step) for job in model.tables["jobs"] if job["job"] in own
    }


def _outcome(job: Row, pieces: list[Piece], step: float) -> Outcome:
    start, end = pieces[0].start, max(piece.end for piece in pieces)
    lateness = end - round(job["due"] / step)
    interruptions = len(_resumed(pieces))
    waits = max(0, end - start - round(job["duration"] / step))
    unit = 1 if step == 1 else step  # whole costs stay whole
    costs = {
        "earliness": job["earliness_cost"] * max(0, -lateness) * unit,
        "tardiness": job["tardiness_cost"] * max(0, lateness) * unit,
        "interruption": job["interruption_cost"] * interruptions,
        "wip": job["wip_cost"] * waits * unit,
        "early_fee": job["early_fee"] if lateness < 0 else 0,
        "late_fee": job["late_fee"] if lateness > 0 else 0,
    }
    return Outcome(start, end, lateness, interruptions + 1, costs)


def _by_job(pieces: list[Piece]) -> dict[str, list[Piece]]:
    own = defaultdict(list)
    for piece in pieces:
        own[piece.job].append(piece)
    return own


def _resumed(pieces: list[Piece]) -> list[Piece]:
    return [piece for before, piece in pairwise(pieces) if piece.start > before.end]


def _shown(model: JustInTime, steps: int) -> str:
    return show_number(model.tables.time(steps))


def _job_violations(model: JustInTime, pieces: list[Piece]) -> Iterator[Violation]:
    by_job, step = _by_job(pieces), float(model.tables.time_step)
    for job in model.tables["jobs"]:
        name, own = job["job"], by_job[job["job"]]
        worked = sum(piece.end - piece.start for piece in own)
        if worked != round(job["duration"] / step):
            needs = show_number(job["duration"])
            yield Violation("duration", f"{name} needs {needs} of work and gets {_shown(model, worked)}")
        if own and own[0].start < round(job["release"] / step):
            release = show_number(job["release"])
            message = f"{name} starts at {_shown(model, own[0].start)}, before its release at {release}"
            yield Violation("release", message, "schedule", own[0].row)
        if not model.preemption and (resumed := _resumed(own)):
            message = f"{name} runs in {len(resumed) + 1} pieces, and preemption is off"
            yield Violation("preemption", message, "schedule", resumed[0].row)


def _machine_violations(model: JustInTime, pieces: list[Piece]) -> Iterator[Violation]:
    stop_ends = [end for _, end in model.downtime]
    holder = None  # of the pieces so far, the one that ends last
    for piece in pieces:
        if holder is not None and piece.start < holder.end:
            message = (
                f"{piece.job} starts at {_shown(model, piece.start)}, "
                f"while {holder.job} holds the machine until {_shown(model, holder.end)}"
            )
            yield Violation("overlap", message, "schedule", piece.row)
        if holder is None or piece.end > holder.end:
            holder = piece
        stop = bisect.bisect_right(stop_ends, piece.start)
        if stop < len(stop_ends) and model.downtime[stop][0] < piece.end:
            start, end = (_shown(model, time) for time in model.downtime[stop])
            message = f"{piece.job} runs during the downtime from {start} to {end}"
            yield Violation("downtime", message, "schedule", piece.row)
        if model.horizon is not None and piece.end > model.horizon:
            horizon = _shown(model, model.horizon)
            message = f"{piece.job} runs until {_shown(model, piece.end)}, past the horizon at {horizon}"
            yield Violation("horizon", message, "schedule", piece.row)


def _cap_violations(model: JustInTime, makespan: int, figures: dict[str, float]) -> Iterator[Violation]:
    if model.max_makespan is not None and makespan > model.max_makespan:
        ends, cap = _shown(model, makespan), _shown(model, model.max_makespan)
        yield Violation("max_makespan", f"the last job ends at {ends}, and max_makespan is {cap}")
    if model.max_cost is not None and figures["cost"] > budget(model.max_cost):
        cost, cap = show_exactly(figures["cost"]), show_exactly(model.max_cost)
        yield Violation("max_cost", f"the plan costs {cost}, and max_cost is {cap}")
    if model.max_off_time is not None and figures["off_time"] > model.max_off_time:
        off = counted(figures["off_time"], "job ends", "jobs end")
        yield Violation("max_off_time", f"{off} early or late, and max_off_time is {model.max_off_time}")
