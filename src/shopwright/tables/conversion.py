"""Figures that a mapping says are in another unit."""

from fractions import Fraction
from typing import Any

from shopwright.tables.cells import Bad, native
from shopwright.tables.context import Context
from shopwright.tables.figures import read_number
from shopwright.tables.lengths import SECONDS
from shopwright.tables.schema import Column, Kind

_FIGURE = Column("figure", Kind.NUMBER, "", minimum=None)


def converted(cell: Any, conversion: Fraction | str, context: Context) -> Any:
    """A plain number times a factor, or from a unit of time to the problem's. Other cells say their own."""
    figure = read_number(_FIGURE, context, native(cell))
    if isinstance(figure, Bad):
        return cell
    if isinstance(conversion, str):
        if context.time_unit not in SECONDS:
            return f"{figure} {conversion}"  # which the reader refuses, saying why
        conversion = Fraction(SECONDS[conversion], SECONDS[context.time_unit])
    return float(Fraction(str(figure)) * conversion)
