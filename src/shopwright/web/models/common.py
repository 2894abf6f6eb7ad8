"""Parts that many requests and responses share."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

LARGEST_ID = 2**53

Id = Annotated[int, Field(ge=1, le=LARGEST_ID)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)]
Rows = list[dict[str, Any]]
Plan = dict[str, Rows]


class Strict(BaseModel):
    """A misspelt field is refused, since ignoring it could change the plan."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True, allow_inf_nan=False)


class Reply(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Fault(Reply):
    """What is wrong and where. In stored tables, `sheet` is the table and `row` counts from 1."""

    message: str
    file: str | None
    sheet: str | None
    row: int | None
    column: str | None
    value: Any


class Refusal(Reply):
    errors: list[Fault]
    """The first 20."""
    more_errors: int


class Figure(Reply):
    """A number as people read it."""

    label: str
    value: str


class Chart(Reply):
    """`data` and `layout` are for Plotly. Their text is escaped for it."""

    title: str
    caption: str
    data: Rows
    layout: dict[str, Any]
