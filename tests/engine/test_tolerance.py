import pytest

from shopwright.engine.tolerance import budget, fits, grid_of, lean, units_that_fit, whole_room


@pytest.mark.parametrize(
    ("load", "limit", "units"),
    [(0.666667, 2, 3), (0.666667, 200, 300), (0.333333, 99.9999, 300), (6.6666667, 20, 3), (0.6667, 2, 2)],
)
def test_a_rounded_fraction_counts_in_the_plans_favour(load, limit, units):
    assert units_that_fit(lean(load), limit) == units
    assert fits(units * lean(load), limit)
    assert not fits((units + 1) * lean(load), limit)
    assert units * lean(load) - 1e-12 <= whole_room(limit, grid_of([lean(load)])) < (units + 1) * lean(load)


def test_whole_figures_and_small_money_keep_their_limits():
    assert not fits(10_000_001, 10_000_000)
    assert whole_room(480, grid_of([10, 12.5])) == 480
    assert 3e-7 <= budget(3e-7) < 3.001e-7
