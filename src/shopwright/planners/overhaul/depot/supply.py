"""The supply of parts as the solvers see it: what comes anyway, and what may be ordered when."""

import math
from collections import Counter
from itertools import accumulate
from types import SimpleNamespace

from shopwright.engine.tolerance import grid_of, whole_room
from shopwright.planners.overhaul.depot.kept import Kept
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.scheduling.calendar import NEVER

_NO_ORDERS = -(2**60)


class Supply:
    """Records with attributes, as `lots` takes them. Given lots are open orders, deliveries and kept lots."""

    def __init__(self, depot: Depot, kept: Kept) -> None:
        self.depot, self.is_limited, self.is_closed = depot, depot.supplier_limited, depot.orders_fixed
        self.kept_lots = [lot for lot in kept.lots if lot.quantity]
        self.head_start = self._head_start()
        self.given: list[SimpleNamespace] = []
        self.barred: list[int] = []  # by part, the times at which no new lot can arrive
        self.parts = self._parts(kept)
        self.kept = self._kept_work()
        self.fixed_cost = sum(
            depot.parts[lot.part].order_cost for lot in (*depot.deliveries, *self.kept_lots)
        )

    def soonest(self, index: int, quantity: int) -> int:
        """When this many units of a part can be there, if no other task takes any. NEVER if they cannot."""
        part, soonest = self.parts[index], NEVER
        lots = ((lot.time, lot.quantity) for lot in self.given[part.given : part.given_end])
        for time, units in ((0, part.stock), *lots):
            if (quantity := quantity - units) <= 0 or time >= soonest:
                return min(soonest, time)
            if not self.is_closed:
                made = max(0.0, max(quantity, part.min_order) * part.effort - self.head_start)
                soonest = min(soonest, max(time, part.opens, math.ceil(made - 1e-9)))
        return soonest

    def _head_start(self) -> float:
        """In steps, with the tolerance. An unlimited supplier has had for ever."""
        if not self.is_limited:
            return math.inf
        step = float(self.depot.tables.time_step)
        grid = grid_of([step, *(part.making_time for part in self.depot.parts)])
        return min(float(NEVER), whole_room(self.depot.tables.settings["supplier_head_start"], grid) / step)

    def _parts(self, kept: Kept) -> list[SimpleNamespace]:
        depot, parts = self.depot, list[SimpleNamespace]()
        given, barred = [Counter[int]() for _ in depot.parts], [set[int]() for _ in depot.parts]
        for time, index, quantity in (*depot.open_orders, *depot.deliveries, *self.kept_lots):
            given[index][time] += quantity
        ordered, needs = Counter[int](), Counter(need.part for need in depot.needs)
        for time, index, quantity in kept.lots:
            barred[index].add(time)
            ordered[index] += quantity
        taken = {lot.time for lot in self.kept_lots if self.is_limited and lot.time >= kept.until}
        for index, part in enumerate(depot.parts):
            first = SimpleNamespace(given=len(self.given), barred=len(self.barred))
            self.given += (
                SimpleNamespace(time=time, quantity=units) for time, units in sorted(given[index].items())
            )
            self.barred += sorted(time for time in barred[index] | taken if time >= kept.until)
            first_need = parts[-1].needs_end if parts else 0
            parts.append(
                SimpleNamespace(
                    needs=first_need,
                    needs_end=first_need + needs[index],
                    given=first.given,
                    given_end=len(self.given),
                    barred=first.barred,
                    barred_end=len(self.barred),
                    stock=part.stock,
                    opens=0 if self.is_closed else max(part.lead_time, kept.until),
                    min_order=part.min_order,
                    # New lots may come to this much more than what the stock leaves lacking: their `room`.
                    leeway=_NO_ORDERS if self.is_closed else part.min_order - 1 - ordered[index],
                    room=0,
                    holding=float(part.holding_cost),
                    order_cost=float(part.order_cost),
                    effort=part.making_time / float(depot.tables.time_step),
                )
            )
        return parts

    def _kept_work(self) -> list[SimpleNamespace]:
        """The supplier's work `before` each kept lot, and its `slack` from then on. A last never comes."""
        lots = self.kept_lots if self.is_limited else []
        work = list(accumulate((lot.quantity * self.parts[lot.part].effort for lot in lots), initial=0.0))
        kept = [SimpleNamespace(time=NEVER, before=work[-1], slack=math.inf)]
        for at in reversed(range(len(lots))):
            slack = min(kept[-1].slack, lots[at].time - work[at + 1] + 1e-10)
            kept.append(SimpleNamespace(time=lots[at].time, before=work[at], slack=slack))
        return kept[::-1]
