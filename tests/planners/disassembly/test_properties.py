"""Random small problems against brute force, whose plans the checker prices."""

import math
import random

import pytest

import shopwright
from shopwright.engine.locks import Locks
from shopwright.engine.search import Job, Search
from shopwright.planners.disassembly.quantities import Quantities
from tests.planners.disassembly import brute
from tests.planners.disassembly.problems import RULES, tiny, with_awkward_figures
from tests.support import assert_proven, cured, solved


def assert_as_brute_force(data, fixed=lambda *row: None, **options):
    cost, plan = brute.best_plan(data, fixed)
    result = solved(data, **options)
    if cost < math.inf:
        verdict = shopwright.check(data, plan)
        assert verdict.feasible and verdict.objective == pytest.approx(
            cost, rel=1e-9, abs=1e-9 * verdict.turnover
        )
    if result.status == "infeasible":
        assert cost == math.inf
        if result.explanation["changes"] or not (options or "limits" in data):
            assert solved(cured(result), **options).status == "optimal"
        return result
    # Brute force buys only so much by itself, so it is also given the solver's purchases.
    bought = {(row["item"], row["period"]): row["quantity"] for row in result.plan["purchases"]}
    if result.objective != pytest.approx(cost, abs=0):
        cost = min(
            cost,
            brute.best_plan(
                data, lambda *row: bought.get(row[1:], 0) if row[0] == "purchases" else fixed(*row)
            )[0],
        )
    assert_proven(result, cost)
    return result


def locks_from(plan, draw):
    """Some of a plan frozen and locked, also at 0: for brute force, and as options of a solve."""
    until, kept = draw.choice([None, 2, 2, 3, 4]), {}
    plan = {table: [dict(row) for row in rows] for table, rows in plan.items() if table in Quantities._fields}
    if not any(row["period"] == 2 and row["mode"] == "strip" for row in plan["runs"]):
        plan["runs"].append({"mode": "strip", "period": 2, "quantity": 0})
    for table, rows in plan.items():
        for row in rows:
            row["locked"] = draw.random() < 0.3
            if row["locked"] or row["period"] < (until or 0):
                kept[table, row.get("mode") or row["item"], row["period"]] = row["quantity"]

    def fixed(table, name, period):
        return kept.get((table, name, period), 0 if period < (until or 0) and table != "stock" else None)

    return fixed, {"start": plan, "freeze_until": until}


def mixed(seed, *rules):
    draw = random.Random(seed)
    return tiny(seed, *(rule for rule in RULES if draw.random() < 0.6 or rule in rules))


def awkward(make):
    return lambda seed: with_awkward_figures(make(seed), random.Random(seed))


@pytest.mark.parametrize("seed", range(14))
def test_rounded_times_and_any_unit_of_money(seed):
    assert_as_brute_force(brute.small(awkward(tiny), seed)[0])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rule", RULES)
def test_each_rule_alone(rule, seed):
    assert_as_brute_force(brute.small(lambda seed: tiny(seed, rule), seed)[0])


@pytest.mark.parametrize("seed", range(16))
def test_rules_mixed(seed):
    assert_as_brute_force(brute.small(awkward(mixed) if seed % 2 else mixed, seed)[0])


@pytest.mark.parametrize("seed", range(12))
def test_locks_and_freezes_from_another_plan(seed):
    data, draw = brute.small(mixed if seed % 2 else tiny, seed)[0], random.Random(seed)
    demand = [row | {"quantity": draw.randint(0, row["quantity"])} for row in data["demand"][:1]]
    yesterday = data | {"demand": demand + data["demand"][1:]}
    yesterday["periods"] = [row | {"capacity": None} for row in data["periods"]]
    fixed, options = locks_from(solved(yesterday).plan or {"runs": []}, draw)
    assert_as_brute_force(data, fixed, **options)


@pytest.mark.parametrize("seed", range(12))
def test_cuts_never_pass_the_optimum(seed):
    data, cost = brute.small(lambda seed: mixed(seed, "shortages"), seed)
    problem = shopwright.read(data)
    search = Search(Job(problem._planner, problem._model, 600))
    problem._planner.formulate(problem._model, Locks(), {}).tighten(search, math.inf)
    assert cost == math.inf or search.best_bound <= cost + 1e-6
