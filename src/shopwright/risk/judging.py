"""Makes a run's solver processes judge plans by their mean over a set of draws."""

import dataclasses
from functools import partial
from typing import Any

from shopwright.engine.goal import Goal
from shopwright.engine.planner import Planner
from shopwright.engine.verdict import Verdict
from shopwright.risk.execution import Trial
from shopwright.risk.simulator import Simulator
from shopwright.tables.schema import Plan


def judging_by_mean(trial: Trial) -> Planner:
    return dataclasses.replace(
        trial.planner, check=partial(_check, trial), goal=partial(_goal, trial.planner)
    )


def _goal(planner: Planner, model: Any) -> Goal:
    return dataclasses.replace(planner.goal(model), ties_matter=False)


def _check(trial: Trial, model: Any, plan: Plan) -> Verdict:
    verdict = trial.planner.check(model, plan)
    if not verdict.feasible:
        return verdict
    runs = Simulator(trial.planner, model, plan, trial.draws.uncertainty, verdict=verdict).runs(trial.draws)
    return Verdict(
        float(runs.objective.mean()), {}, tiebreak=trial.planner.goal(model).sign * verdict.objective
    )
