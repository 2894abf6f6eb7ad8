"""Settling `1.234` and `01/02/2027` by the way the rest of the input is written."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from shopwright.tables.date_text import date_readings
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.numbers import COMMA, POINT, number_readings
from shopwright.tables.schema import FIGURES, Column, Kind
from shopwright.tables.wording import quoted

_DATES = (Kind.DATE, Kind.PERIOD, Kind.MOMENT)

Readings = Callable[[str], Mapping[str, Any]]


class Conventions:
    """The nearest cells that can be read only one way decide: the column, its sheet, then all sheets."""

    def __init__(self, frames: Iterable[Frame], findings: Findings) -> None:
        self._frames = list(frames)
        self._findings = findings
        self._known: dict[tuple[int, str, Readings], set[str]] = {}

    def date_order(self, frame: Frame, column: Column) -> str | None:
        return _only(
            self._votes(frame, column.name, date_readings)
            or self._all_votes([frame], _DATES, date_readings)
            or self._all_votes(self._frames, _DATES, date_readings)
        )

    def decimal_mark(self, frame: Frame, column: Column) -> str | None:
        near = self._votes(frame, column.name, number_readings)
        near = near or self._all_votes([frame], FIGURES, number_readings)
        if near:
            return _only(near)
        alike = [other for other in self._frames if _same_source(other, frame)]
        return self._mark_from_afar(frame, column, self._all_votes(alike, FIGURES, number_readings))

    def _mark_from_afar(self, frame: Frame, column: Column, votes: set[str]) -> str | None:
        readings = {text: set(number_readings(text).values()) for text in _texts(frame, column.name)}
        doubtful = {text: min(values, key=abs) for text, values in readings.items() if len(values) > 1}
        sign = _only({POINT if POINT in text else COMMA for text in doubtful})
        if sign == POINT and (frame.sheet.separator == COMMA or frame.sheet.from_code):
            return None if COMMA in votes else POINT
        if votes or sign is None:
            return _only(votes)
        if column.kind is Kind.WHOLE and not all(value.is_integer() for value in doubtful.values()):
            return COMMA if sign == POINT else POINT
        if frame.sheet.separator != COMMA:
            return None
        message = f"The comma in {quoted(min(doubtful))} is read as a thousands separator."
        self._findings.notices.append(frame.fault(message, None, column.name))
        return POINT

    def _all_votes(self, frames: list[Frame], kinds: tuple[Kind, ...], readings: Readings) -> set[str]:
        columns = [(f, column.name) for f in frames for column in f.table.columns if column.kind in kinds]
        return {vote for frame, name in columns for vote in self._votes(frame, name, readings)}

    def _votes(self, frame: Frame, name: str, readings: Readings) -> set[str]:
        key = (id(frame), name, readings)
        if key not in self._known:
            ways = map(readings, _texts(frame, name))
            self._known[key] = {vote for found in ways if len(found) == 1 for vote in found}
        return self._known[key]


def _same_source(one: Frame, other: Frame) -> bool:
    """The command line, and a CSV file with another separator, were not written by the same hand."""
    first, second = one.sheet, other.sheet
    return (first.separator, first.from_code, not first.file) == (
        second.separator,
        second.from_code,
        not second.file,
    )


def _texts(frame: Frame, name: str) -> set[str]:
    unfiltered = frame.sheet.mapped and frame.sheet.mapped.unfiltered.get(name)
    return {cell for cell in unfiltered or frame.cells.get(name, ()) if isinstance(cell, str)}


def _only(votes: set[str]) -> str | None:
    return next(iter(votes)) if len(votes) == 1 else None
