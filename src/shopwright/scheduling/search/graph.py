"""A schedule under search, as arrays for the kernels.

Each machine's and each crew's operations form a ring of nodes, in order of key. Keys also rise along every
precedence, so any keys that do so describe a schedule, and timing in order of key needs one pass. An
operation starts as soon as its predecessors, its machine, its crew and its `hold` allow.
"""

from typing import Any, NamedTuple

import numpy as np

from shopwright.engine.arrays import Ints, Records
from shopwright.scheduling.calendar import NEVER, Calendar
from shopwright.scheduling.instance import NONE, Changeovers, Instance

# A key is a time, a rank among those of that time, and the operation: so no two are equal.
INDEX_BITS, RANK_BITS = 19, 4
INDEX_MASK, NEXT_RANK, TIME_SHIFT = 2**INDEX_BITS - 1, 2**INDEX_BITS, INDEX_BITS + RANK_BITS
MOST_STEPS = 256  # of one move
_LARGE = 1000  # operations
variable: Any = np.int64  # numba compiles a kernel again for each constant that it is passed, but for these


def record(whole: str, real: str = "") -> np.dtype:
    fields = [(name, np.int64) for name in whole.split()] + [(name, np.float64) for name in real.split()]
    return np.dtype(fields, align=True)


# A field `x` with `x_end` is a range: of `links` for preds, succs and machines, or else of the array so
# named.
OPERATION = record(
    "preds succs succs_end release latest_start deadline family running dues dues_end target may_wait "
    "options options_end job job_end",
    "start_cost end_cost",
)
OPTION = record("duration wait can_pause crew people release machines machines_end", "cost")
DUE = record("time counts", "earliness tardiness early_fee late_fee")
# Nodes are the operations, then the heads of the machines' and crews' rings, then each operation's place in
# its crew's ring. There `end` is the latest end so far in the ring. `free` is the end plus the wait.
NODE = record(
    "op key new_key start end free hold aim option ring prev next calendar "
    "overrun excess off saved queued held",
    "cost",
)
RING = record("calendar table families people finger busy_until busy_move")
STRETCH = record("start end before limit")
CALENDAR = record("index shift last")  # links[index + min(last, time >> shift)] is a stretch not after `time`
CHANGEOVER = record("time", "cost")
STEP = record("op option machine time rank")
TOTALS = record(
    "count shadows machines move saved queued steps overrun excess off old_overrun old_excess old_off "
    "reach finish_by most_off waits pinned spaced work most_work",
    "cost old_cost most_cost cost_weight penalty off_steps money_steps may_gain",
)
SLOT = record("option machine start end")


class Graph(NamedTuple):
    operations: Records
    options: Records
    dues: Records
    links: Ints
    nodes: Records
    rings: Records
    stretches: Records
    calendars: Records
    calendar_of: Ints  # by machine and crew; NONE is the last of each
    changeovers: Records
    journal: Records  # nodes as they were before the move; `saved` holds each one's index
    heap: Ints
    steps: Records
    totals: Records  # one


def build_graph(instance: Instance, reach: int) -> Graph:
    """Calendars are laid out up to `reach`, and what ends later counts as overrun."""
    links: list[int] = []
    operations, options, dues = _operations(instance, links)
    count, machines = len(instance.operations), len(instance.machines)
    calendar_of, calendars = _calendar_numbers(instance)
    stretches, indexes = lay_out(calendars, reach, links)
    rings = np.zeros(machines + len(instance.crews), RING)
    rings["calendar"][:machines] = calendar_of[:-1, NONE]
    rings["people"][machines:] = [crew.people for crew in instance.crews]
    changeovers = _changeovers(instance, rings)
    nodes = np.zeros(count + len(rings) + (count if instance.crews else 0), NODE)
    totals = np.zeros(1, TOTALS)
    totals["count"], totals["shadows"], totals["machines"] = count, count + len(rings), machines
    totals["reach"], totals["waits"] = reach, not instance.is_regular
    # The operations that a move may delay. In a large, busy shop a delay would be passed on for ever.
    totals["most_work"] = 60 if count > _LARGE else 400
    totals["may_gain"] = np.inf
    arcs = sum(len(each.after) for each in instance.operations)
    return Graph(
        operations,
        options,
        dues,
        np.array(links, np.int64),
        nodes,
        rings,
        stretches,
        indexes,
        calendar_of,
        changeovers,
        np.zeros_like(nodes),
        np.zeros(2 * (len(nodes) + arcs) + 8 * MOST_STEPS, np.int64),
        np.zeros(MOST_STEPS, STEP),
        totals,
    )


