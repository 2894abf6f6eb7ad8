"""A plan carried out under drawn demand: its layout and warehouses stand, and the flows are planned again."""

import math
from dataclasses import replace

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.limits.check import check as check_with_limits
from shopwright.limits.reading import read_limits
from shopwright.planners.cells import PLANNER
from shopwright.planners.cells.arrays import to_arrays
from shopwright.planners.cells.check import check
from shopwright.planners.cells.decisions import Design, from_plan
from shopwright.planners.cells.problem import Cells
from shopwright.planners.cells.reflow import Reflow
from shopwright.risk.draws import Draws
from shopwright.risk.execution import Execution, Promise, Runs
from shopwright.risk.uncertainty import Uncertainty
from shopwright.tables.schema import Plan
from shopwright.tables.wording import show_list

_DUST = 1e-6  # of a unit
_DEVIATIONS = 6  # of a lognormal factor: one draw in a billion lies beyond
_MOST_UNITS = 1e12
_VARIABLES_A_BLOCK = 50_000


class CarriedOut(Execution):
    """A run whose demand is exactly the estimate keeps the plan's own flows."""

    in_periods = True

    def __init__(self, model: Cells, plan: Plan, uncertainty: Uncertainty) -> None:
        shop, rows = to_arrays(model), model.tables["demand"]
        decisions, names = from_plan(shop, plan), shop.names
        self._planned, self._demand = check(model, plan).costs, shop.network.demand
        self._rows = [index for index, row in enumerate(rows) if row["quantity"]]
        asked = [rows[index] for index in self._rows]
        places = [
            (row["period"] - 1, names.parts[row["part"]], names.markets[row["market"]]) for row in asked
        ]
        self._places = tuple(np.array(places, np.int64).reshape(-1, 3).T)
        self._lost = decisions.lost[self._places]
        self.promises = [
            Promise(
                f"{row['part']} for {row['market']} in period {row['period']}",
                row["period"],
                None if lost else row["period"],
            )
            for row, lost in zip(asked, self._lost, strict=True)
        ]
        if not uncertainty.sources:
            return
        limits = read_limits(PLANNER, replace(model.tables, notices=[]), model)
        with_limits = check_with_limits(PLANNER, limits, model, plan) if limits else check(model, plan)
        self._beyond_limits = with_limits.objective - sum(self._planned.values())
        self._prices_limits = any(limit.cost is not None for limit in limits)
        most = np.zeros_like(self._demand)
        highest = self._demand[self._places] * _highest_factors(uncertainty)[self._rows]
        most[self._places] = np.clip(np.ceil(highest), self._demand[self._places], _MOST_UNITS)
        self._most = most
        self._reflow = Reflow(model, shop, Design(decisions.counts, decisions.opened), most, limits)
        self.block = min(100, max(2, _VARIABLES_A_BLOCK // max(self._reflow.size, 1)))
        if unpriced := list(dict.fromkeys(row["part"] for row in asked if row["lost_cost"] is None)):
            self.notices = [
                f"Without a lost_cost, any demand for {show_list(unpriced)} that cannot be met adds nothing "
                "to the cost. It shows only in the chances of being on time."
            ]

    def run(self, draws: Draws) -> Runs:
        costs = {line: np.full(draws.runs, cost) for line, cost in self._planned.items()}
        short, estimate = np.tile(self._lost.astype(float), (draws.runs, 1)), self._demand[self._places]
        factors = draws.factors("demand", "quantity", self._rows)
        if draws.uncertainty.sources and self._prices_limits:
            costs["limits_change"] = np.zeros(draws.runs)
        if changed := np.flatnonzero((factors != 1).any(axis=1)).tolist():
            highs, demand = self._reflow.solver(), np.zeros(self._demand.shape)
        for run in changed:
            demand[self._places] = estimate * factors[run]
            values = self._reflow.flows(highs, np.minimum(demand, self._most))
            short[run] = self._reflow.short(values)[self._places]
            for line, cost in self._reflow.costs(values).items():
                if line in costs:
                    costs[line][run] = cost - self._beyond_limits * (line == "limits_change")
        times = np.where(short > _DUST, np.inf, self._places[0] + 1.0)
        return Runs(np.sum(list(costs.values()), axis=0), times, costs)


def _highest_factors(uncertainty: Uncertainty) -> Floats:
    highest = np.ones(len(uncertainty.tables["demand"]))
    for source in uncertainty.sources:
        assert source.distribution is not None
        name, _, high, spread = source.distribution
        if name == "lognormal":
            high = math.exp(_DEVIATIONS * math.sqrt(math.log1p(spread**2)))
        highest[list(source.rows)] *= max(high, 1)
    return highest
