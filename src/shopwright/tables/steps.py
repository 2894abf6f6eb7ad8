"""The time step of a planner that works in whole steps, and the times that must be rounded to it."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from datetime import timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from shopwright.tables import limits
from shopwright.tables.columns import Columns
from shopwright.tables.dates import Calendar
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.lengths import since_midnight
from shopwright.tables.schema import Column, Kind, Past
from shopwright.tables.step_sizes import (
    as_meant,
    as_number,
    divides,
    exact_fraction,
    exact_step,
    rounding_step,
)
from shopwright.tables.wording import quoted, show_number

_NUMBERS = (int, float)


class _Times(NamedTuple):
    frame: Frame
    column: Column
    values: list[Any]


def find_time_step(
    frames: Mapping[str, Frame], typed: Mapping[str, Columns], calendar: Calendar | None, findings: Findings
) -> Fraction:
    """The `time_step` setting, or else the largest fraction of 1 that divides every time."""
    columns = [*_time_columns(frames, typed), *_clock_columns(frames, typed, calendar)]
    (given,), (unit,) = typed["settings"]["time_step"], typed["settings"]["time_unit"]
    times = _distinct(columns)
    step = _given_step(columns, times, given, findings) if isinstance(given, _NUMBERS) else None
    step = step or _default_step(columns, times, unit, findings)
    latest = float(limits.MOST_STEPS * step)
    if times and max(max(times), -min(times)) > latest:
        _refuse(columns, lambda time: abs(time) > latest, lambda time: _too_long(time, step), findings)
    return step


def _given_step(columns: list[_Times], times: set[float], given: float, findings: Findings) -> Fraction:
    step = exact_fraction(given) or Fraction(str(given))
    if all(divides(step, time) for time in times):
        return step
    step = exact_fraction(as_meant(given)) or step
    _replace(columns, {time: as_meant(time) for time in times if not divides(step, time)})
    _round([times for times in columns if times.column.kind is Kind.DURATION], step, "", findings)
    _refuse(columns, lambda time: not divides(step, time), lambda time: _off_step(time, step), findings)
    return step


def _default_step(columns: list[_Times], times: set[float], unit: Any, findings: Findings) -> Fraction:
    meant = {time: as_meant(time) for time in times if isinstance(time, float)}
    largest = max(map(abs, times), default=0)
    step, as_typed = exact_step(meant.values(), largest), exact_step(meant, largest)
    if as_typed and as_typed > (step or 0):
        return as_typed
    _replace(columns, meant)
    if step:
        return step
    durations = _distinct([times for times in columns if times.column.kind is Kind.DURATION])
    step = rounding_step(meant.values(), durations, largest, unit)
    _round(columns, step, " The setting time_step chooses another.", findings)
    return exact_step(_distinct(columns), 0) or step


def _distinct(columns: Collection[_Times]) -> set[float]:
    distinct = set().union(*(times.values for times in columns))
    return {time for time in distinct if isinstance(time, _NUMBERS)}


def _time_columns(frames: Mapping[str, Frame], typed: Mapping[str, Columns]) -> Iterator[_Times]:
    for name, frame in frames.items():
        for column in frame.table.columns:
            if column.kind in (Kind.MOMENT, Kind.DURATION) and not column.any_length:
                yield _Times(frame, column, typed[name][column.name])


def _clock_columns(
    frames: Mapping[str, Frame], typed: Mapping[str, Columns], calendar: Calendar | None
) -> Iterator[_Times]:
    """A table's times of day as times on two days, since they come round daily. A blank is midnight."""
    if calendar is None or calendar.unit == "month":
        return
    midnight = calendar.start.replace(hour=0, minute=0, second=0)
    for name, frame in frames.items():
        for column in frame.table.columns:
            if column.kind is Kind.TIME_OF_DAY and name != "settings":
                clocks = [time if isinstance(time, str) else "00:00" for time in typed[name][column.name]]
                for day in (midnight, midnight + timedelta(days=1)):
                    yield _Times(frame, column, [calendar.moment(day + since_midnight(c)) for c in clocks])


def _replace(columns: list[_Times], changes: Mapping[float, float]) -> None:
    if any(old != new for old, new in changes.items()):
        for times in columns:
            times.values[:] = [changes.get(time, time) for time in times.values]


def _rounds_up(times: _Times) -> bool:
    """To the safe side: work and stops get longer, arrivals later, and due times sooner."""
    if times.column.name in times.frame.table.span:
        return times.column.name == times.frame.table.span[1]
    return times.column.kind is Kind.DURATION or times.column.past is Past.MOVED


def _round(columns: list[_Times], step: Fraction, advice: str, findings: Findings) -> None:
    for times in columns:
        way, to_whole = ("up", math.ceil) if _rounds_up(times) else ("down", math.floor)
        rough = [time for time in _distinct([times]) if not divides(step, time)]
        rounded = {time: as_number(to_whole(time / float(step)) * step) for time in rough}
        if rounded:
            worst = max(rough, key=lambda time: abs(rounded[time] - time))
            message = (
                f"Times in this column are rounded {way} to a step of {_shown(step)}. The largest change is "
                f"{abs(rounded[worst] - worst):.3g}, from {show_number(worst)} "
                f"to {show_number(rounded[worst])}."
            )
            findings.notices.append(
                times.frame.fault(message + advice, times.values.index(worst), times.column.name)
            )
            _replace([times], rounded)


def _shown(step: Fraction) -> str:
    return f"{float(step):g}" if round(float(step), 5) == float(step) else f"{step} ({float(step):.3g})"


def _refuse(
    columns: list[_Times],
    is_faulty: Callable[[float], bool],
    complaint: Callable[[float], str],
    findings: Findings,
) -> None:
    def refuse(frame: Frame, column: Column, values: list[Any]) -> None:
        indexes = [
            index for index, time in enumerate(values) if isinstance(time, _NUMBERS) and is_faulty(time)
        ]
        findings.add_each(indexes, lambda index: frame.fault(complaint(values[index]), index, column.name))

    for times in columns:
        refuse(*times)


def _off_step(time: float, step: Fraction) -> str:
    below = math.floor(time / step) * step
    return (
        f"{quoted(time)} is not a multiple of the time_step, {float(step):.10g}. "
        f"Use {float(below):.10g} or {float(below + step):.10g}, or a smaller time_step."
    )


def _too_long(time: float, step: Fraction) -> str:
    return (
        f"{quoted(time)} is over the limit of {limits.MOST_STEPS:,} time steps of {float(step):.10g}. "
        "Use smaller times, or rounder ones."
    )
