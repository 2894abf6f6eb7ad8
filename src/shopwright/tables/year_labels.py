"""Periods named by their place in the year: weeks 51, 52, 53, 1 and 2, or months 11, 12 and 1.

`Week 3` is the third period unless the labels show otherwise, by beginning at the start's own week.
"""

from collections.abc import Iterable
from datetime import timedelta
from itertools import pairwise
from typing import NamedTuple

from shopwright.tables import solar
from shopwright.tables.cells import name_text, period_label
from shopwright.tables.dates import Calendar
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.names import without_unit
from shopwright.tables.schema import Kind
from shopwright.tables.wording import quoted

_OF_THE_YEAR = ("cw", "kw")
_WORDS = {"week": ("week", "wk", "w", *_OF_THE_YEAR), "month": ("month", "m")}
_WEEKS_OVERDUE, _WEEKS_AHEAD = 3, 4  # how far from the start's week the labels may begin
_FIRST_TELLING_WEEK = 6  # labels that begin sooner look the same either way
_SHORT_RUN = 20


class _Label(NamedTuple):
    frame: Frame
    column: str
    at: int
    word: str
    number: int


def date_year_labels(
    frames: Iterable[Frame], calendar: Calendar | None, findings: Findings, bare: bool
) -> None:
    """Replace such labels with dates. With `bare`, plain numbers may be labels too."""
    if calendar is None or calendar.unit not in _WORDS:
        return
    labels = _labels(frames)
    worded = [label for label in labels if label.word in _WORDS[calendar.unit]]
    for group in (worded, [label for label in labels if not label.word and bare]):
        numbers = list(dict.fromkeys(label.number for label in group))
        if not numbers:
            continue
        words = {label.word for label in group}
        offsets = (
            _week_offsets(numbers, words, calendar)
            if calendar.unit == "week"
            else _month_offsets(numbers, calendar)
        )
        if offsets:
            _replace(group, offsets, calendar, findings)
        elif group is worded and 1 < _own_number(calendar) <= min(numbers):
            example = "2027-W11" if calendar.unit == "week" else "March 2027"
            example = calendar.day(calendar.start) if calendar.is_solar else example
            outcome = f"period {group[0].number}. For a {calendar.unit} of the year, write it as {example}"
            _note(group[0], outcome, findings)


def _labels(frames: Iterable[Frame]) -> list[_Label]:
    labels = []
    for frame in frames:
        for name in (column.name for column in frame.table.columns if column.kind is Kind.PERIOD):
            texts = [
                cell if type(cell) in (str, int) else name_text(cell) for cell in frame.cells.get(name, ())
            ]
            found = {text: period_label(without_unit(str(text))) for text in set(texts)}
            labels += [
                _Label(frame, name, at, *label) for at, text in enumerate(texts) if (label := found[text])
            ]
    return labels


def _week(calendar: Calendar, offset: int) -> int:
    """A week that starts on a Sunday goes by the Monday after."""
    date = calendar.date(offset)
    return solar.week_of(date.date()) if calendar.is_solar else (date + timedelta(days=1)).isocalendar().week


def _own_number(calendar: Calendar) -> int:
    return _week(calendar, 0) if calendar.unit == "week" else calendar.parts(calendar.start)[1]


def _week_offsets(numbers: list[int], words: set[str], calendar: Calendar) -> dict[int, int] | None:
    """Weeks after the start, if the numbers, in order of mention, are weeks of the year."""
    if not 1 <= min(numbers) <= max(numbers) <= 53:
        return None
    rising = sorted(numbers)
    gaps = {week: week - before - 1 for before, week in pairwise([min(0, rising[-1] - 52), *rising])}
    first = max(numbers, key=gaps.__getitem__) if max(gaps.values()) > 1 else numbers[0]
    is_said = not words.isdisjoint(_OF_THE_YEAR)
    near = range(-_SHORT_RUN // 2, 53) if is_said else range(-_WEEKS_OVERDUE, _WEEKS_AHEAD + 1)
    begin = next((offset for offset in near if _week(calendar, offset) == first), None)
    if begin is None:
        return None
    offsets = {_week(calendar, offset): offset for offset in reversed(range(begin, begin + 53))}
    if not set(numbers) <= set(offsets):
        return None
    wraps, is_in_order = first > rising[0], numbers[0] >= first
    is_short = max(offsets[number] for number in numbers) < _SHORT_RUN
    if words == {""}:
        is_shown = wraps and is_in_order and is_short
    else:
        is_shown = first >= _FIRST_TELLING_WEEK and (not wraps or is_in_order or is_short)
    return offsets if is_said or is_shown else None


def _month_offsets(numbers: list[int], calendar: Calendar) -> dict[int, int] | None:
    """Only an unbroken run from the start's month past December shows them to be months of the year."""
    run = [
        (calendar.parts(calendar.start)[1] + offset - 1) % 12 + 1 for offset in range(min(len(numbers), 12))
    ]
    is_shown = numbers == run and len(run) > 2 and run != sorted(run)
    return {number: offset for offset, number in enumerate(run)} if is_shown else None


def _replace(labels: list[_Label], offsets: dict[int, int], calendar: Calendar, findings: Findings) -> None:
    dates = {number: calendar.date(offset) for number, offset in offsets.items()}
    begins = calendar.short(dates[labels[0].number])
    _note(
        labels[0],
        f"the {calendar.unit} of the year that begins on {begins}, and the others likewise",
        findings,
    )
    for label in labels:
        label.frame.cells[label.column][label.at] = dates[label.number]


def _note(label: _Label, outcome: str, findings: Findings) -> None:
    message = f"{quoted(label.frame.cells[label.column][label.at])} is read as {outcome}."
    findings.notices.append(label.frame.fault(message, label.at, label.column))
