"""The exact slot model, for export. For a front it minimises the cost."""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.engine.milp import Milp
from shopwright.engine.solver import cost_scale
from shopwright.engine.tolerance import budget
from shopwright.planners.jit.machine import Machine, build_machine, costs_of, ending_costs
from shopwright.planners.jit.problem import JustInTime
from shopwright.tables.faults import InputError

MOST_CELLS = 1_000_000  # jobs times time steps


class Slots(NamedTuple):
    """Variables for each job and time step."""

    works: Ints
    starts: Ints  # the job's first step
    ends: Ints  # its last
    waits: Ints  # it lies half done
    resumes: Ints


def build_milp(model: JustInTime) -> Milp:
    return slot_model(model)[0]


def slot_model(model: JustInTime) -> tuple[Milp, Slots]:
    machine, milp = build_machine(model, np.zeros((0, 3), np.int64)), Milp()
    jobs, steps = len(machine.jobs), min(model.latest_end, model.default_horizon)
    if jobs * steps > MOST_CELLS:
        raise InputError(
            f"{jobs:,} jobs over {steps:,} time steps are too many to export: the limit is {MOST_CELLS:,} "
            "for their product. Use a longer time_step or a shorter horizon."
        )
    slots = _variables(milp, machine, steps)
    _one_job_at_a_time(milp, slots)
    _all_work_is_done(milp, machine, slots)
    _open_from_start_to_end(milp, slots)
    _resuming_is_counted(milp, slots)
    _measures_are_capped(milp, machine, slots)
    return milp, slots


def _variables(milp: Milp, machine: Machine, steps: int) -> Slots:
    shape, may_stop = (len(machine.jobs), steps), float(machine.model.preemption)
    available = np.arange(steps) >= machine.jobs["release"][:, None]
    for start, end in machine.model.downtime:
        available[:, start:end] = False
    return Slots(
        works=milp.variables("works", shape, upper=available, whole=True),
        starts=milp.variables("starts", shape, upper=1),
        ends=milp.variables("ends", shape, upper=1, whole=True),
        waits=milp.variables("waits", shape, upper=may_stop),
        resumes=milp.variables("resumes", shape, upper=may_stop),
    )


def _one_job_at_a_time(milp: Milp, slots: Slots) -> None:
    milp.add(milp.rows("one job at a time", slots.works.shape[1], upper=1), slots.works)


def _all_work_is_done(milp: Milp, machine: Machine, slots: Slots) -> None:
    durations = machine.jobs["duration"]
    milp.add(milp.rows("duration", len(durations), durations, durations)[:, None], slots.works)
    milp.add(milp.rows("starts once", len(durations), 1, 1)[:, None], slots.starts)
    milp.add(milp.rows("ends once", len(durations), 1, 1)[:, None], slots.ends)


def _open_from_start_to_end(milp: Milp, slots: Slots) -> None:
    """Between its start and its end a job works or waits, and it works in its last step."""
    stays_open = milp.rows("stays open", slots.works.shape, 0, 0)
    for state in (slots.works, slots.waits):
        milp.add(stays_open, state)
        milp.add(stays_open[:, 1:], state[:, :-1], -1)
    milp.add(stays_open, slots.starts, -1)
    milp.add(stays_open[:, 1:], slots.ends[:, :-1])
    ends_working = milp.rows("ends working", slots.works.shape, upper=0)
    milp.add(ends_working, slots.ends)
    milp.add(ends_working, slots.works, -1)


def _resuming_is_counted(milp: Milp, slots: Slots) -> None:
    """Each spell of waiting ends in a resumption."""
    counted = milp.rows("resuming", slots.waits[:, 1:].shape, lower=0)
    milp.add(counted, slots.resumes[:, 1:])
    milp.add(counted, slots.waits[:, :-1], -1)
    milp.add(counted, slots.waits[:, 1:])
    begins_working = milp.rows("begins working", slots.works.shape, upper=0)
    milp.add(begins_working, slots.starts)
    milp.add(begins_working, slots.works, -1)


def _measures_are_capped(milp: Milp, machine: Machine, slots: Slots) -> None:
    model, jobs = machine.model, machine.jobs[:, None]
    objective = "cost" if model.objective == "front" else model.objective
    ends = np.arange(1, slots.ends.shape[1] + 1)

    def measure(name: str, rows: int, cap: float | None, scale: float = 1.0) -> Ints:
        """Rows that hold a variable of this name, times `scale`, at or above their sums."""
        upper = np.inf if cap is None else cap * scale
        value = milp.variables(name, (), cost=(name == objective) / scale, upper=upper)
        defining = milp.rows(f"{name} is", rows, upper=0)
        milp.add(defining, value, -1)
        return defining[:, None]

    scale = cost_scale(costs_of(jobs))  # a solver's tolerance on a row is absolute
    cost = measure("cost", 1, model.max_cost and budget(model.max_cost), scale)
    milp.add(cost, slots.ends, ending_costs(jobs, ends) * scale)
    milp.add(cost, slots.waits, jobs["wip"] * scale)
    milp.add(cost, slots.resumes, jobs["interruption"] * scale)
    milp.add(measure("off_time", 1, model.max_off_time), slots.ends, ends != jobs["due"])
    milp.add(measure("makespan", len(jobs), None), slots.ends, ends * float(model.tables.time_step))
