"""Between a plan's rows and the shop's operations."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from shopwright.engine.locks import Locks
from shopwright.engine.verdict import Violation
from shopwright.planners.jit.shop.problem import Mode, Shop
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import show_list, show_number


class Placement(NamedTuple):
    """An operation on a machine. Times count time steps."""

    start: int
    end: int
    operation: int
    mode: Mode
    row: int  # of the plan


def as_plan(shop: Shop, placed: Iterable[tuple[int, int, int, int]]) -> Plan:
    """The plan that has a row for each (operation, machine, start, end)."""
    time = int if shop.tables.time_step == 1 else shop.tables.time
    rows = []
    for index, machine, start, end in placed:
        operation = shop.operations[index]
        row: Row = {"job": shop.jobs[operation.job].name}
        if shop.has_steps:
            row["step"] = operation.step
        if shop.has_machines:
            row["machine"] = shop.machines[machine].name
        row["start"], row["end"] = time(start), time(end)
        rows.append(row)
    return {"schedule": rows}


def read_schedule(shop: Shop, rows: Iterable[Row]) -> tuple[list[Placement], list[Violation]]:
    """The rows that make sense, in order of start, and what is wrong with the others."""
    step = float(shop.tables.time_step)
    finder = OperationFinder(shop)
    placements, violations = [], []
    for index, row in enumerate(rows):
        found = finder.find(row)
        start, end = row["start"] / step, row["end"] / step
        if isinstance(found, Violation):
            rule, fault = found.rule, found.message
        elif not 0 <= start < end < 2**62:
            rule, fault = "piece", "must start at 0 or later, and end after it starts"
        else:
            first, last = round(start), round(end)
            placements.append(Placement(first, last, found[0], found[1], index))
            if abs(start - first) + abs(end - last) <= 2e-6 + 2e-15 * end:
                continue
            rule, fault = "time step", f"must start and end on whole time steps of {show_number(step)}"
        span = f"from {show_number(row['start'])} to {show_number(row['end'])}"
        violations.append(Violation(rule, f"{row_name(row)}, {span}, {fault}", "schedule", index))
    placements.sort(key=lambda placement: placement[:3])
    return placements, violations


def kept_by(shop: Shop, locks: Locks) -> tuple[list[Placement], int] | None:
    """What stands as it is, and the time before which nothing else starts. None: no plan has those rows."""
    placements, faults = read_schedule(shop, locks["schedule"])
    kept = list({placement[:4]: placement for placement in placements}.values())
    twice = not shop.preemption and len({placement.operation for placement in kept}) < len(kept)
    if faults or twice:
        return None
    return kept, 0 if locks.until is None else max(0, math.ceil(locks.until / shop.tables.time_step - 1e-9))


def operation_name(shop: Shop, index: int) -> str:
    operation = shop.operations[index]
    name = shop.jobs[operation.job].name
    return f"{name} step {operation.step:.12g}" if shop.has_steps else name


def row_name(row: Row) -> str:
    return row["job"] if row.get("step") is None else f"{row['job']} step {row['step']:.12g}"


class OperationFinder:
    """Says which operation and mode a row means. A step or machine may be left out where there is one."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._jobs = {job.name: job for job in shop.jobs}
        self._machines = {machine.name: index for index, machine in enumerate(shop.machines)}
        self._steps = {
            (shop.jobs[operation.job].name, operation.step): index
            for index, operation in enumerate(shop.operations)
        }

    def operation(self, row: Row) -> int | None:
        if self._shop.has_steps and row.get("step") is not None:
            return self._steps.get((row["job"], row["step"]))
        job = self._jobs.get(row["job"])
        return job.operations[0] if job is not None and len(job.operations) == 1 else None

    def find(self, row: Row) -> tuple[int, Mode] | Violation:
        index = self.operation(row)
        if index is None:
            return self._unknown(row)
        modes, machine = self._shop.operations[index].modes, row.get("machine")
        if len(modes) == 1 and (machine is None or not self._shop.has_machines):
            return index, modes[0]
        wanted = self._machines.get(machine or "")
        for mode in modes:
            if mode.machine == wanted:
                return index, mode
        able = show_list((self._shop.machines[mode.machine].name for mode in modes), joint="or")
        return Violation("machine", f"needs {able}, and is on {machine or 'no machine'}")

    def _unknown(self, row: Row) -> Violation:
        if row["job"] not in self._jobs:
            return Violation("job", "is not a job with work to do")
        steps = (f"{self._shop.operations[index].step:.12g}" for index in self._jobs[row["job"]].operations)
        return Violation("step", f"must be one of the job's steps to do: {show_list(steps, joint='or')}")
