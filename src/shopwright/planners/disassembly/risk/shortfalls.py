"""The mean cost of shortages, in a form that the exact model can hold.

A simulation of one plan tells how far each item's net stock strays from the planned one. With those
deviations held fixed, the mean cost of an item in a period is convex in its planned net stock, as in the
newsvendor problem. That is close where only the demand for parts varies. Where a shortage cuts runs it is a
guide, priced at what the runs' yields are worth.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.planners.disassembly.model import Disassembly
from shopwright.planners.disassembly.network import Network
from shopwright.planners.disassembly.quantities import Quantities
from shopwright.planners.disassembly.risk.execution import CarriedOut
from shopwright.planners.disassembly.risk.yields import Yields
from shopwright.risk.draws import Draws

_DUST = 1e-6  # of a unit
_QUANTILES = (0, 0.1, 0.3, 0.5, 0.65, 0.8, 0.9, 0.97, 1)
_NEARBY = (-1, 0, 1)  # units from the plan's own net stock, where the curve must be exact
_MOST_MODES = 2_000  # beyond these, only the yields of those in use are drawn


class Curve(NamedTuple):
    """`price` times the mean shortage of an item in a period, at some levels of its planned net stock."""

    item: int
    period: int
    price: float
    levels: Floats
    costs: Floats

    def at(self, level: float) -> float:
        return float(np.interp(level, self.levels, self.costs) + self.price * max(self.levels[0] - level, 0))


@dataclass(frozen=True)
class Shortfalls:
    """What to add to a plan's cost on the estimates to come near its mean cost, but for a constant."""

    network: Network
    curves: list[Curve]
    of_runs: Floats  # by mode and period: a further run also widens the deviations
    of_backlog: Floats  # by item and period: the curve charges for it instead

    @property
    def most_reserve(self) -> float:
        return max((curve.levels[-1] for curve in self.curves), default=0.0)

    def cost(self, plan: Quantities) -> float:
        net = self.network.stock(plan) - plan.backlog
        linear = (self.of_runs * plan.runs).sum() + (self.of_backlog * plan.backlog).sum()
        return float(linear) + sum(curve.at(net[curve.item, curve.period]) for curve in self.curves)


def shortfalls_of(model: Disassembly, execution: CarriedOut, draws: Draws, caution: float) -> Shortfalls:
    """`caution` is a factor on the price of every shortage."""
    network, plan = execution.network, execution.plan
    net, gaps = network.stock(plan) - plan.backlog, _gaps(execution, draws)
    prices = network.backorder_cost[:, None] + np.zeros(network.periods)
    prices[:, -1] += network.lost_sale_cost
    prices *= network.demand.cumsum(axis=1) > 0
    worth, further = np.zeros((len(net), network.periods + 1)), {}
    for item in sorted(gaps, reverse=True):
        prices[item] += _of_cut_runs(network, plan, item, worth)
        prices[item] = caution * prices[item] + network.holding_cost[item]
        slope = network.holding_cost[item] - prices[item] * (gaps[item] > net[item] + _DUST)
        further[item] = np.pad(slope[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))
        worth[item] = np.maximum(-further[item].mean(axis=0), _passed_on(network, plan, item, worth))
    curves, of_backlog = [], np.zeros_like(net)
    for item, gap in gaps.items():
        for period in np.flatnonzero((np.abs(gap).max(axis=0) > _DUST) & (prices[item] > 0)).tolist():
            curves.append(_curve(item, period, prices[item, period], gap[:, period], net[item, period]))
            # Not quite all, or a plan might as well owe what it has in stock.
            of_backlog[item, period] = -0.999 * (network.holding_cost[item] + network.backorder_cost[item])
    return Shortfalls(network, curves, _of_runs(model, execution, draws, further), of_backlog)


def _gaps(execution: CarriedOut, draws: Draws) -> dict[int, Floats]:
    """For each item, by run and period: how much more has been asked for, and less has come, than planned."""
    network, plan = execution.network, execution.plan
    planned = network.stock(plan) - plan.backlog + plan.disposals.cumsum(axis=1)
    np.add.at(planned, network.input, plan.runs.cumsum(axis=1))
    return {
        fate.item: planned[fate.item] - (fate.supply - fate.demand + fate.course.given_up).cumsum(axis=1)
        for fate in execution.fates(draws)
    }


def _passed_on(network: Network, plan: Quantities, item: int, worth: Floats) -> Floats:
    """By period: what the best planned run of the item, then or later, gains."""
    best = np.zeros(network.periods + 1)
    for mode in (mode for mode in network.modes_of(item) if plan.runs[mode].any()):
        gain = sum(count * worth[child, network.arrival[mode]] for child, count in network.yields[mode])
        best[:-1] = np.maximum(best[:-1], (gain - network.cost[mode]) * (plan.runs[mode] > 0))
    return np.maximum.accumulate(best[::-1])[::-1]


def _of_cut_runs(network: Network, plan: Quantities, item: int, worth: Floats) -> Floats:
    """A run is cut once, but its shortage shows in every later period, so those share its price."""
    return _passed_on(network, plan, item, worth)[:-1] / np.arange(network.periods, 0, -1)


def _curve(item: int, period: int, price: float, gaps: Floats, planned: float) -> Curve:
    steps = np.quantile(gaps, _QUANTILES) - planned
    steps = np.concatenate([np.floor(steps[:1]), np.rint(steps[1:-1]), np.ceil(steps[-1:]), _NEARBY])
    levels = planned + np.unique(steps)
    return Curve(item, period, price, levels, price * (gaps - levels[:, None]).clip(0).mean(axis=1))


def _of_runs(model: Disassembly, execution: CarriedOut, draws: Draws, further: dict[int, Floats]) -> Floats:
    """`further` is what one more unit of an item would add to each run's cost, by its period of arrival."""
    network, runs, yields = execution.network, execution.plan.runs, Yields(model, draws)
    costs = np.zeros_like(runs)
    for place, mode in enumerate(model.modes.values() if yields.are_uncertain else ()):
        if len(runs) > _MOST_MODES and not runs[place].any():
            continue
        for name, count in yields.of(mode).usable.items():
            if (child := execution.place[name]) in further:
                surplus = count - mode.usable.get(name, 0)
                costs[place] += (surplus * further[child][:, network.arrival[place]]).mean(axis=0)
    return costs
