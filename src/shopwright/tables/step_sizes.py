"""The arithmetic of time steps: which one divides some times, and which to round them to if none does."""

import math
from collections.abc import Collection
from fractions import Fraction
from statistics import median_low

from shopwright.tables import limits
from shopwright.tables.fractions import plain_fraction
from shopwright.tables.lengths import SECONDS

# Steps a unit that people would choose, from coarse to fine.
_LADDERS = {
    "minute": (1, 10, 60, 600),
    "hour": (1, 4, 12, 60, 600, 3_600),
    "day": (1, 24, 96, 1_440),
    "week": (1, 7, 168, 10_080),
}
_DECIMAL_LADDER = (1, 10, 100, 1_000, 10_000)
_ROUNDING_SHARE = 0.01  # of the usual duration, that a step may be
_ROUND_PARTS = 1_200  # hundredths, twelfths and sixteenths are typed on purpose
_EXACT_PARTS = 25 * SECONDS["week"]  # whole seconds of any unit, and whatever rounding gives
_PLAN_SLACK = 1e-3  # what rounded thirds add up to over a plan


def as_number(time: Fraction) -> float:
    return int(time) if time.denominator == 1 else float(time)


def as_meant(time: float) -> float:
    """0.333333 is a third. A time that is exact to the second was not rounded from anything."""
    exact = exact_fraction(time)
    fraction = None if exact is not None and _EXACT_PARTS % exact.denominator == 0 else plain_fraction(time)
    return time if fraction is None else as_number(fraction)


def on_step(time: float, step: Fraction) -> float:
    """A plan's time, freed of the rounding that a step such as a third suffers in decimals."""
    if round(time, 4) == time or 10**9 % step.denominator == 0 or divides(step, time):
        return time
    nearest = as_number(round(time / step) * step)
    return nearest if abs(nearest - time) <= min(_PLAN_SLACK, float(step) / 100) else time


def exact_fraction(time: float) -> Fraction | None:
    """The simple fraction that a float stands for: 0.3333333333333333 is a third."""
    fraction = Fraction(time).limit_denominator(limits.MOST_STEPS_A_UNIT)
    return fraction if _is_whole(time * fraction.denominator) else None


def divides(step: Fraction, time: float) -> bool:
    return step < 1e-100 or _is_whole(time / float(step))


def _is_whole(steps: float) -> bool:
    return steps == 0 or (round(steps) != 0 and abs(steps - round(steps)) <= 1e-8 + 1e-14 * abs(steps))


def exact_step(times: Collection[float], largest: float) -> Fraction | None:
    """The largest fraction of 1 that divides all the times, unless it is too fine to count them in."""
    steps_a_unit = 1
    for time in sorted((time for time in times if isinstance(time, float)), key=lambda t: (len(str(t)), t)):
        if not _is_whole(time * steps_a_unit):
            fraction = exact_fraction(time)
            if fraction is None or not _is_countable(
                steps_a_unit := math.lcm(steps_a_unit, fraction.denominator), largest
            ):
                return None
    return Fraction(1, steps_a_unit)


def _is_countable(steps_a_unit: int, largest: float) -> bool:
    is_hopeless = largest > limits.MOST_STEPS  # no step would do, which is reported in its own words
    return steps_a_unit <= limits.MOST_STEPS_A_UNIT and (
        steps_a_unit * largest <= limits.MOST_STEPS or is_hopeless
    )


def rounding_step(
    times: Collection[float], durations: Collection[float], largest: float, unit: str | None
) -> Fraction:
    """The coarsest usual step that changes durations little, and round figures or minutes not at all."""
    minutes = SECONDS.get(unit or "", 60) // 60
    round_times = [time for time in times if _is_whole(time * _ROUND_PARTS) or _is_whole(time * minutes)]
    kept = (exact_step(round_times, largest) or Fraction(1)).denominator
    usual = median_low([time for time in durations if time] or [1])
    chosen = kept
    for steps_a_unit in _LADDERS.get(unit or "", _DECIMAL_LADDER):
        if chosen * usual * _ROUNDING_SHARE < 1 and _is_countable(math.lcm(kept, steps_a_unit), largest):
            chosen = math.lcm(kept, steps_a_unit)
    return Fraction(1, chosen)
