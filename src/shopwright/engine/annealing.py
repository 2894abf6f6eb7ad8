"""Simulated annealing's two rules: the Metropolis test and geometric cooling."""

import math

from shopwright.engine.kernels import RandomState, pasted_kernel, random_unit

_HOPELESS = 12  # temperatures; so large a rise passes once in 160,000 tries


@pasted_kernel
def allowed_rise(temperature: float, random: RandomState) -> float:
    """The Metropolis test, drawn before the move, so that pricing can stop once the cost has risen more."""
    return -temperature * math.log(1.0 - random_unit(random))


@pasted_kernel
def accepts(rise: float, temperature: float, random: RandomState) -> bool:
    """The Metropolis test, after the move is priced. It draws only where the answer is in doubt."""
    return rise <= 0 or (rise <= _HOPELESS * temperature and rise <= allowed_rise(temperature, random))


def cooled(first: float, last: float, progress: float) -> float:
    """The temperature as `progress` goes from 0 to 1."""
    return first * (last / first) ** progress
