"""Redesigns one plant for a span of periods, while all else keeps its multipliers."""

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import RandomState
from shopwright.engine.search import Search
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.scales import least_making_cost, turnover
from shopwright.planners.cells.scope import Scope, machines_needed
from shopwright.planners.cells.search.annealing import Floor, Sales, Solution, anneal
from shopwright.planners.cells.search.multipliers import Multipliers
from shopwright.planners.cells.search.routes import new_labels
from shopwright.planners.cells.search.supply import cheapest_supply

_BANDS = 12
_COLDEST = 0.002


def redesign_plant(
    multipliers: Multipliers,
    scope: Scope,
    plant: int,
    span: slice,
    steps: int,
    temperature: float,
    random: RandomState,
    search: Search,
) -> None:
    """Changes the design in place. The first `temperature` is a share of a machine's turnover."""
    shop, counts = multipliers.shop, multipliers.design.counts
    floor, sales = _floor(shop, scope, counts, plant, span), _sales(multipliers, plant, span)
    layout = counts[plant, span.start]
    if (floor.lower > floor.upper).any() or not floor.upper.any():
        return
    held = counts[plant, span]
    shadow = (multipliers.time[plant, span] * held).sum(axis=(0, 1)) / np.maximum(held.sum(axis=(0, 1)), 1)
    current, best, trial = (Solution(layout.copy(), shadow / 2, np.arange(len(sales.made))) for _ in range(3))
    scales = multipliers.scales
    temperatures = np.geomspace(temperature, _COLDEST, steps) * turnover(
        shop, scales, slice(plant, plant + 1)
    )
    labels, shadow_step, cost = new_labels(shop), 0.05 * scales.unit / scales.time, np.inf
    rate, left = np.zeros((2, *layout.shape))
    for count in search.slices(steps, first=500):
        now, temperatures = temperatures[:count], temperatures[count:]
        cost = anneal(
            shop.routings, floor, sales, (current, best, trial), now, shadow_step, rate, left, labels, random
        )
    if np.isfinite(cost):
        counts[plant, span] = best.counts


def _floor(shop: Shop, scope: Scope, counts: Ints, plant: int, span: slice) -> Floor:
    floors, length = shop.floors, span.stop - span.start
    upper = scope.upper.counts[plant, span].min(axis=0)
    count = np.arange(upper.max() + 1)

    def rebuilding(change: Ints, period: int) -> Floats:
        install, removal = floors.install[plant, period, :, None], floors.removal[plant, period, :, None]
        return np.maximum(change * install, -change * removal) / length

    before = counts[plant, span.start - 1] if span.start else floors.initial[plant]
    cost = floors.upkeep[plant, span].mean(axis=0)[:, None] * count + rebuilding(
        count - before[..., None], span.start
    )
    if span.stop < shop.periods:
        cost += rebuilding(counts[plant, span.stop, :, :, None] - count, span.stop)
    return Floor(
        floors.least[plant],
        floors.most[plant],
        scope.lower.counts[plant, span].max(axis=0),
        upper,
        cost,
        np.minimum(
            machines_needed(shop)[plant, span].max(axis=0), counts[plant, span].sum(axis=1).max(axis=0)
        ),
        floors.available[plant, span].min(axis=0),
        *(figure[plant, span].mean(axis=0) for figure in (floors.capacity, floors.operating, floors.split)),
    )


def _sales(multipliers: Multipliers, plant: int, span: slice) -> Sales:
    """A unit's revenue is what its demand would cost from elsewhere, less the cost of getting it there."""
    shop, costs, network = multipliers.shop, multipliers.costs(), multipliers.shop.network
    elsewhere, here = costs.unit_cost.copy(), np.full(costs.unit_cost.shape, np.inf)
    elsewhere[plant, span] = shop.parts.outsource[plant, span]
    here[plant, span] = np.minimum(costs.make_cost[plant, span], multipliers.shortage)
    own = cheapest_supply(network, here, costs.room_price)
    due = np.nonzero((own.plant >= 0) & (network.demand > 0))
    part = due[1]
    other = np.minimum(cheapest_supply(network, elsewhere, costs.room_price).cost[due], multipliers.shortage)
    revenue = other - (own.cost[due] - here[plant, own.sent[due], part])
    margin = revenue - least_making_cost(shop, shop.floors.operating)[plant, span].min(axis=0)[part]
    pays = margin > 0
    units = network.demand[due] / (span.stop - span.start)
    net = revenue - shop.parts.materials[plant, part]
    sold, part = np.unique(part[pays], return_inverse=True)
    if not len(sold):
        sold = np.zeros(1, np.int64)
    return Sales(
        plant * len(shop.names.parts) + sold,
        shop.parts.intercell[plant, span].mean(axis=0)[sold],
        shop.parts.intracell[plant, span].mean(axis=0)[sold],
        *_in_bands(len(sold), part, margin[pays], net[pays], units[pays]),
    )


def _in_bands(
    parts: int, part: Ints, margin: Floats, revenue: Floats, units: Floats
) -> tuple[Floats, Floats]:
    """Bands are narrowest at low margins, where a route's cost decides whether to sell."""
    widest = np.zeros(parts)
    np.maximum.at(widest, part, margin)
    place = part * _BANDS + ((1 - np.sqrt(margin / widest[part])) * (_BANDS - 1e-6)).astype(np.int64)
    total, value = (
        np.bincount(place, x, parts * _BANDS).reshape(parts, _BANDS) for x in (units, units * revenue)
    )
    order = np.argsort(total == 0, axis=1, kind="stable")
    mean = np.where(total > 0, value / np.maximum(total, 1e-12), -1.0)
    return np.take_along_axis(mean, order, axis=1), np.take_along_axis(total.astype(float), order, axis=1)
