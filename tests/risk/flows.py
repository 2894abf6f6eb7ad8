"""Helpers for the planners of quantities."""

import numpy as np
import pytest

import shopwright
from shopwright.risk.draws import Draws
from shopwright.risk.uncertainty import Uncertainty


def uniform(what, low=0.5, high=1.5, **more):
    return {"what": what, "distribution": "uniform", "low": str(low), "high": str(high), **more}


def uncertain(data, *rows):
    return data | {"uncertainty": list(rows)}


def carried_out(data, plan, runs=4_000, seed=0):
    """The execution, its runs, and their draws."""
    problem = shopwright.read(data)
    verdict = problem._planner.check(problem._model, plan)
    assert verdict.feasible, verdict.violations
    uncertainty = Uncertainty(problem._tables, problem._uncertain)
    execution = problem._planner.risk.carry_out(problem._model, plan, uncertainty)
    draws = Draws(uncertainty, seed, runs)
    return execution, execution.run(draws), draws


def assert_as_checked(data, plan):
    """Every run has the checker's cost lines, and meets each promise when planned."""
    problem = shopwright.read(data)
    verdict = (problem._planner.without_limits or problem._planner).check(problem._model, plan)
    execution, runs, _ = carried_out(data, plan, 2)
    close = {"rel": 1e-9, "abs": 1e-9 * verdict.turnover}
    assert runs.objective.tolist() == pytest.approx([verdict.objective] * 2, **close)
    costs = {line: cost[1] for line, cost in runs.costs.items() if line != "limits_change"}
    assert costs == pytest.approx(verdict.costs, **close)
    assert runs.times[1].tolist() == [np.inf if p.planned is None else p.planned for p in execution.promises]
    assert len({promise.name for promise in execution.promises}) == len(execution.promises)


def assert_mean(values, truth):
    assert abs(np.mean(values) - truth) <= 4 * np.std(values) / len(values) ** 0.5 + 1e-9


def assert_same_in_any_block(data, plan, runs=6):
    execution, whole, draws = carried_out(data, plan, runs)
    assert len(set(whole.objective)) > 1
    for run in reversed(range(runs)):
        alone = execution.run(Draws(draws.uncertainty, draws.seed, 1, run))
        assert alone.objective[0] == whole.objective[run]
        assert alone.times[0].tolist() == whole.times[run].tolist()
