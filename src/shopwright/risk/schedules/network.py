"""A layout as arrays for the kernels, with room for the state of one run."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints, Records
from shopwright.risk.schedules.layout import Layout
from shopwright.scheduling.calendar import NEVER, Calendar
from shopwright.scheduling.instance import NONE

LINES = (
    *("earliness", "tardiness", "interruption", "wip", "early_fee", "late_fee"),
    *("changeover", "completion", "ordering", "holding"),
)
EARLINESS, TARDINESS, INTERRUPTION, WIP, EARLY_FEE, LATE_FEE = range(6)
CHANGEOVER, COMPLETION, ORDERING, HOLDING, COST, MAKESPAN, OFF_TIME = range(6, 13)
MOST_WEEKS = 2_000  # a run that outlasts them goes on around the clock


def _record(whole: str, real: str) -> np.dtype:
    return np.dtype([(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()])


# `start` is as planned, and no sooner than `hold`. `began`, `end` and `cleared` are of the last run.
_TASK = _record(
    "way ways ways_end job after after_end needs needs_end family running pinned resumes machine",
    "release hold soonest key start changeover due earliness tardiness began end cleared",
)
_WAY = _record("machine bays calendar is_hindered spans crew crew_end people", "duration wait")
_JOB = _record(
    "has_due",
    "release due deadline earliness tardiness early_fee late_fee wip interruption weight began done work",
)
_MACHINE = _record("calendar changeovers families initial_family family", "free")
_CHANGEOVER = _record("", "time cost")
_LOT = _record("part is_new pinned quantity left below", "time arrival")
_PART = _record(
    "lots lots_end needs needs_end min_order lacking next spare", "holding order_cost opens making_time since"
)
_NEED = _record("task part quantity lot", "")
_CALENDAR = _record("index last shift", "known")
_STRETCH = _record("", "start end before limit")


class Network(NamedTuple):
    tasks: Records
    order: Ints  # of the tasks, by planned start
    ways: Records
    after: Ints
    jobs: Records
    machines: Records
    changeovers: Records
    people: Floats  # when each is free
    parts: Records
    lots: Records
    arrivals: Ints  # each part's lots, as they come
    needs: Records
    draws: Ints  # each part's needs, as their tasks begin
    figures: Floats  # the cost lines, then COST, MAKESPAN and OFF_TIME
    calendars: Records
    stretches: Records
    links: Ints


def records(kind: np.dtype, count: int, **columns: Iterable[Any]) -> Records:
    made = np.zeros(count, kind)
    for name, values in columns.items():
        made[name] = list(values)
    return made


def network_of(layout: Layout) -> tuple[Network, list[Calendar]]:
    """With the calendars that `with_hours` lays out."""
    hours, tasks = layout.hours, layout.tasks
    calendars: dict[Calendar, int] = {hours.calendar(NONE): 0}
    ways = _ways(layout, calendars)
    machines, changeovers = _machines(layout, calendars)
    needs = [(index, *need) for index, task in enumerate(tasks) for need in task.needs]
    parts, lots = _stock(layout, np.bincount([need[1] for need in needs], minlength=len(layout.parts)))
    way_ranges = _ranges("ways", (len(task.ways) for task in tasks))
    rows = records(
        _TASK,
        len(tasks),
        way=way_ranges["ways"],
        hold=(task.start for task in tasks),
        earliness=(task.earliness_cost for task in tasks),
        tardiness=(task.tardiness_cost for task in tasks),
        **_fields(tasks, "job family running pinned resumes release due"),
        **way_ranges,
        **_ranges("after", (len(task.after) for task in tasks)),
        **_ranges("needs", (len(task.needs) for task in tasks)),
    )
    network = Network(
        rows,
        np.arange(len(tasks), dtype=np.int64),
        ways,
        np.array([other for task in tasks for other in task.after], np.int64),
        _jobs(layout),
        machines,
        changeovers,
        np.zeros(sum(_crew_sizes(layout))),
        parts,
        lots,
        np.arange(len(lots), dtype=np.int64),
        np.array([(*need, 0) for need in needs], _NEED),
        np.argsort([need[1] for need in needs], kind="stable").astype(np.int64),
        np.zeros(OFF_TIME + 1),
        *_hours((), 0),
    )
    last = max((task.start + task.ways[0].duration for task in tasks), default=0)
    return with_hours(network, list(calendars), 3 * last), list(calendars)


def with_hours(network: Network, calendars: Sequence[Calendar], until: float) -> Network:
    own, stretches, links = _hours(calendars, until)
    return network._replace(calendars=own, stretches=stretches, links=links)


def _hours(calendars: Sequence[Calendar], until: float) -> tuple[Records, Records, Ints]:
    """Each calendar ends in an endless stretch. A run that gets past `known` needs more laid out."""
    own, stretches, links = [], list[tuple[float, ...]](), list[int]()
    for calendar in calendars:
        most = calendar.regular_from + MOST_WEEKS * calendar.week
        end = int(min(most, max(until, calendar.regular_from) + 4 * calendar.week))
        spans: list[tuple[float, float]] = list(calendar.stretches(0, end))
        if not calendar.week or not spans or spans[-1][1] <= calendar.regular_from:  # no shifts follow
            end = most = calendar.regular_from
        limits = [limit if limit < NEVER else math.inf for limit in calendar.limits[: len(spans)]]
        if spans and spans[-1][1] == end:
            spans[-1] = (spans[-1][0], math.inf)
        else:
            spans, limits = [*spans, (end, math.inf)], [*limits, math.inf]
        shift = (end // (4 * len(spans))).bit_length()
        buckets = np.arange((end >> shift) + 1) << shift
        own.append((len(links), end >> shift, shift, end if end < most else math.inf))
        links += (len(stretches) + np.searchsorted([span[1] for span in spans], buckets, "right")).tolist()
        before = accumulate((last - first for first, last in spans), initial=0)
        stretches += [(*span, *rest) for span, *rest in zip(spans, before, limits, strict=False)]
    return np.array(own, _CALENDAR), np.array(stretches, _STRETCH), np.array(links, np.int64)


def _fields(rows: Sequence[Any], names: str) -> dict[str, list[Any]]:
    return {name: [getattr(row, name) for row in rows] for name in names.split()}


def _ranges(name: str, sizes: Iterable[int]) -> dict[str, list[int]]:
    bounds = list(accumulate(sizes, initial=0))
    return {name: bounds[:-1], f"{name}_end": bounds[1:]}


def _crew_sizes(layout: Layout) -> list[int]:
    """0 for a crew that could serve every machine at once."""
    most = max((way.people for task in layout.tasks for way in task.ways), default=0) * len(layout.lanes)
    return [crew.people if crew.people < most else 0 for crew in layout.hours.crews]


def _ways(layout: Layout, calendars: dict[Calendar, int]) -> Records:
    hours, ways = layout.hours, [way for task in layout.tasks for way in task.ways]
    sizes = [*_crew_sizes(layout), 0]
    firsts = list(accumulate(sizes, initial=0))
    return records(
        _WAY,
        len(ways),
        calendar=(calendars.setdefault(hours.calendar(w.machine, w.crew), len(calendars)) for w in ways),
        is_hindered=(way.machine != NONE and bool(hours.machines[way.machine].downtime) for way in ways),
        crew=(firsts[way.crew] for way in ways),
        crew_end=(firsts[way.crew] + sizes[way.crew] for way in ways),
        people=(min(way.people, sizes[way.crew]) for way in ways),
        **_fields(ways, "machine bays spans duration wait"),
    )


def _machines(layout: Layout, calendars: dict[Calendar, int]) -> tuple[Records, Records]:
    hours = layout.hours
    tables = list(dict.fromkeys(each.changeovers for each in hours.machines if each.changeovers))
    firsts = dict(zip(tables, accumulate((table.time.size for table in tables), initial=0), strict=False))
    changeovers = np.zeros(sum(table.time.size for table in tables), _CHANGEOVER)
    for table, first in firsts.items():
        own = changeovers[first : first + table.time.size]
        own["time"], own["cost"] = table.time.ravel(), table.cost.ravel()
    count = len(hours.machines)
    machines = records(
        _MACHINE,
        count,
        calendar=(calendars.setdefault(hours.calendar(at), len(calendars)) for at in range(count)),
        changeovers=(firsts[each.changeovers] if each.changeovers else 0 for each in hours.machines),
        families=(len(each.changeovers.time) if each.changeovers else 0 for each in hours.machines),
        **_fields(hours.machines, "initial_family"),
    )
    return machines, changeovers


def _jobs(layout: Layout) -> Records:
    jobs, latest = layout.jobs, layout.hours.caps.makespan
    rates = ("earliness", "tardiness", "wip", "interruption")
    return records(
        _JOB,
        len(jobs),
        has_due=(job.due is not None for job in jobs),
        due=(job.due or 0 for job in jobs),
        deadline=(latest if job.deadline is None else min(latest, job.deadline) for job in jobs),
        **{name: [getattr(job, f"{name}_cost") for job in jobs] for name in rates},
        **_fields(jobs, "release early_fee late_fee weight"),
    )


def _stock(layout: Layout, need_counts: Iterable[int]) -> tuple[Records, Records]:
    lots = [lot for part in layout.parts for lot in part.lots]
    owners = (index for index, part in enumerate(layout.parts) for _ in part.lots)
    parts = records(
        _PART,
        len(layout.parts),
        holding=(part.holding_cost for part in layout.parts),
        **_fields(layout.parts, "min_order lacking order_cost opens making_time"),
        **_ranges("lots", (len(part.lots) for part in layout.parts)),
        **_ranges("needs", need_counts),
    )
    return parts, records(_LOT, len(lots), part=owners, **_fields(lots, "time quantity is_new pinned"))
