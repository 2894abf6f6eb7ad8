"""The three objectives, and how a reliability is compared and shown."""

import math

from shopwright.engine.goal import Goal, Objective
from shopwright.planners.redundancy.problem import Redundancy


def nines(reliability: float) -> float:
    """0.9 has one and 0.999 three: on this scale, each spare adds about as much as the last."""
    return -math.log10(max(1 - reliability, 1e-16))


def show_reliability(reliability: float) -> str:
    """With at least three digits of the chance of failure, however small that is."""
    if 0 < 1 - reliability < 1e-6:
        return f"1 − {1 - reliability:.2e}"
    return f"{reliability:.{max(6, int(nines(reliability)) + 3)}g}"


def goal(model: Redundancy) -> Goal:
    objectives = {
        "reliability": Objective(model.measure, maximise=True, scale=nines, show=show_reliability),
        "cost": Objective("cost"),
        "weight": Objective("weight"),
    }
    if model.objective == "front":
        return Goal(objectives["reliability"], front=tuple(objectives.values()))
    # Ties matter: 0.9999991 is within the proof's gap of 0.9999999, and fails nine times as often.
    return Goal(objectives[model.objective], ties_matter=True)
