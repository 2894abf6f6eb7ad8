"""A plan carried out an item at a time, each after all that yield it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.planners.disassembly.check import cost_lines
from shopwright.planners.disassembly.model import Disassembly, Item
from shopwright.planners.disassembly.network import network_of
from shopwright.planners.disassembly.risk.store import Course, Intended, follow
from shopwright.planners.disassembly.risk.yields import Drawn, Yields
from shopwright.risk.draws import Draws
from shopwright.risk.execution import Execution, Promise, Runs, block_for
from shopwright.risk.uncertainty import Uncertainty
from shopwright.tables.schema import Plan
from shopwright.tables.wording import show_list


class Fate(NamedTuple):
    """Of one item. Arrays are by run and period."""

    item: int
    supply: Floats
    demand: Floats
    course: Course
    modes: dict[int, Drawn]  # in the order of the course's runs


class CarriedOut(Execution):
    in_periods = True

    def __init__(self, model: Disassembly, plan: Plan, uncertainty: Uncertainty) -> None:
        self._model, self.network = model, network_of(model)
        self.plan = self.network.from_plan(plan)
        self._stock = np.maximum(self.network.stock(self.plan), 0)
        self._items, self._modes = list(model.items.values()), list(model.modes.values())
        self.place = {name: place for place, name in enumerate(model.items)}
        self._demand, self._returns = self._cells("demand"), self._cells("returns")
        self._promised = [(self.place[name], period - 1) for name, period in model.demand]
        self.notices = self._notices(uncertainty)
        as_planned = self.run(Draws(Uncertainty(uncertainty.tables), 0, 1)).times[0].tolist()
        self.promises = [
            Promise(f"{name} in period {period}", period, None if math.isinf(time) else time)
            for (name, period), time in zip(model.demand, as_planned, strict=True)
        ]
        moving = np.count_nonzero(self._stock.any(axis=1)) + np.count_nonzero(self.plan.runs.any(axis=1))
        self.block = block_for((int(moving) + len(self._demand)) * self.network.periods)

    def run(self, draws: Draws) -> Runs:
        network, centres = self.network, self.network.centres
        costs = {line: np.zeros(draws.runs) for line in cost_lines(self._model)}
        costs["purchase"] += network.purchase_cost @ self.plan.purchases.sum(axis=1)
        load = {centre: np.zeros((draws.runs, network.periods)) for centre in self._model.capacity}
        met = {}
        for item, _, _, course, modes in self.fates(draws):
            if item in self._demand:
                met[item] = course.met
            for line, cost in _store_costs(self._items[item], course).items():
                costs[line] += cost
            for (mode, drawn), runs in zip(modes.items(), course.runs, strict=True):
                costs["setup"] += network.setup_cost[mode] * (runs > 0).sum(axis=1)
                costs["run"] += (drawn.cost * runs).sum(axis=1)
                for centre, work in self._modes[mode].work.items():
                    load[centre] += drawn.time[centre] * runs + work.setup_time * (runs > 0)
        for at, used in enumerate(load.values()):
            if centres.has_overtime[at].any():
                beyond = (used - centres.regular[at]).clip(0) * centres.has_overtime[at]
                costs["overtime"] += (beyond * (beyond.round(9) > 0) * centres.overtime_cost[at]).sum(axis=1)
        times = np.empty((draws.runs, len(self._promised)))
        for place, (item, period) in enumerate(self._promised):
            times[:, place] = met[item][:, period]
        return Runs(np.sum(list(costs.values()), axis=0), times, costs)

    def fates(self, draws: Draws) -> Iterator[Fate]:
        """Of the items that are ever there or asked for."""
        network, plan, periods = self.network, self.plan, self.network.periods
        yields, in_use = Yields(self._model, draws), plan.runs.sum(axis=1) > 0
        demanded, returned = (self._drawn(draws, table) for table in ("demand", "returns"))
        coming: dict[int, Floats] = defaultdict(lambda: np.zeros((draws.runs, periods)))
        moves = (network.arrivals + network.demand + plan.purchases).sum(axis=1) > 0
        for item, details in enumerate(self._items):
            if not moves[item] and item not in coming:
                continue
            supply, demand = coming[item], np.zeros((draws.runs, periods))
            del coming[item]
            supply += plan.purchases[item]
            supply[:, 0] += details.initial_stock
            for into, cells, drawn in ((supply, self._returns, returned), (demand, self._demand, demanded)):
                if item in cells:
                    rows, when = cells[item]
                    into[:, when] += drawn[:, rows]
            modes = {mode: yields.of(self._modes[mode]) for mode in network.modes_of(item) if in_use[mode]}
            course = follow(self._intended(item, list(modes)), supply, demand)
            for (mode, gives), runs in zip(modes.items(), course.runs, strict=True):
                lead = network.lead_time[mode]
                for child, count in gives.usable.items():
                    coming[self.place[child]][:, lead:] += count * runs[:, : periods - lead]
            yield Fate(item, supply, demand, course, modes)

    def _intended(self, item: int, modes: list[int]) -> Intended:
        plan, demand = self.plan, self.network.demand[item]
        kept = plan.disposals[item], self._stock[item]
        return Intended(demand, plan.lost[item], plan.backlog[item], plan.runs[modes], *kept)

    def _drawn(self, draws: Draws, table: str) -> Floats:
        return draws.factors(table, "quantity") * [row["quantity"] for row in self._model.tables[table]]

    def _cells(self, table: str) -> dict[int, Ints]:
        """Each item's rows of the table, and their periods."""
        cells = defaultdict(list)
        for index, row in enumerate(self._model.tables[table]):
            if row["quantity"] and row["period"] in self._model.periods:
                cells[self.place[row["item"]]].append((index, row["period"] - 1))
        return {item: np.array(found).T for item, found in cells.items()}

    def _notices(self, uncertainty: Uncertainty) -> list[str]:
        notices, wanted = [], [self._items[item] for item in self._demand]
        if uncertainty.sources and (free := [item.name for item in wanted if item.backorder_cost is None]):
            notices.append(
                f"Without a backorder_cost, being late with {show_list(free)} adds nothing to the cost. "
                "It shows only in the chances of being on time."
            )
        inputs = (self._items[item] for item in np.unique(self.network.input[self.plan.runs.any(axis=1)]))
        shared = [item.name for item in inputs if len(item.residual_of) > 1]
        if shared and uncertainty.touches("structure", "good_share"):
            notices.append(
                f"Several parents leave {show_list(shared)}. What comes off such a residual has the "
                "good_share drawn for the parent whose name comes first."
            )
        return notices


def _store_costs(item: Item, course: Course) -> dict[str, Floats]:
    costs = {"holding": item.holding_cost * course.stock.sum(axis=1)}
    if item.disposal_cost:
        costs["disposal"] = item.disposal_cost * course.disposed.sum(axis=1)
    if item.backorder_cost:
        costs["backorder"] = item.backorder_cost * course.owed.sum(axis=1)
    if item.lost_sale_cost:
        costs["lost_sales"] = item.lost_sale_cost * (course.given_up.sum(axis=1) + course.owed[:, -1])
    return costs
