"""Helpers shared by the planners' tests."""

import copy
import os
import shutil

import pytest

import shopwright
from shopwright.engine.diagnosis import Change, apply_changes


def program(*names):
    """The path of the first of these that is installed."""
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("SHOPWRIGHT_REQUIRE_PROGRAMS") else pytest.skip
        give_up(f"{names[0]} is not on the PATH, so this test did not run.")
    return path


def solved(data, time_limit=30, **options):
    """One worker by default: its process stays warm, so a loop of small solves is quick."""
    return shopwright.solve(data, time_limit, **{"threads": 1} | options)


def assert_proven(result, optimum):
    """The plan is optimal at this value, and no bound on the way passed it."""
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=1e-6, abs=1e-6 * min(1, _size(result)))
    assert_bounds_valid(result, optimum)


def assert_bounds_valid(result, optimum):
    sign = result.problem._goal.sign
    for bound in [result.bound, *(bound for _, _, bound in result.history)]:
        assert bound is None or sign * (bound - optimum) <= 1e-6 * max(min(1, _size(result)), abs(optimum))


def _size(result):
    """Of the plan's cost lines, so that tiny costs are compared as closely as any."""
    return sum(map(abs, result.costs.values())) or 1e-3


def broken_rules(data, plan):
    return {violation.rule for violation in shopwright.check(data, plan).violations}


def faults_of(data):
    with pytest.raises(shopwright.InputError) as refusal:
        shopwright.read(data)
    return refusal.value.faults


def with_settings(data, **settings):
    return copy.deepcopy(data) | {"settings": data["settings"] | settings}


def cured(result):
    """The data of an infeasible result, after the changes that its explanation advises."""
    assert result.status == "infeasible"
    changes = [Change(**change) for change in result.explanation["changes"]]
    assert changes, result.explanation["reasons"]
    return apply_changes(result.problem.to_dict(), changes)


def exported_optimum(data, folder):
    """The optimum of the exported model, as a fresh HiGHS reads it from the file."""
    import highspy

    notes = shopwright.export(data, folder / "model.mps")
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "threads": 1}.items():
        highs.setOptionValue(option, value)
    highs.readModel(str(folder / "model.mps"))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value * (-1 if notes else 1)
