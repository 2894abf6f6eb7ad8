"""Values and names as every output shows them."""

from collections.abc import Mapping, Sequence
from typing import Any

from shopwright.engine.goal import Objective
from shopwright.tables.schema import Row
from shopwright.tables.wording import show_number

_MONEY = ("cost", "objective", "bound", "change", "profit", "revenue")
_SPELT_OUT = {"wip": "work in process", "intercell": "moves between cells", "intracell": "moves within cells"}


def label(name: str) -> str:
    words = _SPELT_OUT.get(name, name).replace("_", " ")
    return words[:1].upper() + words[1:]


def show_cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return ", ".join(map(show_cell, value))
    return show_number(value) if isinstance(value, int | float) else str(value)


def show_amount(amount: float) -> str:
    """Money: whole, or with two decimals. Below 1 it may be a reliability, and keeps its digits."""
    shown = show_number(amount)
    return f"{amount:,.2f}" if abs(amount) > 1 and "." in shown else shown


def show_amounts(amounts: Sequence[float]) -> list[str]:
    """Money in one column: if one has decimals, all have. What would round to nothing keeps its digits."""
    shown = [show_amount(amount) for amount in amounts]
    if max(map(abs, amounts), default=0) <= 1 or not any("." in text for text in shown):
        return shown
    return [
        text if 0 < abs(amount) < 0.005 else f"{amount + 0:,.2f}"
        for amount, text in zip(amounts, shown, strict=True)
    ]


def show_value(objective: Objective, value: float | None) -> str:
    return "" if value is None else (objective.show or show_amount)(value)


def show_gap(gap: float | None) -> str:
    if gap is None:
        return ""
    return "0%" if gap == 0 else f"{gap:.2%}" if gap >= 1e-4 else "<0.01%"


def show_change(change: float) -> str:
    return f"{'+' if change > 0 else '−'}{show_amount(abs(change))}" if abs(change) > 1e-9 else "0"


def show_cells(row: Row) -> str:
    return ", ".join(f"{name} {show_cell(value)}" for name, value in row.items() if value is not None)


def difference_rows(differences: list[Row], before: str = "before", after: str = "after") -> list[Row]:
    """Differing decisions as a table of text."""

    def side(values: Row | None) -> str:
        return "none" if values is None else show_cells(values) or "yes"

    return [
        {
            "table": each["table"],
            "decision": show_cells(each["where"]),
            before: side(each["before"]),
            after: side(each["after"]),
        }
        for each in differences
    ]


def columns_of(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def is_numeric(rows: list[Row], column: str) -> bool:
    first = next((row[column] for row in rows if row.get(column) is not None), None)
    return isinstance(first, int | float) and not isinstance(first, bool)


def heading(rows: list[Row], column: str, units: Mapping[str, str]) -> str:
    return label(column) + (f" ({units[column]}s)" if column in units and is_numeric(rows, column) else "")


def show_rows(rows: list[Row], columns: list[str]) -> list[list[str]]:
    return [list(cells) for cells in zip(*(_show_column(rows, column) for column in columns), strict=True)]


def _show_column(rows: list[Row], column: str) -> list[str]:
    """Money has the same decimals all the way down, as have other figures that need no more than two."""
    values = [row.get(column) for row in rows]
    if column == "gap":
        return list(map(show_gap, values))
    numbers: list[Any] = list({value for value in values if type(value) in (int, float)})
    is_money = column in _MONEY or column.endswith("_cost")
    if not (is_money or all(abs(number - round(number, 2)) < 1e-9 for number in numbers)):
        return list(map(show_cell, values))
    shown = dict(zip(numbers, show_amounts(numbers), strict=True))
    return [shown[value] if type(value) in (int, float) else show_cell(value) for value in values]
