"""The temperatures at which a line's costs are annealed.

Costs that lie orders of magnitude apart rank their aims, and no one temperature serves two ranks. So each
rank is a stage, the dearest first. It leaves out the lesser ranks, and is too cold to give up a greater one.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shopwright.planners.sequence.line import Launches

# Temperatures at the start and end of a round, as shares of the typical cost of a wrong step.
_STATION_TEMPERATURES = 1.0, 0.025
_RULE_TEMPERATURES = 0.2, 0.1
_COLOUR_TEMPERATURES = 0.25, 0.08
_ORDER_TEMPERATURES = 0.5, 0.1
_NEXT_RANK = 50  # times cheaper


class Stage(NamedTuple):
    launches: Launches
    hot: float
    cold: float


class _Aim(NamedTuple):
    cost: float
    shares: tuple[float, float]


def stages_of(launches: Launches) -> list[Stage]:
    line, ranks = launches.line, list[list[_Aim]]()
    for aim in sorted(_aims(launches), reverse=True) or [_Aim(1.0, (1.0, 1.0))]:
        if not ranks or aim.cost * _NEXT_RANK < ranks[-1][-1].cost:
            ranks.append([])
        ranks[-1].append(aim)
    stages = []
    for rank in ranks:
        least = rank[-1].cost
        part = line.part(list(range(len(line.slack))), np.flatnonzero(line.rule_cost >= least).tolist())
        paint = line.paint._replace(change_cost=line.paint.change_cost * (line.paint.change_cost >= least))
        # Orders set the first temperature only where nothing else does: they are few among the seams.
        leading = [aim for aim in rank if aim.shares != _ORDER_TEMPERATURES] or rank
        hot, cold = (
            max(aim.cost * aim.shares[0] for aim in leading),
            min(aim.cost * aim.shares[1] for aim in rank),
        )
        stages.append(Stage(replace(launches, line=part._replace(paint=paint)), hot, max(cold, 1e-4 * hot)))
    return stages


def _aims(launches: Launches) -> list[_Aim]:
    line, orders = launches.line, launches.orders
    rates = np.concatenate([orders.early_cost, orders.late_cost])
    aims = [
        *(_Aim(cost, _RULE_TEMPERATURES) for cost in line.rule_cost.tolist()),
        _Aim(line.paint.change_cost, _COLOUR_TEMPERATURES),
        _Aim(_seam_spread(launches), _STATION_TEMPERATURES),
        _Aim(float(np.median(rates[rates > 0])) if rates.any() else 0, _ORDER_TEMPERATURES),
    ]
    return [aim for aim in aims if aim.cost]


def _seam_spread(launches: Launches) -> float:
    """How much the cost of a unit varies with the units before it, in a random sequence."""
    line = launches.line
    random = np.random.default_rng(0)
    counts = launches.free_by_model
    models = random.choice(len(counts), (6, 2, 200), p=counts / counts.sum())
    offset = np.zeros((2, 200, len(line.slack)))
    for earlier in models[1:]:
        offset = np.clip(offset + line.extra[earlier], 0, line.slack)
    utility = np.maximum(offset + line.extra[models[0, 0]] - line.slack, 0).sum(2)
    spread = np.std(utility[0] - utility[1]) / math.sqrt(2) or 0.1 * np.abs(line.extra).max(initial=0)
    return float(line.overflow_cost * spread)
