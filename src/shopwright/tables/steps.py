"""The time step of a planner that works in whole steps. No time is ever rounded to fit it."""

import math
from collections.abc import Callable, Iterator, Mapping
from datetime import timedelta
from fractions import Fraction

from shopwright.tables import limits
from shopwright.tables.columns import Columns
from shopwright.tables.dates import Calendar
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.lengths import since_midnight
from shopwright.tables.schema import Kind
from shopwright.tables.wording import quoted

_NUMBERS = (int, float)


def find_time_step(
    frames: Mapping[str, Frame], typed: Mapping[str, Columns], calendar: Calendar | None, findings: Findings
) -> Fraction:
    """The `time_step` setting, or else the largest fraction of 1 that divides every time."""
    columns = [*_time_columns(frames, typed), *_clock_columns(frames, typed, calendar)]
    distinct = set().union(*(values for _, _, values in columns))
    times = {time for time in distinct if isinstance(time, _NUMBERS)}

    def refuse(faulty: set[float], complaint: Callable[[float], str]) -> None:
        for frame, name, values in columns if faulty else ():
            _refuse_times(frame, name, values, faulty, complaint, findings)

    given = typed["settings"]["time_step"][0]
    if isinstance(given, int | float):
        step = _as_fraction(given) or Fraction(str(given))
        refuse({time for time in times if not _divides(step, time)}, lambda time: _off_step(time, step))
    else:
        step, too_fine = _largest_step(times)
        refuse(too_fine, _too_fine)
    latest = float(limits.MOST_STEPS * step)
    refuse({time for time in times if abs(time) > latest}, lambda time: _too_long(time, step))
    return step


def _time_columns(
    frames: Mapping[str, Frame], typed: Mapping[str, Columns]
) -> Iterator[tuple[Frame, str, list]]:
    for name, frame in frames.items():
        for column in frame.table.columns:
            if column.kind in (Kind.MOMENT, Kind.DURATION) and not column.any_length:
                yield frame, column.name, typed[name][column.name]


def _clock_columns(
    frames: Mapping[str, Frame], typed: Mapping[str, Columns], calendar: Calendar | None
) -> Iterator[tuple[Frame, str, list]]:
    """A table's times of day as times on two days, since they come round daily. A blank is midnight."""
    if calendar is None or calendar.unit == "month":
        return
    midnight = calendar.start.replace(hour=0, minute=0, second=0)
    for name, frame in frames.items():
        for column in frame.table.columns:
            if column.kind is Kind.TIME_OF_DAY and name != "settings":
                clocks = [time if isinstance(time, str) else "00:00" for time in typed[name][column.name]]
                for day in (midnight, midnight + timedelta(days=1)):
                    yield frame, column.name, [calendar.moment(day + since_midnight(time)) for time in clocks]


def _refuse_times(
    frame: Frame,
    name: str,
    values: list,
    faulty: set[float],
    complaint: Callable[[float], str],
    findings: Findings,
) -> None:
    indexes = [index for index, time in enumerate(values) if time in faulty]
    findings.add_each(indexes, lambda index: frame.fault(complaint(values[index]), index, name))


def _largest_step(times: set[float]) -> tuple[Fraction, set[float]]:
    """The step, and the times that would make it finer than the limit."""
    steps_a_unit, too_fine = 1, set()
    for time in sorted((time for time in times if isinstance(time, float)), key=lambda t: (len(str(t)), t)):
        if _is_whole(time * steps_a_unit):
            continue
        fraction = _as_fraction(time)
        finer = math.lcm(steps_a_unit, fraction.denominator) if fraction else math.inf
        if finer > limits.MOST_STEPS_A_UNIT:
            too_fine.add(time)
        else:
            steps_a_unit = int(finer)
    return Fraction(1, steps_a_unit), too_fine


def _as_fraction(time: float) -> Fraction | None:
    """The simple fraction that a float stands for: 0.3333333333333333 is a third."""
    fraction = Fraction(time).limit_denominator(limits.MOST_STEPS_A_UNIT)
    return fraction if _is_whole(time * fraction.denominator) else None


def _is_whole(steps: float) -> bool:
    return steps == 0 or (round(steps) != 0 and abs(steps - round(steps)) <= 1e-8 + 1e-14 * abs(steps))


def _divides(step: Fraction, time: float) -> bool:
    return step < 1e-100 or _is_whole(time / float(step))


def _off_step(time: float, step: Fraction) -> str:
    below = math.floor(time / step) * step
    return (
        f"{quoted(time)} is not a multiple of the time_step, {float(step):.10g}. "
        f"Use {float(below):.10g} or {float(below + step):.10g}, or a smaller time_step."
    )


def _too_fine(time: float) -> str:
    return (
        f"{quoted(time)} needs a time step below the limit of 1/{limits.MOST_STEPS_A_UNIT:,}. "
        "Round it to fewer decimals, or count in a smaller time unit."
    )


def _too_long(time: float, step: Fraction) -> str:
    return (
        f"{quoted(time)} is over the limit of {limits.MOST_STEPS:,} time steps of {float(step):.10g}. "
        "Use smaller times, or rounder ones."
    )
