"""What "fits" means, for every checker, search, bound and MILP.

A sum of `lean` loads fits a limit if it is at most the limit's `room`. A rounded fraction is thus read in the
plan's favour, whether it is a load or a limit, and a millionth of a unit and a billionth of the limit are
spare. Money has no natural unit, so a cap on it keeps only the billionth.
"""

import math
from collections.abc import Iterable
from fractions import Fraction

from shopwright.tables.fractions import plain_fraction

_OF_A_UNIT, _OF_THE_LIMIT = 1e-6, 1e-9
_FINEST_GRID = 10**7


def lean(load: float) -> float:
    """What one unit takes of a limit: 0.666667 is 2/3, and 0.333333 stays."""
    fraction = plain_fraction(load)
    return load if fraction is None else min(load, float(fraction))


def ample(supply: float) -> float:
    """What there is of something: 0.333333 is 1/3, and 0.666667 stays."""
    return -lean(-supply)


def room(limit: float, unit: float = 1.0) -> float:
    """The most that fits a limit. Give a smaller `unit` where loads may be far below 1."""
    return ample(limit) + _OF_A_UNIT * unit + _OF_THE_LIMIT * abs(limit)


def fits(amount: float, limit: float, unit: float = 1.0) -> bool:
    """`amount` is a sum of `lean` loads."""
    return amount <= room(limit, unit)


def budget(cap: float) -> float:
    """The most money that keeps a cap."""
    return cap + _OF_THE_LIMIT * abs(cap)


def units_that_fit(load: float, limit: float) -> float:
    """Of one `lean` load. Infinite where it takes nothing."""
    return math.floor(room(limit) / load) if load > 0 and math.isfinite(limit) else math.inf


def grid_of(loads: Iterable[float]) -> int | None:
    """The least number that makes all `loads` whole, if it is a modest one."""
    grid = 1
    for load in set(loads):
        fraction = Fraction(load).limit_denominator(_FINEST_GRID)
        grid = math.lcm(grid, fraction.denominator)
        if grid > _FINEST_GRID or not math.isclose(fraction, load, rel_tol=1e-15):
            return None
    return grid


def whole_room(limit: float, grid: int | None, unit: float = 1.0) -> float:
    """The `room` of a limit, cut to the last sum that whole numbers of loads on this `grid_of` can make.

    As the side of a MILP's row, it admits the same plans, and none lies on the solver's own tolerance.
    """
    most = room(limit, unit)
    return math.floor(most * grid) / grid if grid and abs(most) * grid < 2**52 else most
