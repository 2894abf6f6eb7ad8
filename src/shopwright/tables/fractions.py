"""Figures that stand for plain fractions, as 0.666667 hours stands for 40 minutes."""

from fractions import Fraction
from functools import lru_cache

_NEAR = 1e-5
_LARGEST_DENOMINATOR = 60
_EXACT_DECIMALS = 4  # a figure this short was not rounded from anything


@lru_cache(maxsize=4096)
def plain_fraction(figure: float) -> Fraction | None:
    """The fraction that a long figure was rounded from, if there is one. It is never 0."""
    if not 0 < abs(figure) < 1e9 or round(figure, _EXACT_DECIMALS) == figure:
        return None
    fraction = Fraction(figure).limit_denominator(_LARGEST_DENOMINATOR)
    return fraction if fraction and abs(fraction - Fraction(figure)) <= _NEAR else None
