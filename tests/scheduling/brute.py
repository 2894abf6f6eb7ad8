"""Every plan of a tiny shop in hours, found by walking the hours."""

import math
from collections import Counter
from functools import cache
from itertools import pairwise


def all_figures(shop, until, kept=(), frozen_until=0):
    """The (makespan, cost, off_time) of the plans that end by `until`, but for some that another beats."""
    until = min(until, shop.latest_end or until)

    @cache
    def works(calendar, hour):
        if calendar is None:
            return True
        own = shop.calendars[calendar]
        shifts = [
            (start + monday, end + monday) for start, end in own.shifts for monday in range(-168, until, 168)
        ]
        held = [
            shift for shift in shifts if not any(first <= shift[0] < last for first, last in own.holidays)
        ]
        return any(start <= hour < end for start, end in (*held, *own.overtime))

    @cache
    def is_down(machine, hour):
        return any(start <= hour < end for start, end in shop.machines[machine].downtime)

    def ways(index):
        operation, pinned = shop.operations[index], [one for one in kept if one.operation == index]
        for mode in operation.modes:
            calendars = (
                shop.machines[mode.machine].calendar,
                None if mode.crew is None else shop.crews[mode.crew].calendar,
            )
            open_hours = [hour for hour in range(until) if all(works(one, hour) for one in calendars)]
            for at in range(len(open_hours) - mode.duration + 1):
                hours = open_hours[at : at + mode.duration]
                start, end = hours[0], hours[-1] + 1
                allowed = (
                    (pinned[0].start, pinned[0].mode) == (start, mode) if pinned else start >= frozen_until
                )
                stopped = any(is_down(mode.machine, hour) for hour in range(start, end))
                if allowed and not stopped and (mode.can_pause or end - start == mode.duration):
                    yield start, end, mode, hours

    @cache
    def has_time(machine, start, end, time):
        calendar = shop.machines[machine].calendar
        return sum(works(calendar, hour) and not is_down(machine, hour) for hour in range(start, end)) >= time

    def changeover_cost(placed):
        cost = 0
        for at, machine in enumerate(shop.machines):
            own = sorted(
                (start, end, index)
                for index, (start, end, mode, _) in enumerate(placed)
                if mode.machine == at
            )
            for (_, end, before), (start, _, after) in pairwise([(0, 0, None), *own]):
                families = [
                    machine.initial_family if one is None else shop.jobs[shop.operations[one].job].family
                    for one in (before, after)
                ]
                time, price = (0, 0) if shop.operations[after].running else machine.changeover(*families)
                if not has_time(at, end, start, time) or (
                    shop.operations[after].running and before is not None
                ):
                    return None
                cost += price
        return cost

    def extend(placed, cost, off, busy):
        if len(placed) == len(choices):
            makespan = max(end for _, end, _, _ in placed)
            if (
                cost < cheapest.get((makespan, off), math.inf)
                and (more := changeover_cost(placed)) is not None
            ):
                cheapest[makespan, off] = min(cost + more, cheapest.get((makespan, off), math.inf))
            return
        index, operation = len(placed), shop.operations[len(placed)]
        job = shop.jobs[operation.job]
        ready = max([job.release, *(placed[shop.jobs[one].operations[-1]][1] for one in job.after)])
        ready = ready if index == job.operations[0] else placed[-1][1] + placed[-1][2].wait
        for way in choices[index]:
            start, end, mode, hours = way
            if start < ready or any(
                one[2].machine == mode.machine and one[0] < end and start < one[1] for one in placed
            ):
                continue
            if mode.crew is not None and any(
                busy[hour] + mode.people > shop.crews[0].people for hour in hours
            ):
                continue
            own, missed = _timing_cost(operation, end), False
            if index == job.operations[-1]:
                if job.deadline is not None and end > job.deadline:
                    continue
                chain = [*placed[job.operations[0] :], way]
                own += _timing_cost(job, end) + job.wip_cost * (
                    end - chain[0][0] - sum(one[2].duration for one in chain)
                )
                missed = job.due is not None and end != job.due
                own += missed and (job.early_fee if end < job.due else job.late_fee)
            extend(
                [*placed, way],
                cost + own,
                off + missed,
                busy + Counter(hours * mode.people) if mode.people else busy,
            )

    choices, cheapest = [list(ways(index)) for index in range(len(shop.operations))], {}
    extend([], 0, 0, Counter())
    return [
        (makespan, cost, off)
        for (makespan, off), cost in cheapest.items()
        if (shop.max_cost is None or cost <= shop.max_cost * (1 + 1e-9))
        and (shop.max_off_time is None or off <= shop.max_off_time)
    ]


def _timing_cost(owner, end):
    if owner.due is None:
        return 0
    return owner.tardiness_cost * max(0, end - owner.due) + owner.earliness_cost * max(0, owner.due - end)
