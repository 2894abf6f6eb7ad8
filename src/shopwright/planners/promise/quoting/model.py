"""The cheapest way to serve a new order from what a plan leaves, as a small MILP."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.highs import run_mip
from shopwright.engine.milp import Milp
from shopwright.engine.search import Search
from shopwright.engine.solver import Solver
from shopwright.engine.tolerance import ample, lean, room
from shopwright.planners.promise.allowances import Allowances, Sum
from shopwright.planners.promise.deliveries import counted_off
from shopwright.planners.promise.ledger import Ledger
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import SOURCES, STOCK
from shopwright.tables.schema import Row

_STRICT: dict[str, Any] = {"mip_rel_gap": 1e-7, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": 1e-9}
_MOST_NODES = 100  # on the phone, a price that is a hair too high beats a wait


@dataclass(frozen=True)
class Enquiry:
    models: Ints
    quantities: Ints
    whole: bool = False  # in one delivery
    first_period: int = 0


class Ways(NamedTuple):
    line: Ints  # of the enquiry
    model: Ints
    source: Ints
    period: Ints
    made: Ints


class Offer(NamedTuple):
    possible: bool | None  # None where time ran out
    units: Ints  # by way; where the order is not possible, as many as fit
    cost: float = 0.0


class QuoteModel:
    def __init__(self, book: OrderBook, enquiry: Enquiry, ledger: Ledger, allowances: Allowances) -> None:
        self._book, self._enquiry, plant = book, enquiry, book.plant
        ways = self.ways = _ways(book, enquiry)
        cost = plant.unit_cost(ways.model, ways.source, ways.made)
        cost += (ways.period - ways.made) * plant.unit_holding[ways.model]
        most = np.minimum(ledger.room_for(ways.model, ways.source, ways.made), enquiry.quantities[ways.line])
        milp = Milp()
        self._units = milp.variables("units", len(cost), cost, upper=most.clip(0), whole=True)
        self._missing = milp.variables("missing", len(enquiry.models), upper=0)
        self._lines_are_served(milp)
        self._spare_stations_and_materials_suffice(milp, ledger)
        self._limits_hold(milp, allowances)
        if enquiry.whole:
            self._all_comes_in_one_period(milp)
        self._matrix = milp.matrix()

    def row(self, way: int) -> Row:
        """As in `production`. No limit can know the new order's name."""
        _, model, source, period, made = (int(field[way]) for field in self.ways)
        names = {"order": None, "model": self._book.plant.models[model], "source": SOURCES[source]}
        return names | {"period": period + 1, "made": made + 1}

    def offer(self, period: int, search: Search) -> Offer:
        """For delivery by the end of this period."""
        upper = self._matrix.upper.copy()
        upper[self._units[self.ways.period > period]] = 0
        matrix = self._matrix.changed(upper=upper)
        answer = run_mip(Solver(matrix, mip_max_nodes=_MOST_NODES, **_STRICT), search)
        if answer.status == "stopped" and answer.values is None:
            answer = run_mip(Solver(matrix, mip_max_improving_sols=1, **_STRICT), search)
        if answer.values is not None:
            values = matrix.rounded(answer.values)
            return Offer(True, values[self._units].astype(np.int64), matrix.objective(values))
        cost = np.zeros(len(upper))
        cost[self._missing], upper[self._missing] = 1, np.inf
        most = run_mip(Solver(matrix.changed(cost=cost, offset=0.0), mip_max_nodes=1), search).values
        units = np.rint((0 * cost if most is None else most)[self._units]).astype(np.int64)
        return Offer(False if answer.status == "infeasible" else None, units)

    def _lines_are_served(self, milp: Milp) -> None:
        quantities = self._enquiry.quantities
        rows = milp.rows("ordered", len(quantities), quantities, quantities)
        milp.add(rows[self.ways.line], self._units)
        milp.add(rows, self._missing)

    def _spare_stations_and_materials_suffice(self, milp: Milp, ledger: Ledger) -> None:
        plant, is_made = self._book.plant, self.ways.source != STOCK
        _, model, source, _, made = (field[is_made] for field in self.ways)
        stock = milp.rows("finished_stock", len(self._missing), upper=ledger.stock[self._enquiry.models])
        milp.add(stock[self.ways.line[~is_made]], self._units[~is_made])
        capacity = milp.rows("capacity", ledger.time_room.shape, upper=ledger.time_room.clip(0))
        milp.add(capacity[made, source], self._units[is_made, None], plant.time[model, source])
        used = milp.variables("used", ledger.material_room.shape, upper=ledger.material_room.clip(0))
        balance = milp.rows("material", used.shape, upper=0)
        milp.add(balance[made], self._units[is_made, None], plant.usage[model])
        milp.add(balance[1:], used[:-1])
        milp.add(balance, used, -1)

    def _limits_hold(self, milp: Milp, allowances: Allowances) -> None:
        weights: dict[Sum, dict[int, float]] = defaultdict(dict)
        for way in range(len(self._units)) if allowances.limits else ():
            for each, weight in allowances.draws_of(self.row(way)).items():
                weights[each][way] = weight
        for each, by_way in weights.items():
            limit, used = allowances.limits[each.limit], allowances.used.get(each, 0.0)
            scale = 1 / limit.times.smallest  # a budget may be in any currency
            for sign, bound in ((1, limit.at_most), (-1, limit.at_least)):
                is_kept_floor = sign < 0 and limit.cost is None and None not in each.key
                if bound is None or is_kept_floor:
                    continue
                left = (ample(sign * bound) if limit.cost else room(sign * bound, limit.unit)) - sign * used
                loads: Floats = np.array([lean(sign * weight) for weight in by_way.values()])
                row = milp.row("limit", self._units[list(by_way)], scale * loads, upper=scale * left)
                if limit.cost is not None:
                    milp.add(row, milp.variables("beyond_limit", (), limit.cost / scale), -1)
                    # The plan already pays for its own excess, unless the sum is the new order's alone.
                    milp.offset -= limit.cost * max(0.0, -left) * (None not in each.key)

    def _all_comes_in_one_period(self, milp: Milp) -> None:
        chosen = milp.variables("chosen", self._book.periods, upper=1, whole=True)
        milp.row("one_period", chosen, upper=1)
        rows = milp.rows("only_then", (len(self._missing), len(chosen)), upper=0)
        milp.add(rows[self.ways.line, self.ways.period], self._units)
        milp.add(rows, chosen, -self._enquiry.quantities[:, None])


def _ways(book: OrderBook, enquiry: Enquiry) -> Ways:
    """Units leave as they are made, so waiting helps only a single delivery, or against a limit."""
    is_open = np.arange(book.periods) >= enquiry.first_period
    line, source, period = np.nonzero(book.plant.offered[enquiry.models][:, :, None] & is_open)
    may_wait = enquiry.whole or bool(book.limits)
    at, early = counted_off(book.most_early(source, period - enquiry.first_period) * may_wait + 1)
    return Ways(line[at], enquiry.models[line[at]], source[at], period[at], period[at] - early)
