"""The cheapest flows through a standing layout and its open warehouses, for any demand."""

from dataclasses import replace

import highspy
import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.formulation import Formulation
from shopwright.engine.solver import Solver
from shopwright.engine.tolerance import units_that_fit
from shopwright.limits.limit import Limit
from shopwright.limits.milp import with_rows
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.decisions import Design
from shopwright.planners.cells.milp import ExactModel
from shopwright.planners.cells.problem import Cells
from shopwright.planners.cells.scope import every_plan, with_design

_LAST_RESORT = 1e3  # times the dearest way to a market: the price of demand that may not be lost
_NODES = 50


class Reflow:
    """Demand up to `most` can be served. What cannot is left short, and only then is a firm limit passed."""

    def __init__(
        self, model: Cells, shop: Shop, design: Design, most: Ints, limits: tuple[Limit, ...]
    ) -> None:
        penalty = _LAST_RESORT * _dearest_way(shop, limits)
        self._shop, widened = shop, _widened(model, shop, most, penalty)
        exact = self._exact = ExactModel(widened, with_design(widened, every_plan(widened), design), False)
        milp, plain = exact.milp, Formulation(exact.milp, lambda _: {}, lambda _: np.zeros(0), exact.terms)
        with_rows(plain, tuple(limit for limit in limits if limit.cost is not None))
        self._beyond = _joined(milp.families("beyond limit"))
        firm = (limit for limit in limits if limit.cost is None)
        with_rows(plain, tuple(replace(each, cost=10 * penalty / each.times.smallest) for each in firm))
        # Where a move between cells is cheaper than one within, moves are priced by switches.
        switches = np.isin(np.arange(milp.column_count), _joined(milp.families("loses units")))
        self._matrix, self._is_linear = milp.matrix().changed(whole=switches), not switches.any()
        self._moves = _joined(milp.families("leaving station") + milp.families("leaving cell"))
        self._asked = exact.network.demand >= 0
        self._basis: highspy.HighsBasis | None = None
        self.size = milp.column_count * (1 if self._is_linear else 20)

    def solver(self) -> Solver:
        highs = Solver(self._matrix, relax=self._is_linear)
        if self._is_linear and self._basis is None:
            self.flows(highs, self._shop.network.demand.astype(float))
            self._basis = highs.getBasis()
            return self.solver()
        return highs

    def flows(self, highs: Solver, demand: Floats) -> Floats:
        """Each solve starts from the basis of the estimates, so that none depends on the one before."""
        rows = self._exact.network.demand[self._asked]
        for row, units in zip(rows.tolist(), demand[self._asked].tolist(), strict=True):
            highs.changeRowBounds(row, units, units)
        for basis, nodes in ((self._basis, _NODES), (None, highspy.kHighsIInf)):
            highs.clearSolver()
            if basis is not None:
                highs.setBasis(basis)
            highs.setOptionValue("mip_max_nodes", nodes)
            highs.run()
            if highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
                return np.array(highs.getSolution().col_value)
        raise ValueError("the figures lie too far apart for the solver")

    def short(self, values: Floats) -> Floats:
        """By period, part and market."""
        short, lost = np.zeros(self._asked.shape), self._exact.network.lost
        short[lost.places] = values[lost.variables]
        return short

    def costs(self, values: Floats) -> dict[str, float]:
        """Of the flows, by the checker's lines."""
        shop, work, network = self._shop, self._exact.production, self._exact.network
        paid = values * self._matrix.cost
        plant, period, _ = work.batch
        rate = (
            shop.floors.operating[plant, period, work.machine] * shop.options.paid_time[work.work.places[1]]
        )
        operating, between = rate @ values[work.work.variables], self._between_cells(values)
        shipped, lost_cost = paid[network.shipped.variables], shop.network.lost_cost[network.lost.places]
        costs = {
            "operating": operating,
            "intercell": between,
            "intracell": paid[self._moves].sum() - between,
            "materials": paid[work.work.variables].sum() - operating,
            "outsourcing": paid[work.bought.variables].sum(),
            "plant_to_market": shipped[network.warehouse < 0].sum(),
            "plant_to_warehouse": shipped[network.market < 0].sum(),
            "warehouse_to_market": shipped[network.plant < 0].sum(),
            "holding": paid[network.stock.variables].sum(),
            "lost_sales": paid[network.lost.variables][np.isfinite(lost_cost)].sum(),
            "limits_change": paid[self._beyond].sum(),
        }
        return {line: float(cost) for line, cost in costs.items()}

    def _between_cells(self, values: Floats) -> float:
        work, shop = self._exact.production, self._shop
        done = np.zeros((shop.periods, len(shop.routings.first_option), shop.floors.least.shape[1]))
        np.add.at(done, (work.period, work.step, work.cell), values[work.work.variables])
        price = np.zeros(done.shape[:2])
        price[work.period, work.step] = shop.parts.intercell[work.batch] * (work.steps_left > 0)
        return float((np.maximum(done[:, :-1] - done[:, 1:], 0).sum(axis=2) * price[:, :-1]).sum())


def _widened(model: Cells, shop: Shop, most: Ints, penalty: float) -> Shop:
    network = shop.network
    units = int(most.sum() + network.initial.sum())
    room = [min(units_that_fit(1, row["capacity"]), units) for row in model.warehouses.values()]
    lost_cost = np.where(np.isfinite(network.lost_cost), network.lost_cost, penalty)
    return replace(
        shop, network=network._replace(demand=most, room=np.array(room, np.int64), lost_cost=lost_cost)
    )


def _dearest_way(shop: Shop, limits: tuple[Limit, ...]) -> float:
    """A unit costs no more than this to make, buy, store, ship or lose."""
    parts, network = shop.parts, shop.network

    def most(costs: Floats) -> float:
        return float(np.abs(costs[np.isfinite(costs)]).max(initial=0))

    step = (
        most(shop.floors.operating) * most(shop.options.paid_time)
        + most(parts.intercell)
        + most(parts.intracell)
    )
    steps = int(np.diff(shop.routings.first_step).max(initial=0))
    making = steps * step + most(parts.materials) + most(parts.outsource)
    moving = 2 * most(network.lane_cost) + shop.periods * most(network.holding)
    beyond = sum((limit.cost or 0) * limit.times.smallest for limit in limits)
    return making + moving + most(network.lost_cost) + beyond or 1.0


def _joined(families: list[Ints]) -> Ints:
    return np.concatenate([np.zeros(0, np.int64), *families])
