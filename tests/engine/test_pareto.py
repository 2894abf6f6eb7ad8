import random

import pytest

from shopwright.engine import pareto
from shopwright.engine.goal import Objective

OBJECTIVES = (Objective("quality", maximise=True), Objective("cost"))


def figures(pairs):
    return [{"quality": quality, "cost": cost} for quality, cost in pairs]


@pytest.mark.parametrize("seed", range(10))
def test_the_front_is_what_pairwise_comparison_leaves(seed):
    draw = random.Random(seed).randrange
    pairs = [(draw(8), draw(8)) for _ in range(20)]
    expected = {a for a in pairs if not any(b != a and b[0] >= a[0] and b[1] <= a[1] for b in pairs)}
    points = [(each, {}) for each in figures(pairs)]
    front = pareto.in_order(pareto.nondominated(points, OBJECTIVES), OBJECTIVES)
    assert [each for each, _ in front] == figures(sorted(expected, reverse=True))


def test_the_compromise_is_the_knee_whatever_the_units():
    assert pareto.compromise(figures([(0, 0), (9, 2000), (10, 10000)]), OBJECTIVES) == 1


def test_a_front_that_dominates_covers_more():
    better, worse = pareto.hypervolumes([figures([(10, 0)]), figures([(0, 10)])], OBJECTIVES)
    assert (better, worse) == pytest.approx((1, 1 / 121))
