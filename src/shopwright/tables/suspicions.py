"""Values that are legal but probably not what was meant."""

import re
from datetime import date
from statistics import median_low
from typing import Any

from shopwright.tables.cells import name_text
from shopwright.tables.columns import Columns
from shopwright.tables.context import Context
from shopwright.tables.date_suspicions import review_times
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.numbers import currency_of
from shopwright.tables.schema import Kind
from shopwright.tables.wording import quoted, show_list, show_number

_OUTLYING = 100_000  # times the column's median
_NOT_A_FIGURE = re.compile(r"[^\d.,\s%-]")
# What a spreadsheet leaves in a CSV file of the names 3-1 and 123456789012.
_CONVERTED = re.compile(
    r"^(?:\d\d?[-. ]+{0}|{0}[- ]\d\d|\d[.,]\d+E\+\d\d)$".format(
        "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
    ),
    re.MULTILINE,
)


def review(frame: Frame, typed: Columns, context: Context, findings: Findings) -> None:
    for name, cells in frame.cells.items():
        kind = frame.table.by_name[name].kind
        if kind is Kind.NUMBER:
            _outlier(frame, name, [] if frame.table.by_name[name].may_rank else typed[name], findings)
            _mixed_currencies(frame, name, cells, findings)
        if kind in (Kind.NAME, Kind.NAMES):
            _converted_names(frame, name, cells, findings)
        if kind in (Kind.MOMENT, Kind.PERIOD):
            review_times(frame, name, typed[name], context.calendar, findings)


def _outlier(frame: Frame, name: str, values: list[Any], findings: Findings) -> None:
    distinct = [abs(value) for value in set(values) if isinstance(value, int | float) and value]
    if not distinct or max(distinct) < _OUTLYING * min(distinct):
        return
    sizes = [abs(value) if isinstance(value, int | float) else 0 for value in values]
    largest, usual = max(distinct), median_low(size for size in sizes if size)
    if largest >= _OUTLYING * usual:
        times = float(f"{min(largest / usual, 1e30):.2g}")
        message = (
            f"{show_number(largest)} is about {times:,.0f} times the usual {name}, {show_number(usual)}. "
            "Check its unit and its decimal mark."
        )
        findings.notices.append(frame.fault(message, sizes.index(largest), name))


def _mixed_currencies(frame: Frame, name: str, cells: list[Any], findings: Findings) -> None:
    if str not in set(map(type, cells)):
        return
    texts = {cell for cell in cells if isinstance(cell, str)}
    signs = set(filter(None, map(currency_of, texts))) if _NOT_A_FIGURE.search("".join(texts)) else set()
    if len(signs) > 1:
        message = f"The column mixes {show_list(sorted(signs))}. All are read as one currency."
        findings.notices.append(frame.fault(message, None, name))


def _converted_names(frame: Frame, name: str, cells: list[Any], findings: Findings) -> None:
    if set(map(type, cells)) == {str} and not _CONVERTED.search("\n".join(cells)):
        return
    converted = [
        index
        for index, cell in enumerate(cells)
        if isinstance(cell, date) or (isinstance(cell, str) and _CONVERTED.fullmatch(cell))
    ]
    message = (
        "The name {} looks like one that a spreadsheet has turned into a date or a number. "
        "If so, format the column as text and type it again."
    )
    findings.note_first(
        converted, lambda i: frame.fault(message.format(quoted(name_text(cells[i]))), i, name)
    )
