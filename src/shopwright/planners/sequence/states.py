"""What the units launched so far leave behind, as one row of numbers.

A state holds each station's offset, then for each rule a 0 or 1 for each of the last `window - 1` units,
newest first. No entry lowers the cost of what follows by being larger.
"""

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.kernels import pasted_kernel
from shopwright.planners.sequence.line import Line


def state_size(line: Line) -> int:
    return len(line.slack) + int((line.window - 1).sum())


def state_weights(line: Line) -> Floats:
    """The most that one more of each entry can add to the cost of what follows."""
    rules = [
        cost * np.arange(window - 1, 0, -1) for cost, window in zip(line.rule_cost, line.window, strict=True)
    ]
    return np.concatenate([np.full(len(line.slack), line.overflow_cost), *rules])


@pasted_kernel
def launch(line: Line, state: Floats, model: int, position: int, units: int, after: Floats) -> float:
    """Fill `after` with the state once a unit of `model` stands at `position`, and return its cost."""
    cost = 0.0
    for station in range(len(line.slack)):
        reached = state[station] + line.extra[model, station]
        finish = min(reached, line.slack[station])
        after[station] = max(finish, 0.0)
        cost += line.overflow_cost * (reached - finish)
        if position == units - 1:
            cost += line.finish_cost * finish + line.return_cost * after[station]
    entry = len(line.slack)
    for rule in range(len(line.window)):
        count = newer = float(line.fitted[model, rule])
        for _ in range(line.window[rule] - 1):
            after[entry], newer = newer, state[entry]
            count += newer
            entry += 1
        if position >= line.window[rule] - 1:
            cost += line.rule_cost[rule] * max(count - line.at_most[rule], 0.0)
    return cost
