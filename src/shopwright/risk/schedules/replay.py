"""Carries a schedule out, in one pass and with no queue of events.

Machines, crews and parts all serve tasks in their planned order. So when a task's turn comes in that order,
all that it could wait for has its time already.
"""

import math
from typing import Any

from shopwright.engine.arrays import Floats, Record
from shopwright.engine.kernels import bare_kernel, inner_kernel, pasted_kernel
from shopwright.risk.schedules import network as net
from shopwright.risk.schedules.layout import INTERRUPTED, PAUSES, WHOLE
from shopwright.risk.schedules.luck import Luck
from shopwright.risk.schedules.network import Network
from shopwright.risk.schedules.stock import parts_ready, price_holding, receive
from shopwright.scheduling.search.hours import after_work, place, stretch_at

_NOISE = 1e-9  # of a time step


@bare_kernel
def carry_out_all(
    network: Network, luck: Luck, is_planning: bool, figures: Floats, done: Floats, ends: Floats
) -> None:
    for run in range(len(luck.work)):
        carry_out(network, luck, run, is_planning)
        for at in range(len(network.figures)):
            figures[run, at] = network.figures[at]
        for at in range(len(network.jobs)):
            done[run, at] = network.jobs[at].done
        for at in range(ends.shape[1]):
            ends[run, at] = network.tasks[at].end


@inner_kernel
def carry_out(network: Network, luck: Luck, run: Any, is_planning: Any) -> None:
    """With `is_planning`, tasks begin from their `hold`, and what happens becomes the plan."""
    tasks, machines, stretches, links = network.tasks, network.machines, network.stretches, network.links
    figures = network.figures
    _reset(network)
    receive(network, luck.delay[run])
    for index in network.order:
        task = tasks[index]
        way, job, work = network.ways[task.way], network.jobs[task.job], luck.work[run, task.way]
        if task.resumes and work <= 0:
            task.began = task.end = task.cleared = tasks[network.after[task.after]].end
            continue
        ready, hold = task.release, task.hold if is_planning else task.start
        for at in range(task.after, task.after_end):
            ready = max(ready, tasks[network.after[at]].cleared)
        if task.needs < task.needs_end:
            ready = max(ready, parts_ready(network, task))
        began = end = max(ready, hold)
        if way.machine >= 0:
            if way.people:
                ready = max(ready, network.people[way.crew + way.people - 1])
            if is_planning:
                _plan_machine(network, task, way)
            machine = machines[task.machine]
            free = machine.free
            if task.changeover:
                at = stretch_at(stretches, links, network.calendars[machine.calendar], int(free))
                free = after_work(stretches, at, free, task.changeover)
            ready, calendar = max(ready, free), network.calendars[way.calendar]
            at = stretch_at(stretches, links, calendar, int(max(ready, hold)))
            began = max(ready, hold, stretches[at].start)
            # Nobody knows the drawn time beforehand, so work is begun where its estimate fits.
            if way.spans == WHOLE or (way.spans == PAUSES and way.is_hindered):
                began = place(stretches, at, began, way.duration, way.spans)[0]
                at = stretch_at(stretches, links, calendar, int(began))
            end = after_work(stretches, at, began, work + luck.lost[run, task.way])
            if is_planning and way.bays > 1:
                task.machine = _last_freed(network, way, began)
            machines[task.machine].free = end
            if way.people:
                _hold_people(network.people, way, began, end)
            if way.spans == INTERRUPTED:
                stops = 1 if task.resumes and began > tasks[network.after[task.after]].end + _NOISE else 0
                while stretches[at].end < end:
                    at, stops = at + 1, stops + 1
                figures[net.INTERRUPTION] += stops * job.interruption
        task.began, task.end, task.cleared = began, end, end + way.wait
        if is_planning:
            task.start, task.soonest = began, began if hold <= ready else ready
        job.began, job.done, job.work = min(job.began, began), max(job.done, end), job.work + work
        if task.earliness or task.tardiness:
            figures[net.EARLINESS] += task.earliness * max(0.0, task.due - end)
            figures[net.TARDINESS] += task.tardiness * max(0.0, end - task.due)
    price_holding(network, luck.setup[run])
    _price_jobs(network)


@inner_kernel
def _reset(network: Network) -> None:
    for at in range(len(network.figures)):
        network.figures[at] = 0.0
    for at in range(len(network.machines)):
        machine = network.machines[at]
        machine.free, machine.family = 0.0, machine.initial_family
    for at in range(len(network.people)):
        network.people[at] = 0.0
    for at in range(len(network.jobs)):
        job = network.jobs[at]
        job.began, job.done, job.work = math.inf, job.release, 0.0


@pasted_kernel
def _plan_machine(network: Network, task: Record, way: Record) -> None:
    task.machine, task.changeover = way.machine, 0.0
    for bay in range(way.machine + 1, way.machine + way.bays):
        if network.machines[bay].free < network.machines[task.machine].free:
            task.machine = bay
    machine = network.machines[task.machine]
    if machine.families and not task.running and task.family >= 0 and machine.family >= 0:
        changeover = network.changeovers[
            machine.changeovers + machine.family * machine.families + task.family
        ]
        task.changeover = changeover.time
        network.figures[net.CHANGEOVER] += changeover.cost
    machine.family = task.family


@inner_kernel
def _last_freed(network: Network, way: Record, start: float) -> int:
    chosen, latest = way.machine, -1.0
    for bay in range(way.machine, way.machine + way.bays):
        if latest < network.machines[bay].free <= start:
            chosen, latest = bay, network.machines[bay].free
    return chosen


@inner_kernel
def _hold_people(free: Floats, way: Record, began: float, end: float) -> None:
    """Takes those who came free last. A crew stays sorted by when each is free."""
    for _ in range(way.people):
        at = way.crew
        while at + 1 < way.crew_end and free[at + 1] <= began:
            at += 1
        while at + 1 < way.crew_end and free[at + 1] < end:
            free[at] = free[at + 1]
            at += 1
        free[at] = end


@inner_kernel
def _price_jobs(network: Network) -> None:
    earliness = tardiness = early_fees = late_fees = wip = completion = makespan = off_time = 0.0
    for at in range(len(network.jobs)):
        job = network.jobs[at]
        lateness = (job.done - job.due) * job.has_due
        earliness += job.earliness * max(0.0, -lateness)
        tardiness += job.tardiness * max(0.0, lateness)
        early_fees += job.early_fee * (lateness < -_NOISE)
        late_fees += job.late_fee * (lateness > _NOISE)
        off_time += abs(lateness) > _NOISE
        idle = job.done - job.began - job.work
        wip += job.wip * idle if idle > _NOISE else 0.0
        completion, makespan = completion + job.weight * job.done, max(makespan, job.done)
    figures = network.figures
    figures[net.EARLINESS] += earliness
    figures[net.TARDINESS] += tardiness
    figures[net.EARLY_FEE], figures[net.LATE_FEE], figures[net.WIP] = early_fees, late_fees, wip
    figures[net.COMPLETION], figures[net.MAKESPAN], figures[net.OFF_TIME] = completion, makespan, off_time
    for at in range(net.COST):
        figures[net.COST] += figures[at]
