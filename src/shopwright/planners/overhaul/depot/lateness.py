"""Why each late product is late: a bay, a shift, a part, or something else."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from shopwright.planners.overhaul.depot.bays import Floor
from shopwright.planners.overhaul.depot.problem import Product
from shopwright.shopfloor.lateness import Hold, Link, why_late
from shopwright.tables.schema import Row

Cause = tuple[str, str]  # its kind, and which one
_SHIFTS: Cause = ("shift", "off shift")


class Lateness:
    def __init__(self, floor: Floor) -> None:
        self._floor, self._depot = floor, floor.depot
        depot, step = floor.depot, float(floor.depot.tables.time_step)
        self._head_start = depot.tables.settings["supplier_head_start"] / step
        self._effort = [part.making_time / step for part in depot.parts]
        work = accumulate(lot.quantity * self._effort[lot.part] for lot in floor.lots)
        self._made = {lot[:2]: self._made_by(done) for lot, done in zip(floor.lots, work, strict=True)}
        self._given = [[(0, part.stock)] for part in depot.parts]
        for time, part, quantity in sorted((*depot.open_orders, *depot.deliveries)):
            self._given[part].append((time, quantity))

    def rows(self) -> list[Row]:
        """The latest first."""
        done = zip(self._depot.products, self._floor.done, strict=True)
        late = [(each, each.due, time) for each, time in done if each.due is not None and time > each.due]
        return [self._row(*each) for each in sorted(late, key=lambda each: each[1] - each[2])]

    def part_hold(self, task: int, ready: int) -> tuple[int, int] | None:
        """Until when a part keeps a task that is otherwise `ready` from starting, and which part.

        Lots come just in time, so one counts from when it could have come, unless the bay stood free for it.
        """
        floor, depot, work = self._floor, self._depot, self._floor.works[task]
        lane, holds = floor.lane(task), []
        is_idle = (
            not lane.between(ready, work.start) and work.rota.worked(ready, work.start) and not work.crew
        )
        for need in depot.tasks[task].needs:
            if need in floor.arrivals:
                (time, is_new), part = floor.arrivals[need], depot.needs[need].part
                soonest = (
                    min(time, max(depot.parts[part].lead_time, self._made[time, part])) if is_new else time
                )
                unhindered = work.rota.soonest(
                    max(ready, soonest), floor.spans[task].work or 1, work.can_pause, lane.downtime
                )
                is_shared = is_idle and unhindered is not None and unhindered[0] < time
                holds.append((time if is_shared else soonest, soonest, part))
        until, _, part = max(holds, default=(0, 0, 0))
        return (until, part) if until > ready else None

    def _made_by(self, work: float) -> int:
        return max(0, math.ceil(work - self._head_start - 1e-6))

    def _row(self, product: Product, due: int, done: int) -> Row:
        """Lateness that an empty depot would have too is put down to what causes it there."""
        clock, chain = self._floor.clock, self._chain(product)
        bare, on_shift = (self._alone(product, shifts, False)[0] for shifts in (False, True))
        soonest, part = self._alone(product, True, True)
        soonest, waits = min(soonest, done), Counter[Cause]()
        for cause, time in self._waits(product, chain):
            waits[cause] += time
        causes = Counter({("due date", "overdue" if due <= 0 else "due too soon"): bare - due})
        causes[_SHIFTS] += max(0, on_shift - max(due, bare))
        causes["part", f"part {part}"] += max(0, soonest - max(due, on_shift))
        if part is not None and len(+waits) > 1:
            del waits["part", f"part {part}"]
        causes[next(iter((+waits).most_common(1)), (_SHIFTS,))[0]] += done - max(due, soonest)
        (kind, which), _ = causes.most_common(1)[0]
        if not chain:
            why = f"It is released at {clock.moment(done)}, after it is due."
            cells: Row = {
                "late_by": clock.time(done - due),
                "late_in_empty_shop": True,
                "main_cause": "",
                "why": why,
            }
        else:
            cells = why_late(clock, [link for _, link in chain], product.release, due, soonest)
        return {"product": product.name, "cause": kind} | cells | {"main_cause": which}

    def _chain(self, product: Product) -> list[tuple[int, Link]]:
        """Back from the last task, each time to the one that it waited for longest."""
        floor, chain = self._floor, []
        task = max(product.tasks, key=lambda task: (floor.spans[task].end, task), default=None)
        while task is not None:
            before = max(self._depot.tasks[task].after, key=lambda one: floor.spans[one].end, default=None)
            hold = self.part_hold(task, product.release if before is None else floor.spans[before].end)
            name = hold and f"part {self._depot.parts[hold[1]].name}"
            holds = [Hold(hold[0], name, f"for {name}")] if hold and name else []
            if (fixed := self._depot.tasks[task].fixed_start) is not None:
                holds = [Hold(fixed, "fixed start", "for its fixed start")]
            chain.append((task, Link(floor.lane(task), floor.works[task], holds)))
            task = before
        return chain[::-1]

    def _waits(self, product: Product, chain: list[tuple[int, Link]]) -> Iterator[tuple[Cause, int]]:
        """In working time. What came before a wait for a part made no difference."""
        for at in reversed(range(len(chain))):
            task, (lane, work, holds) = chain[at]
            ready = chain[at - 1][1].work.end if at else product.release
            there = max([ready, *(hold.until for hold in holds)])
            held, stopped = lane.held.worked(there, work.start), lane.stopped.worked(there, work.start)
            yield ("bay", f"bays in {self._depot.shops[self._depot.tasks[task].shop].name}"), held
            yield ("downtime", "downtime"), stopped
            rest = lane.rota.worked(there, work.start) - held - stopped
            if work.crew:
                yield ("crew", work.crew), rest
            elif stopped:
                yield ("downtime", "downtime"), rest
            else:
                yield ("plan", "held back") if work.can_pause or work.rota.always else _SHIFTS, rest
            if there > ready and (waited := work.rota.worked(ready, there)):
                yield ("plan" if holds[0].cause == "fixed start" else "part", holds[0].cause), waited
                return

    def _alone(self, product: Product, shifts: bool, parts: bool) -> tuple[int, str | None]:
        """Its end with the depot to itself, and the part that sets that."""
        depot, floor, ends = self._depot, self._floor, dict[int, tuple[int, str | None]]()
        for task in product.tasks:
            own, span = depot.tasks[task], floor.spans[task]
            waits = [(own.release, None), *(ends[other] for other in own.after)]
            waits += [self._soonest(need) for need in own.needs if parts and need not in floor.repaired]
            ready, part = max(waits, key=lambda wait: wait[0])
            if shifts and span.work:
                found = floor.rota(task).soonest(
                    ready, span.work, own.can_pause, depot.shops[own.shop].downtime
                )
                ends[task] = (found or span)[1], part
            else:
                ends[task] = ready + span.work, part
        return max(ends.values(), key=lambda end: end[0], default=(product.release, None))

    def _soonest(self, need: int) -> tuple[int, str]:
        _, index, lacking = self._depot.needs[need]
        part, times = self._depot.parts[index], list[int]()
        for time, quantity in self._given[index]:
            if (lacking := lacking - quantity) <= 0:
                return min([time, *times]), part.name
            if not self._depot.orders_fixed:
                made = self._made_by(max(lacking, part.min_order) * self._effort[index])
                times.append(max(time, part.lead_time, made))
        return min(times, default=0), part.name
