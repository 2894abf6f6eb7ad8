"""The annealer's working memory, as records: wide arrays run and compile faster than many narrow ones."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Flags, Floats, Ints, Records
from shopwright.planners.overhaul.floor import Floor, last_useful_end, sums

MOST_DELAY = 4096


class Choices(NamedTuple):
    """Views of one array, `everything`, so that they are copied as one."""

    everything: NDArray[np.int32]
    order: NDArray[np.int32]  # of the tasks
    delay: NDArray[np.int32]  # steps that a task waits although it could start
    needs: Records


_NEED_CHOICES = np.dtype(
    [
        ("turn", np.int32),  # the need that takes this place in its task's queue for the supplier
        ("opens", np.bool_),  # it opens a new lot
        ("repaired", np.bool_),
        ("passes", np.bool_),  # it leaves locked lots to later needs
    ],
    align=True,
)


class Workspace(NamedTuple):
    products: Records
    tasks: Records
    needs: Records
    parts: Records
    lots: Records
    given: Records
    free: Ints  # by shop
    room: Floats  # by time, up to the last locked order: the supplier's time left for new lots
    barred: Flags
    taken: Flags  # by time, modulo its length: a lot stands there
    limited: bool
    closed: bool
    opens: int
    later_room: float  # added to a time past those in `room`, gives the room then


def choices_for(floor: Floor) -> Choices:
    tasks, needs = len(floor.tasks.shop), len(floor.needs.part)
    everything = np.zeros(2 * (tasks + needs), np.int32)
    order, delay, rest = np.split(everything, [tasks, 2 * tasks])
    choices = Choices(everything, order, delay, rest.view(_NEED_CHOICES))
    choices.order[:] = np.arange(tasks)
    choices.needs["turn"], choices.needs["opens"] = np.arange(needs), True
    choices.needs["repaired"] = floor.needs.must_repair
    return choices


def workspace_for(floor: Floor) -> Workspace:
    tasks, needs, parts, supply = floor.tasks, floor.needs, floor.parts, floor.supply
    running = np.concatenate([[0], np.cumsum(supply.quantity)])
    span = 0 if supply.closed else supply.barred.shape[1]
    locked_work = np.cumsum(sums(supply.time, supply.quantity * parts.effort[supply.part], span)[:span])
    room = np.minimum.accumulate((np.arange(span) + supply.head_start - locked_work)[::-1])[::-1].copy()
    slots = 1 << min((2 * last_useful_end(floor) + MOST_DELAY).bit_length(), 26)
    return Workspace(
        _records("done", **floor.products._asdict()),
        _records(
            "start span last_lot",  # `span` is the length with repairs; `last_lot` the last that it waits for
            **tasks._replace(first_need=tasks.first_need[:-1])._asdict(),
            last_need=tasks.first_need[1:],
        ),
        _records(
            "lot",
            task=needs.task,
            part=needs.part,
            quantity=needs.quantity,
            holding=needs.quantity * parts.holding[needs.part],
            repair_time=needs.repair_time,
            repair_cost=needs.repair_cost,
            open_to_repair=needs.may_repair & ~needs.must_repair,
        ),
        _records(
            "current_lot drawn to_order",
            **parts._asdict(),
            given=parts.stock + np.diff(running[supply.first_given]),
            first_given=supply.first_given[:-1],
            last_given=supply.first_given[1:],
        ),
        _records("units time first_use", part=np.zeros_like(needs.part)),
        _records(
            "claimed",  # by needs for which this is the newest lot
            time=supply.time,
            quantity=supply.quantity,
            total=running[1:] - running[supply.first_given[supply.part]] + parts.stock[supply.part],
        ),
        np.zeros(floor.shops, np.int64),
        room,
        supply.barred,
        np.zeros(slots, bool),
        supply.limited,
        supply.closed,
        supply.opens,
        float(room[-1] - (span - 1)) if span else supply.head_start,
    )


def _records(working: str, **columns: NDArray[Any]) -> Records:
    """The given columns, and a whole number for each name in `working`."""
    fields = [(name, column.dtype) for name, column in columns.items()]
    layout = np.dtype([*fields, *((name, np.int64) for name in working.split())], align=True)
    records = np.zeros(len(next(iter(columns.values()))), layout)
    for name, column in columns.items():
        records[name] = column
    return records
