"""Lagrangian bounds on one objective.

With a multiplier on each limited total, the subsystems no longer depend on each other: each takes its
cheapest mix. Any multipliers give a lower bound, for a whole design or for the rest of one.
"""

import itertools

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.planners.redundancy.menus import Menu
from shopwright.planners.redundancy.problem import STANDBY, Redundancy
from shopwright.planners.redundancy.search import sums_from
from shopwright.planners.redundancy.totals import (
    RISK,
    ROW_OF,
    no_components,
    risk_of,
    standby_risks,
    with_one_more,
)

# A design that has spent more than its share is bounded better by higher multipliers, a thrifty one by lower.
_FACTORS = (1.0, 0.0, 0.5, 0.8, 0.95, 1.05, 1.25, 2.0, 8.0)
_HALVINGS = 18
_LOG_RANGE = 45.0  # of a multiplier's logarithm, either way
_NOISE = 1e-12


def plain_bound(model: Redundancy) -> float:
    """Each subsystem full of its most reliable type, or with the fewest of its cheapest or lightest."""
    if ROW_OF[model.objective] != RISK:
        return sum(
            subsystem.fewest * min(getattr(each, model.objective) for each in subsystem.components.values())
            for subsystem in model.subsystems
        )
    risk = 0.0
    for subsystem in model.subsystems:
        safest = min(subsystem.components.values(), key=lambda each: each.unreliability)
        chances = no_components(1, subsystem.required)
        for _ in range(subsystem.most):
            chances = with_one_more(chances, safest)
        types = subsystem.components.values() if STANDBY in subsystem.spares else ()
        standing_by = [standby_risks(subsystem, each.failures)[-1] for each in types if each.failures]
        risk += min([risk_of(chances)[0], *standing_by])
    return float(np.exp(-risk))


class Bounds:
    """Lower bounds on the total in row `objective`, from the best multipliers and others around them."""

    def __init__(self, menus: list[Menu], objective: int, limits: Floats) -> None:
        limited = [row for row in range(3) if row != objective and np.isfinite(limits[row])]
        best = _best_multipliers(menus, objective, limited, limits)
        self._multipliers = np.tile(best, (len(_FACTORS) ** len(limited), 1))
        self._multipliers[:, limited] *= np.array(list(itertools.product(_FACTORS, repeat=len(limited))))
        # The margin keeps a bound valid where large multipliers nearly cancel.
        allowance = self._multipliers[:, limited] @ limits[limited] * (1 + _NOISE)
        self._multipliers *= 1 - _NOISE
        self._cheapest = [(self._multipliers @ menu.totals).min(axis=1) for menu in menus]
        self._rest = sums_from(self._cheapest, len(self._multipliers)) - allowance

    @property
    def overall(self) -> float:
        return float(self._rest[0].max())

    def of_starts(self, settled: int, totals: Floats) -> Floats:
        """For each design of the first `settled` subsystems, a bound on all that can grow from it."""
        return self._highest(totals, self._rest[settled])

    def of_mixes(self, place: int, menu: Menu) -> Floats:
        """For each mix of one subsystem, a bound on all designs that use it."""
        return self._highest(menu.totals, self._rest[0] - self._cheapest[place])

    def _highest(self, totals: Floats, rest: Floats) -> Floats:
        parts = np.array_split(totals, totals.shape[1] // 4096 + 1, axis=1)
        return np.concatenate([(self._multipliers @ part + rest[:, None]).max(axis=0) for part in parts])


def _best_multipliers(menus: list[Menu], objective: int, limited: list[int], limits: Floats) -> Floats:
    """Nested bisection: a multiplier rises while the cheapest mixes overrun its limit."""
    multipliers = np.eye(3)[objective]
    if not menus:
        return multipliers
    longest = min(max(map(len, menus)), max(50, 200_000 // len(menus)))
    # Menus are stretched or thinned to one length: that may weaken the bound, but keeps it valid.
    table = np.stack(
        [menu.totals[:, np.linspace(0, len(menu) - 1, longest).round().astype(int)] for menu in menus]
    )
    places = np.arange(len(menus))
    typical = np.maximum(np.where(np.isfinite(limits), limits, table.mean(axis=2).sum(axis=0)), 1e-30)

    def settle(rows: list[int]) -> Floats:
        """Set those of `rows`, and return the totals of the blend of mixes that just keeps their limits."""
        if not rows:
            return table[places, :, (multipliers @ table).argmin(axis=1)].sum(axis=0)
        row, inner = rows[0], rows[1:]
        multipliers[row] = 0.0
        over = under = settle(inner)
        if over[row] <= limits[row]:
            return over
        low, high = -_LOG_RANGE, _LOG_RANGE
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            multipliers[row] = np.exp(middle) * typical[objective] / typical[row]
            totals = settle(inner)
            if totals[row] > limits[row]:
                low, over = middle, totals
            else:
                high, under = middle, totals
        if under[row] > limits[row]:
            return over
        return under + (over - under) * (limits[row] - under[row]) / (over[row] - under[row])

    settle(limited)
    return multipliers