def _operations(instance: Instance, links: list[int]) -> tuple[Records, Records, Records]:
    operations: list[tuple] = []
    options: list[tuple] = []
    dues: list[tuple] = []
    centres: dict[tuple[int, ...], int] = {}
    job_ends = {each.job: index + 1 for index, each in enumerate(instance.operations)}
    job_starts = {each.job: index for index, each in reversed(list(enumerate(instance.operations)))}
    for each, successors, target in zip(
        instance.operations, instance.successors, instance.targets, strict=True
    ):
        arcs = (len(links), len(links) + len(each.after), len(links) + len(each.after) + len(successors))
        links += (*each.after, *successors)
        times = (each.release, each.latest_start, each.deadline)
        ranges = (len(dues), len(dues) + len(each.dues), target, each.may_wait)
        choices = (len(options), len(options) + len(each.options), job_starts[each.job], job_ends[each.job])
        operations.append(
            (*arcs, *times, each.family, each.running, *ranges, *choices, each.start_cost, each.end_cost)
        )
        dues += [(due.time, due.counts, *due[1:5]) for due in each.dues]
        for option in each.options:
            machines = option.machines or (NONE,)
            if machines not in centres:
                centres[machines] = len(links)
                links += machines
            first = centres[machines]
            options.append((*option[1:6], option.release, first, first + len(machines), option.cost))
    heads = np.zeros(len(instance.machines), OPERATION)
    heads["family"] = [machine.initial_family for machine in instance.machines]
    return (
        np.concatenate([np.array(operations, OPERATION), heads]),
        np.array(options, OPTION),
        np.array(dues, DUE),
    )


def _calendar_numbers(instance: Instance) -> tuple[Ints, list[Calendar]]:
    numbers: dict[Calendar, int] = {}
    calendar_of = np.zeros((len(instance.machines) + 1, len(instance.crews) + 1), np.int64)
    uses = {(option.machines, option.crew) for each in instance.operations for option in each.options}
    places = {(machine, crew) for machines, crew in uses for machine in machines}
    for machine, crew in sorted(
        places | {(machine, NONE) for machine in range(NONE, len(instance.machines))}
    ):
        calendar_of[machine, crew] = numbers.setdefault(instance.calendar(machine, crew), len(numbers))
    return calendar_of, list(numbers)


def lay_out(calendars: list[Calendar], reach: int, links: list[int]) -> tuple[Records, Records]:
    """Each opens with an empty stretch before all time, and closes with an endless one from `reach` on."""
    stretches: list[tuple[int, int, int, int]] = []
    indexes = []
    for calendar in calendars:
        own = [(-4 * NEVER, -4 * NEVER, -4 * NEVER, 4 * NEVER)]
        for at, (start, end) in enumerate(calendar.stretches(0, reach)):
            own.append((start, end, calendar.before[at], calendar.limits[at]))
        last = own.pop() if own[-1][1] == reach else (reach, reach, calendar.worked(reach), 0)
        own.append((last[0], 4 * NEVER, last[2], 4 * NEVER))
        shift = (reach // (4 * len(own))).bit_length()
        times = np.arange((reach >> shift) + 1) << shift
        indexes.append((len(links), shift, len(times) - 1))
        links += (len(stretches) + np.searchsorted([each[1] for each in own], times, "right")).tolist()
        stretches += own
    return np.array(stretches, STRETCH), np.array(indexes, CALENDAR)


def _changeovers(instance: Instance, rings: Records) -> Records:
    """Tables are laid out with NONE first, and a ring's `table` is where family 0 meets family 0."""
    tables, firsts, size = [np.zeros(0, CHANGEOVER)], dict[Changeovers, int](), 0
    rings["table"] = NONE
    for index, machine in enumerate(instance.machines):
        if (changeovers := machine.changeovers) is not None:
            if changeovers not in firsts:
                table = np.zeros(changeovers.time.shape, CHANGEOVER)
                table["time"], table["cost"] = changeovers.time, changeovers.cost
                tables.append(np.roll(table, 1, (0, 1)).ravel())
                firsts[changeovers], size = size + len(table) + 1, size + table.size
            rings["table"][index], rings["families"][index] = firsts[changeovers], len(changeovers.time)
    return np.concatenate(tables)
