"""The exact slot model of one machine, with deadlines, `after`, the job under way and locks."""

from collections.abc import Sequence

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.milp import Milp
from shopwright.planners.jit.milp import Slots, slot_model
from shopwright.planners.jit.shop.interrupted.relaxed import relaxed, undue
from shopwright.planners.jit.shop.problem import Shop
from shopwright.planners.jit.shop.schedule import Placement, as_plan
from shopwright.tables.schema import Plan


def build_milp(shop: Shop) -> Milp:
    return SlotModel(shop, (), 0).milp if shop.jobs else Milp()


class SlotModel:
    def __init__(self, shop: Shop, kept: Sequence[Placement], until: int) -> None:
        self._shop, self._kept = shop, kept
        self.milp, self._slots = slot_model(relaxed(shop, max((until, *(each.end for each in kept)))))
        self.milp.offset -= undue(shop) * (shop.objective == "off_time")
        self._is_kept = np.zeros(self._slots.works.shape, bool)
        for each in kept:
            self._is_kept[each.operation, each.start : each.end] = True
        _deadlines_hold(self.milp, shop, self._slots)
        _jobs_keep_their_order(self.milp, shop, self._slots)
        _work_under_way_goes_first(self.milp, shop, self._slots)
        if kept or until:
            self._locks_hold(until)

    def to_plan(self, values: Floats) -> Plan:
        new = np.pad((values[self._slots.works] > 0.5) & ~self._is_kept, ((0, 0), (1, 1)))
        jobs, edges = np.nonzero(np.diff(new))
        pieces = zip(jobs[::2].tolist(), edges[::2].tolist(), edges[1::2].tolist(), strict=True)
        kept = ((each.operation, each.start, each.end) for each in self._kept)
        return as_plan(self._shop, ((job, 0, start, end) for job, start, end in (*kept, *pieces)))

    def _locks_hold(self, until: int) -> None:
        works = self._slots.works
        self.milp.row("kept", works[self._is_kept], lower=sum(each.end - each.start for each in self._kept))
        self.milp.row("frozen", works[:, :until][~self._is_kept[:, :until]], upper=0)


def _deadlines_hold(milp: Milp, shop: Shop, slots: Slots) -> None:
    for job, works in zip(shop.jobs, slots.works, strict=True):
        if job.deadline is not None:
            milp.row("deadline", works[max(0, job.deadline) :], upper=0)


def _jobs_keep_their_order(milp: Milp, shop: Shop, slots: Slots) -> None:
    times = np.arange(slots.works.shape[1])
    for later, job in enumerate(shop.jobs):
        for earlier in job.after:
            milp.add(milp.row("after", slots.starts[later], times, lower=1), slots.ends[earlier], -times)


def _work_under_way_goes_first(milp: Milp, shop: Shop, slots: Slots) -> None:
    times = np.arange(slots.works.shape[1])
    for running in (index for index, operation in enumerate(shop.operations) if operation.running):
        rows = milp.rows("goes first", len(shop.jobs), lower=0)[:, None]
        milp.add(rows, slots.starts, times)
        milp.add(rows, slots.starts[running], -times)
