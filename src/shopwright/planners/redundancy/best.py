"""The best design by one objective: the dynamic programme in ever wider beams, cut by bounds."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.planners.redundancy.bound import Bounds
from shopwright.planners.redundancy.dominance import unbeaten
from shopwright.planners.redundancy.menus import Menu
from shopwright.planners.redundancy.search import combine
from shopwright.planners.redundancy.totals import COST, RISK, WEIGHT
from shopwright.tables.schema import Plan

_FIRST_WIDTH = 32
_WIDTH_FOR_TIES = 8_000  # once the objective is proven, no wider beam is spent on its ties
_MOST_ORIGINS = 100_000_000
_WIDEST = 2_200_000


@dataclass(frozen=True)
class Progress:
    plan: Plan | None  # the best of this beam
    bound: float  # on the objective's total; infinite if no design exists
    width: int = 0

    @property
    def ties_settled(self) -> bool:
        return self.width >= _WIDTH_FOR_TIES


class _Beam:
    """Keeps the starts with the lowest bounds, and remembers the lowest bound that it had no room for."""

    def __init__(self, bounds: Bounds, upper_bound: float, width: int) -> None:
        self._bounds, self._upper_bound, self._width = bounds, upper_bound, width
        self.left_out = math.inf

    def __call__(self, settled: int, totals: Floats) -> Ints:
        bounds = self._bounds.of_starts(settled, totals)
        candidates = np.flatnonzero(bounds <= self._upper_bound)
        if len(candidates) <= self._width:
            return candidates
        ranked = candidates[np.argsort(bounds[candidates], kind="stable")]
        self.left_out = min(self.left_out, bounds[ranked[self._width]])
        return np.sort(ranked[: self._width])


def improve(
    menus: list[Menu], objective: int, limits: Floats, running: Callable[[], bool]
) -> Iterator[Progress]:
    """Ends once a beam has left nothing out: its plan is then the best, and wins its ties."""
    menus = [_without_free_totals(menu, objective, limits) for menu in menus]
    bounds = Bounds(menus, objective, limits)
    upper_bound = min(limits[objective], sum(menu.totals[objective].max() for menu in menus))
    yield Progress(
        None, _rounded_up(bounds.overall, objective) if bounds.overall <= upper_bound else math.inf
    )
    best, width = math.inf, _FIRST_WIDTH
    while width <= min(_WIDEST, _MOST_ORIGINS // max(1, len(menus))):
        menus = [
            menu.only(np.flatnonzero(bounds.of_mixes(place, menu) <= upper_bound))
            for place, menu in enumerate(menus)
        ]
        if not all(menus):
            yield Progress(None, best, width)
            return
        beam = _Beam(bounds, upper_bound, width)
        designs = combine(menus, limits, beam, running)
        if designs is None:
            return
        first = np.lexsort(designs.totals[[WEIGHT, COST, RISK, objective]])[:1]
        if len(first):
            best = upper_bound = min(best, designs.totals[objective, first[0]])
        plan = designs.plans(first)[0] if len(first) else None
        yield Progress(plan, min(best, _rounded_up(beam.left_out, objective)), width)
        if beam.left_out > upper_bound:
            return
        width *= 4


def _without_free_totals(menu: Menu, objective: int, limits: Floats) -> Menu:
    """A cost or weight that is neither limited nor minimised only breaks ties between mixes."""
    counts = np.array([row in (objective, RISK) or np.isfinite(limits[row]) for row in range(3)])
    menu = menu.only(np.argsort(menu.totals[~counts].sum(axis=0), kind="stable"))
    menu = replace(menu, totals=menu.totals * counts[:, None])
    return menu.only(unbeaten(menu.totals))


def _rounded_up(bound: float, objective: int) -> float:
    return max(0.0, bound if objective == RISK else float(np.ceil(bound)))
