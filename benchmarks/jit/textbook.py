"""The slot model after Azizi, Movahedi and Shayannia (2021), on HiGHS.

One binary says whether a job runs in a time step. Its start and end follow from those by inequalities,
with the smallest constants that are valid.
"""

from dataclasses import replace

import numpy as np

from shopwright.engine.arrays import Floats, Ints, Records
from shopwright.engine.highs import solve_exactly
from shopwright.engine.milp import Milp
from shopwright.engine.search import Job, Search
from shopwright.planners.jit import PLANNER
from shopwright.planners.jit.machine import Machine, build_machine
from shopwright.planners.jit.problem import JustInTime
from shopwright.tables.schema import Plan


def solve(model: JustInTime, search: Search) -> None:
    """For a front, this gives the cheapest point alone."""
    machine, milp = build_machine(model, np.zeros((0, 3), np.int64)), Milp()
    jobs = machine.jobs
    works = _work_in_slots(milp, machine)
    start, end = _start_and_end(milp, works)
    early, late, is_early, is_late = _deviations(milp, jobs, end, works.shape[1])
    cost = milp.row("cost", *_measure(milp, model, "cost", model.max_cost), upper=0)
    for variables, rates in (
        (early, jobs["earliness"]),
        (late, jobs["tardiness"]),
        (is_early, jobs["early_fee"]),
        (is_late, jobs["late_fee"]),
        (_interruptions(milp, works, model.preemption), jobs["interruption"]),
        (_waiting(milp, jobs, start, end), jobs["wip"]),
    ):
        milp.add(cost, variables, rates)
    off_time = milp.row("off time", *_measure(milp, model, "off_time", model.max_off_time), upper=0)
    milp.add(off_time, np.r_[is_early, is_late])
    last = milp.rows("makespan", len(jobs), upper=0)
    milp.add(last, *_measure(milp, model, "makespan", None))
    milp.add(last, end, float(model.tables.time_step))

    def to_plan(values: Floats) -> Plan:
        job, slot = np.nonzero(values[works] > 0.5)
        return machine.to_plan(machine.measure(np.column_stack([job, slot, slot + 1])))

    if search.goal.front:
        alone = search.nested(Job(PLANNER, replace(model, objective="cost"), 0.95 * search.remaining))
        solve_exactly(milp, alone, to_plan)
        search.offer_front([alone.plan] if alone.plan else [])
    else:
        solve_exactly(milp, search, to_plan)


def _measure(milp: Milp, model: JustInTime, name: str, cap: float | None) -> tuple[Ints, float]:
    chosen = name == ("cost" if model.objective == "front" else model.objective)
    return milp.variables(name, (), cost=chosen, upper=np.inf if cap is None else cap), -1.0


def _work_in_slots(milp: Milp, machine: Machine) -> Ints:
    jobs, slots = machine.jobs, min(machine.model.latest_end, machine.model.default_horizon)
    available = np.arange(slots) >= jobs["release"][:, None]
    for start, end in machine.model.downtime:
        available[:, start:end] = False
    works = milp.variables("works", available.shape, upper=available, whole=True)
    milp.add(milp.rows("one job at a time", slots, upper=1), works)
    milp.add(milp.rows("duration", len(jobs), jobs["duration"], jobs["duration"])[:, None], works)
    return works


def _start_and_end(milp: Milp, works: Ints) -> tuple[Ints, Ints]:
    """The end is that of a slot in which the job works, or earliness could be dodged on paper."""
    (count, slots), slot = works.shape, np.arange(works.shape[1])
    start, end = (milp.variables(name, count, upper=slots) for name in ("start", "end"))
    before = milp.rows("starts before its work", works.shape, upper=slots)
    milp.add(before, start[:, None])
    milp.add(before, works, slots - slot)
    after = milp.rows("ends after its work", works.shape, lower=0)
    milp.add(after, end[:, None])
    milp.add(after, works, -(slot + 1))
    last = milp.variables("last", works.shape, upper=1, whole=True)
    milp.add(milp.rows("one last slot", count, 1, 1)[:, None], last)
    worked = milp.rows("works in its last slot", works.shape, upper=0)
    milp.add(worked, last)
    milp.add(worked, works, -1)
    defined = milp.rows("ends with its last slot", count, 0, 0)
    milp.add(defined, end)
    milp.add(defined[:, None], last, -(slot + 1))
    return start, end


def _deviations(milp: Milp, jobs: Records, end: Ints, horizon: int) -> list[Ints]:
    amounts = [milp.variables(name, len(jobs)) for name in ("early", "late")]
    flags = [milp.variables(name, len(jobs), upper=1, whole=True) for name in ("is early", "is late")]
    balance = milp.rows("due", len(jobs), jobs["due"], jobs["due"])
    milp.add(balance, np.array([end, *amounts]), np.array([[1], [1], [-1]]))
    largest = (jobs["due"] - jobs["duration"], horizon - jobs["due"])
    for amount, flag, most in zip(amounts, flags, largest, strict=True):
        flagged = milp.rows("flagged", len(jobs), upper=0)
        milp.add(flagged, amount)
        milp.add(flagged, flag, -np.maximum(most, 0))
    return [*amounts, *flags]


def _interruptions(milp: Milp, works: Ints, preemption: bool) -> Ints:
    begins = milp.variables("begins", works.shape, upper=1)
    counted = milp.rows("a piece begins", works.shape, lower=0)
    milp.add(counted, begins)
    milp.add(counted, works, -1)
    milp.add(counted[:, 1:], works[:, :-1])
    interruptions = milp.variables("interruptions", len(works), upper=np.inf if preemption else 0)
    pieces = milp.rows("pieces", len(works), upper=1)
    milp.add(pieces[:, None], begins)
    milp.add(pieces, interruptions, -1)
    return interruptions


def _waiting(milp: Milp, jobs: Records, start: Ints, end: Ints) -> Ints:
    waits = milp.variables("waits", len(jobs))
    span = milp.rows("span", len(jobs), jobs["duration"], jobs["duration"])
    milp.add(span, np.array([end, start, waits]), np.array([[1], [-1], [-1]]))
    return waits
