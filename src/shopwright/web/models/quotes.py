"""An enquiry for a new order, and its answer."""

from typing import Annotated

from pydantic import ConfigDict, Field

from shopwright.web.models.common import Reply, Rows, Strict


class Offered(Reply):
    models: list[str]


class Line(Strict):
    model: str
    quantity: int


class Enquiry(Strict):
    lines: Annotated[list[Line], Field(max_length=200)]
    whole: bool = False
    """Whether all units must come in one delivery."""
    freeze_until: int | str | None = None
    """The first period, or date, that may be used."""


class Quote(Reply):
    model_config = ConfigDict(extra="allow")

    period: int
    possible: bool | None
    break_even: float | None
    """The cost of the whole order."""
    sources: dict[str, int]
    reason: str
    production: Rows


class Quotation(Reply):
    """As `shopwright quote --json`."""

    format: int
    problem: str
    lines: dict[str, int]
    quotes: list[Quote]
    notices: list[str]
    headline: str
    shown: Rows
    """The quotes as people read them."""
