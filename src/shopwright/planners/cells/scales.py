"""The rough size of a problem's costs, by which the searches set their steps."""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.planners.cells.arrays import Shop


class Scales(NamedTuple):
    unit: float  # an ordinary cost of one unit, delivered
    time: float  # an ordinary length of a step
    shortage: float  # what a search charges for a unit that it cannot supply


def least_making_cost(shop: Shop, rate: Floats) -> Floats:
    """By [plant, period, part], with each step on its cheapest machine and no moves."""
    routings, options, (plants, parts) = shop.routings, shop.options, shop.parts.materials.shape
    costs = np.where(np.diff(routings.first_step) > 0, shop.parts.materials.ravel(), np.inf)
    costs = np.repeat(costs[:, None], shop.periods, axis=1)
    if len(routings.time):
        firsts = routings.first_option[:-1]
        by_step = np.minimum.reduceat(
            rate[options.plant, :, routings.machine] * routings.time[:, None], firsts
        )
        np.add.at(costs, (options.plant * parts + options.part)[firsts], by_step)
    return costs.reshape(plants, parts, shop.periods).transpose(0, 2, 1).copy()


def scales_of(shop: Shop) -> Scales:
    floors, network, parts = shop.floors, shop.network, shop.parts
    units = max(network.demand.sum(), 1)
    making = least_making_cost(shop, floors.operating + floors.upkeep / np.maximum(floors.capacity, 1e-9))
    steps = np.diff(shop.routings.first_step).max(initial=1)
    unit = _middle(np.minimum(making + parts.intercell, parts.outsource)) + _middle(network.lane_cost)
    fixed = ((floors.upkeep + floors.install + floors.split) * floors.available).sum() + network.opening.sum()
    unit = unit or fixed / units or 1.0
    carrying = 2 * _most(network.lane_cost) + _most(network.holding) * network.longest_stay
    dearest = max(_most(making) + steps * _most(parts.intercell + parts.intracell), _most(parts.outsource))
    shortage = 2 * (dearest + carrying + unit) + 5 * fixed / units
    return Scales(float(unit), _middle(shop.routings.time) or 1.0, float(shortage))


def turnover(shop: Shop, scales: Scales, plants: slice) -> float:
    """The money that passes through an ordinary machine in a period."""
    units = min(
        shop.floors.capacity[plants].mean() / scales.time / 3, shop.network.demand.sum() / shop.periods
    )
    return float(max(units, 1e-3) * scales.unit + shop.floors.upkeep[plants].mean())


def _middle(values: Floats) -> float:
    finite = values[np.isfinite(values)]
    return float(np.median(finite)) if finite.size else 0.0


def _most(values: Floats) -> float:
    return float(values[np.isfinite(values)].max(initial=0))
