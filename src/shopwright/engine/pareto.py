"""Fronts: which points stand, which to recommend, and how much of the space they cover."""

from collections.abc import Callable, Sequence
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.goal import Objective
from shopwright.tables.schema import Plan

Figures = dict[str, float]
Point = tuple[Figures, Plan]

COMPROMISE_RULE = (
    "the point nearest to the best of every objective, with each objective scaled from 0 at its best "
    "on the front to 1 at its worst"
)


def losses(figures: Sequence[Figures], objectives: Sequence[Objective]) -> NDArray[np.float64]:
    """A row a point, with every objective turned into one to minimise."""
    return np.column_stack([_loss(figures, each) for each in objectives])


def _loss(
    figures: Sequence[Figures], objective: Objective, scale: Callable[[float], float] | None = None
) -> NDArray[np.float64]:
    values = map(itemgetter(objective.name), figures)
    return np.fromiter(map(scale, values) if scale else values, float) * (-1 if objective.maximise else 1)


def nondominated(points: Sequence[Point], objectives: Sequence[Objective]) -> list[Point]:
    """Of points with equal figures, the first stays."""
    import moocore

    if len(points) < 2:
        return list(points)
    stands = moocore.is_nondominated(losses([figures for figures, _ in points], objectives))
    return [point for point, kept in zip(points, stands, strict=True) if kept]


def in_order(points: Sequence[Point], objectives: Sequence[Objective]) -> list[Point]:
    """Best first by the first objective, then by the next."""
    order = np.lexsort(losses([figures for figures, _ in points], objectives).T[::-1])
    return [points[index] for index in order.tolist()]


def compromise(figures: Sequence[Figures], objectives: Sequence[Objective]) -> int:
    """The index of the point that COMPROMISE_RULE recommends."""
    scaled = [_loss(figures, each, each.scale) for each in objectives]
    distance = np.nan_to_num(np.column_stack(scaled), posinf=1e100, neginf=-1e100)
    distance -= distance.min(axis=0)
    distance /= np.where(distance.max(axis=0) > 0, distance.max(axis=0), 1.0)
    return int(np.argmin((distance**2).sum(axis=1)))


def hypervolumes(fronts: Sequence[Sequence[Figures]], objectives: Sequence[Objective]) -> list[float]:
    """Each front's share of the box that reaches from the best of all of them to a tenth past the worst."""
    import moocore

    each = [losses(front, objectives) for front in fronts]
    best, worst = np.vstack(each).min(axis=0), np.vstack(each).max(axis=0)
    span = np.where(worst > best, worst - best, 1.0) * 1.1
    corner = np.ones(len(objectives))
    return [
        float(moocore.hypervolume((front - best) / span, ref=corner)) if len(front) else 0.0 for front in each
    ]
