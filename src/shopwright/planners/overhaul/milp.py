"""The exact time-indexed model, in "by time t" variables.

Each need has its own arrivals, as in the facility-location form of lot sizing, which keeps the relaxation
tight.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.milp import Milp
from shopwright.engine.tolerance import grid_of, whole_room
from shopwright.planners.overhaul.bound.relaxation import relax
from shopwright.planners.overhaul.draft import Draft
from shopwright.planners.overhaul.floor import Floor, floor_of, last_useful_end, sums
from shopwright.planners.overhaul.problem import Overhaul
from shopwright.tables.faults import InputError

MOST_CELLS = 1_000_000


class Formulation(NamedTuple):
    milp: Milp
    started: Ints  # task by time
    repaired: Ints
    lots: Ints  # part by time: the size of a new lot

    def draft(self, values: Floats) -> Draft:
        sizes = np.rint(values[self.lots]).astype(np.int64)
        lots = [(part, time, sizes[part, time]) for part, time in np.argwhere(sizes)]
        return Draft((values[self.started] < 0.5).sum(axis=1), values[self.repaired] > 0.5, lots)


def build_milp(model: Overhaul) -> Milp:
    floor = floor_of(model)
    due = useful_dues(floor)
    if (count := cells(floor, due)) > MOST_CELLS:
        raise InputError(
            f"The exact model would span {due.max():,} time steps, {count:,} cells in all; the limit is "
            f"{MOST_CELLS:,}. Set a horizon just past the end of a good plan."
        )
    return formulate(floor, due).milp


def useful_dues(floor: Floor) -> Ints:
    return np.minimum(floor.products.due, max(last_useful_end(floor), floor.products.release.max(initial=0)))


def cells(floor: Floor, due: Ints) -> int:
    return (len(floor.tasks.shop) + len(floor.needs.part) + len(floor.parts.stock)) * _span(floor, due)


def formulate(floor: Floor, due: Ints) -> Formulation:
    """For plans in which each product is done by its `due`."""
    milp, needs, span = Milp(), floor.needs, _span(floor, due)
    repaired = milp.variables(
        "repaired", len(needs.part), needs.repair_cost, needs.must_repair, needs.may_repair, True
    )
    started, ended = _tasks_run(milp, floor, due, span, repaired)
    _one_task_at_a_time(milp, floor, started, ended)
    _done_with_last_task(milp, floor, due, ended)
    arrived = _parts_before_start(milp, floor, started, repaired)
    _hold_until_processing(milp, floor, started, repaired, arrived)
    ordered, lots = _needs_come_in_lots(milp, floor, arrived)
    _nothing_beyond_need(milp, floor, lots, repaired)
    if floor.supply.limited:
        _supplier_keeps_up(milp, floor, ordered, lots)
    return Formulation(milp, started, repaired, lots)


def _span(floor: Floor, due: Ints) -> int:
    return int(max(due.max(initial=0), floor.supply.barred.shape[1])) + 1


def _by_time(milp: Milp, name: str, first: Ints, last: Ints, span: int) -> Ints:
    """Binaries that turn from 0 to 1 at some time from `first` to `last`."""
    time = np.arange(span)
    turned = milp.variables(name, (len(first), span), upper=time >= first[:, None], whole=True)
    milp.add(
        milp.rows(f"{name} in time", len(first), lower=1),
        turned[np.arange(len(first)), last.clip(0)],
        last >= 0,
    )
    _never_falls(milp, f"{name} stays", turned)
    return turned


def _never_falls(milp: Milp, name: str, variables: Ints) -> None:
    rows = milp.rows(name, variables[:, 1:].shape, lower=0)
    milp.add(rows, variables[:, 1:])
    milp.add(rows, variables[:, :-1], -1)


def _tasks_run(milp: Milp, floor: Floor, due: Ints, span: int, repaired: Ints) -> tuple[Ints, Ints]:
    """A task ends between its shortest and its longest length after its start, as its repairs demand."""
    tasks, needs, relaxed = floor.tasks, floor.needs, relax(floor)
    latest = np.minimum(tasks.latest, due[tasks.product] - relaxed.length)
    started = _by_time(milp, "started", relaxed.earliest, latest, span)
    ended = _by_time(milp, "ended", relaxed.earliest + relaxed.length, due[tasks.product], span)
    open_ = sums(needs.task, needs.may_repair & ~needs.must_repair, len(latest)) > 0
    task, time = np.nonzero(np.arange(span) >= relaxed.length[:, None])
    rows = milp.rows("shortest length", len(task), lower=np.where(open_[task], -1, 0), upper=0)
    milp.add(rows, ended[task, time])
    milp.add(rows, started[task, time - relaxed.length[task]], -1)
    least = tasks.length - whole_room(0, grid_of(needs.repair_time[open_[needs.task]].tolist()))
    rows = milp.rows("time for repairs", len(latest), lower=np.where(open_, least, -np.inf))
    milp.add(rows[:, None], started, open_[:, None])
    milp.add(rows[:, None], ended, -1.0 * open_[:, None])
    milp.add(rows[needs.task], repaired, -needs.repair_time * open_[needs.task])
    return started, ended


def _one_task_at_a_time(milp: Milp, floor: Floor, started: Ints, ended: Ints) -> None:
    rows = milp.rows("one task at a time", (floor.shops, started.shape[1]), upper=1)[floor.tasks.shop]
    milp.add(rows, started)
    milp.add(rows, ended, -1)


def _done_with_last_task(milp: Milp, floor: Floor, due: Ints, ended: Ints) -> None:
    products, span = floor.products, ended.shape[1]
    unreleased = np.arange(span) < products.release[:, None]
    waiting = milp.variables("waiting", unreleased.shape, products.weight[:, None], unreleased, 1)
    rows = milp.rows("done with last task", ended.shape, lower=1)
    milp.add(rows, ended)
    milp.add(rows, waiting[floor.tasks.product])
    milp.rows("released in time", len(due), upper=np.minimum(due - products.release, 0))


def _parts_before_start(milp: Milp, floor: Floor, started: Ints, repaired: Ints) -> Ints:
    """`arrived` is the share of a need that is there by each time."""
    needs, span = floor.needs, started.shape[1]
    arrived = milp.variables("arrived", (len(needs.part), span), upper=1)
    _never_falls(milp, "arrived stays", arrived)
    rows = milp.rows("parts before start", arrived.shape, lower=0)
    milp.add(rows, arrived)
    milp.add(rows, repaired[:, None])
    milp.add(rows, started[needs.task], -1)
    rows = milp.rows("replaced or repaired", len(repaired), lower=1, upper=1)
    milp.add(rows, arrived[:, -1])
    milp.add(rows, repaired)
    return arrived


def _hold_until_processing(milp: Milp, floor: Floor, started: Ints, repaired: Ints, arrived: Ints) -> None:
    needs = floor.needs
    holding = needs.quantity * floor.parts.holding[needs.part]
    held = milp.variables("held", arrived.shape, holding[:, None])
    rows = milp.rows("held until start", arrived.shape, lower=0)
    milp.add(rows, held)
    milp.add(rows, arrived, -1)
    milp.add(rows, started[needs.task])
    replaced = milp.variables("replaced", len(holding), holding * floor.tasks.setup[needs.task])
    rows = milp.rows("held through setup", len(holding), lower=1, upper=1)
    milp.add(rows, replaced)
    milp.add(rows, repaired)


def _needs_come_in_lots(milp: Milp, floor: Floor, arrived: Ints) -> tuple[Ints, Ints]:
    needs, parts, supply = floor.needs, floor.parts, floor.supply
    shape = (len(parts.stock), arrived.shape[1])
    given, allowed = _given(floor, shape[1]), np.full(shape, not supply.closed)
    given[:, 0] += parts.stock
    allowed[:, : supply.opens] = False
    allowed[:, : supply.barred.shape[1]] &= ~supply.barred
    most = sums(needs.part, needs.quantity, shape[0])[:, None] * allowed
    ordered = milp.variables("ordered", shape, parts.order_cost[:, None], upper=allowed, whole=True)
    lots = milp.variables("lot", shape, upper=most, whole=True)
    milp.offset += parts.order_cost[supply.part].sum()
    rows = milp.rows("lot is ordered", shape, upper=0)
    milp.add(rows, lots)
    milp.add(rows, ordered, -most)
    rows = milp.rows("lot covers its needs", shape, upper=given)
    milp.add(rows, lots, -1)
    _add_arrivals(milp, rows[needs.part], arrived, needs.quantity[:, None])
    rows = milp.rows("need comes in a lot", arrived.shape, upper=(given > 0)[needs.part])
    milp.add(rows, ordered[needs.part], -1)
    _add_arrivals(milp, rows, arrived, np.ones((1, 1), np.int64))
    return ordered, lots


def _add_arrivals(milp: Milp, rows: Ints, arrived: Ints, factor: Ints) -> None:
    milp.add(rows, arrived, factor)
    milp.add(rows[:, 1:], arrived[:, :-1], -factor)


def _given(floor: Floor, span: int) -> Floats:
    supply, given = floor.supply, np.zeros((len(floor.parts.stock), span))
    within = supply.time < span
    given[supply.part[within], supply.time[within]] = supply.quantity[within]
    return given


def _nothing_beyond_need(milp: Milp, floor: Floor, lots: Ints, repaired: Ints) -> None:
    """A part is either not ordered at all, or its stock and lots are used up."""
    needs, stock, supply = floor.needs, floor.parts.stock, floor.supply
    if supply.closed:
        return
    locked, needed = (
        sums(supply.part, supply.quantity, len(stock)),
        sums(needs.part, needs.quantity, len(stock)),
    )
    bought = milp.variables("bought", len(stock), lower=locked > 0, upper=1, whole=True)
    rows = milp.rows("nothing beyond need", len(stock), upper=needed - locked)
    milp.add(rows[:, None], lots)
    milp.add(rows, bought, stock)
    milp.add(rows[needs.part], repaired, needs.quantity)
    rows = milp.rows("lots only if bought", len(stock), upper=0)
    milp.add(rows[:, None], lots)
    milp.add(rows, bought, -needed)


def _supplier_keeps_up(milp: Milp, floor: Floor, ordered: Ints, lots: Ints) -> None:
    span, effort = lots.shape[1], floor.parts.effort
    milp.add(milp.rows("one lot at a time", span, upper=1)[None, :], ordered)
    made = milp.variables("made", span, upper=np.arange(span) + floor.supply.head_start)
    locked_work = effort @ _given(floor, span)
    rows = milp.rows("supplier keeps up", span, lower=locked_work, upper=locked_work)
    milp.add(rows, made)
    milp.add(rows[1:], made[:-1], -1)
    milp.add(rows[None, :], lots, -effort[:, None])
