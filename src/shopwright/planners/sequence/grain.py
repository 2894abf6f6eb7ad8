"""The amount of which every plan's cost is a whole multiple, so that bounds can be rounded up to it."""

import math

import numpy as np

from shopwright.planners.sequence.problem import Sequence
from shopwright.tables.schema import Row


def grain_of(problem: Sequence, windows: list[Row]) -> float:
    settings = problem.tables.settings
    step = _divisor([problem.cycle, *problem.stay, *np.unique(problem.times)])
    moments = [row[name] or 0 for row in windows for name in ("earliest", "latest")]
    order_step = _divisor([problem.cycle, problem.stay.sum(), *moments])
    if not step or not order_step:
        return 0.0
    costs = [step * settings[name] for name in ("utility_cost", "idle_cost") if problem.stations]
    costs += [order_step * row[name] for row in windows for name in ("earliness_cost", "tardiness_cost")]
    return _divisor(
        [*costs, settings["colour_change_cost"]] + [rule["cost"] for rule in problem.tables["rules"]]
    )


def _divisor(values: list[float]) -> float:
    """The greatest common divisor of numbers that together need at most twelve digits, and otherwise 0."""
    sizes = np.abs(np.array(values, float))
    if not sizes.any():
        return 0.0
    scale = 10.0 ** (12 - math.ceil(math.log10(sizes.max())))
    whole = (sizes * scale).round()
    if (np.abs(sizes * scale - whole) > 1e-15 * whole).any():
        return 0.0
    return int(np.gcd.reduce(whole.astype(np.int64))) / scale
