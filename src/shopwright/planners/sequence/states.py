"""What the units launched so far leave behind, as one row of numbers.

A state holds each station's offset, then for each rule a 0 or 1 for each of the last `window - 1` units,
newest first. Then, for each colour, a 1 if the last unit had another, and the length of its run. No entry
lowers the cost of what follows by being larger.
"""

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.kernels import pasted_kernel
from shopwright.planners.sequence.line import NO_LIMIT, NONE, Line, Paint


def state_size(line: Line) -> int:
    return len(line.slack) + int((line.window - 1).sum()) + 2 * len(line.paint.longest)


def first_state(line: Line) -> Floats:
    """What yesterday left."""
    paint, rules = line.paint, []
    for fitted, window in zip(line.previous[::-1].T, line.window, strict=True):
        rules.append(np.pad(fitted, (0, window))[: window - 1])
    is_last = np.arange(len(paint.longest)) == paint.last
    colours = [~is_last * (paint.last != NONE), is_last * (paint.longest < NO_LIMIT) * paint.run]
    return np.concatenate([np.zeros(len(line.slack)), *rules, *colours])


def state_weights(line: Line) -> Floats:
    """The most that one more of each entry can add to the cost of what follows."""
    rules = [
        cost * np.arange(window - 1, 0, -1) for cost, window in zip(line.rule_cost, line.window, strict=True)
    ]
    colours = np.repeat([line.paint.change_cost, line.paint.overrun_cost], len(line.paint.longest))
    return np.concatenate([np.full(len(line.slack), line.overflow_cost), *rules, colours])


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
        if line.open_start or position >= line.window[rule] - 1:
            cost += line.rule_cost[rule] * max(count - line.at_most[rule], 0.0)
        if line.open_end and position == units - 1:
            count, held = 0.0, line.window[rule] - 1
            for back in range(held if line.open_start else min(held, units)):
                count += after[entry - held + back]
                cost += line.rule_cost[rule] * max(count - line.at_most[rule], 0.0)
    return cost + _paint(line.paint, state, model, entry, after) if len(line.paint.longest) else cost


@pasted_kernel
def _paint(paint: Paint, state: Floats, model: int, entry: int, after: Floats) -> float:
    colours, colour = len(paint.longest), paint.colour[model]
    run, longest = state[entry + colours + colour] + 1, paint.longest[colour]
    for other in range(colours):
        after[entry + other], after[entry + colours + other] = other != colour, 0.0
    if longest < NO_LIMIT:
        after[entry + colours + colour] = min(run, longest)
    return paint.change_cost * state[entry + colour] + (paint.overrun_cost if run > longest else 0.0)
