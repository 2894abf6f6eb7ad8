"""`solve` against every design priced by `check`, on awkward figures, with locks and limits."""

import itertools
import math
import random

import pytest

import shopwright
from tests.planners.redundancy.samples import example, pumps
from tests.support import assert_proven, cured, exported_optimum, solved


def awkward_problem(seed, objective):
    draw = random.Random(seed)
    scale, repaired = draw.choice([1e-7, 1, 1e9]), draw.random() < 0.2
    settings = {"problem": "redundancy", "objective": objective, "mixing": draw.random() < 0.7}
    settings |= {"measure": "availability"} if repaired else {"mission_time": draw.choice([100, 0.333333])}
    limits = {
        "max_cost": draw.randint(2, 9) * scale,
        "max_weight": draw.choice([1, 2, 1.333333, 2.666667]),
        "min_reliability": draw.choice([0.5, 0.9, 0.999999]),
    }
    data = {"settings": settings | dict(draw.sample(sorted(limits.items()), draw.randint(0, 2)))}
    data |= {"subsystems": [], "components": []}
    for name in "AB"[: draw.randint(1, 2)]:
        data["subsystems"].append(
            {"subsystem": name, "max_components": 3, "required": draw.choice([1, 1, 2])}
            | {"spares": draw.choice([None, "best", "best", None if repaired else "standby"])}
            | {"switch_reliability": draw.choice([1, 0.99, 0.7]), "min_components": draw.randint(1, 2)}
        )
        for component in "xy"[: draw.randint(1, 2)]:
            data["components"].append(
                {"subsystem": name, "component": component, "mtbf": draw.choice([150, 900, 5000]), "mttr": 20}
                | {"cost": draw.choice([1, 2, 0.666667]) * scale}
                | {"weight": draw.choice([0.166667, 0.333333, 0.666667, 1])}
                | draw.choice([{}, {}, {}, {"min_count": 1}, {"max_count": 1}])
                | ({"mtbf": None, "reliability": 0.9} if component == "y" and draw.random() < 0.3 else {})
            )
    return data


def all_designs(data):
    own = []
    for subsystem in data["subsystems"]:
        types = [row["component"] for row in data["components"] if row["subsystem"] == subsystem["subsystem"]]
        own.append(
            [
                [
                    {"subsystem": subsystem["subsystem"], "component": name, "count": count, "spares": way}
                    for name, count in zip(types, counts, strict=True)
                ]
                for counts in itertools.product(range(4), repeat=len(types))
                for way in (("active", "standby") if subsystem["spares"] else ("active",))
                if 0 < sum(counts) <= 3
            ]
        )
    return [list(itertools.chain(*parts)) for parts in itertools.product(*own)]


def feasible_verdicts(data, kept=()):
    problem = shopwright.read(data)
    verdicts = (
        problem._planner.check(problem._model, {"design": design})
        for design in all_designs(data)
        if all(any(_keeps(row, lock) for row in design) for lock in kept)
    )
    return [verdict for verdict in verdicts if verdict.feasible]


def _keeps(row, lock):
    free_way = not lock["count"] or lock["spares"] is None
    return row == lock | ({"spares": row["spares"]} if free_way else {})


def random_limit(seed):
    draw = random.Random(seed)
    return {"limit": "Own", "table": "design"} | draw.choice(
        [
            {"at_most": draw.randint(2, 4)},
            {"where": "component=x", "at_most": 1, "per": "subsystem"},
            {"where": "component=x", "at_least": 2},
            {"times": "components.weight", "at_most": 1, "per": "component"},
            {"where": "spares=active", "at_most": 2} if seed % 2 else {"per": "subsystem", "at_least": 3},
        ]
    )


@pytest.mark.parametrize("seed", range(90))
def test_one_objective_is_the_best_that_check_accepts_and_advice_gives_a_plan(seed):
    draw, objective = random.Random(seed), ["reliability", "cost", "weight"][seed % 3]
    data = awkward_problem(seed, objective)
    if seed % 4 == 0 and data["subsystems"][0]["spares"] != "standby":
        data["limits"] = [random_limit(seed // 4)]
    other = draw.choice(all_designs(data))
    kept = [row | draw.choice([{}, {"spares": None}]) for row in other if draw.random() < 0.3]
    start = {"start": {"design": [row | {"locked": True} for row in kept]}} if kept else {}
    result, values = solved(data, **start), [each.objective for each in feasible_verdicts(data, kept)]
    if values:
        assert_proven(result, (max if objective == "reliability" else min)(values))
    elif kept and not result.explanation["changes"]:
        assert result.status == "infeasible"
    else:
        advised = solved(cured(result), **start)
        assert advised.status == "optimal" or "kept row" in " ".join(result.explanation["reasons"])


@pytest.mark.parametrize("seed", range(100, 130))
def test_the_front_is_that_of_all_designs_that_check_accepts(seed):
    data = awkward_problem(seed, "front")
    measure, expected = data["settings"].get("measure", "reliability"), []
    points = {
        (each["cost"], each["weight"], each[f"un{measure}"])
        for each in (v.figures for v in feasible_verdicts(data))
    }
    for cost, weight, fails in sorted(points):
        if not any(other <= weight and risk <= fails * (1 + 1e-12) for _, other, risk in expected):
            expected.append((cost, weight, fails))
    result = solved(data)
    assert result.status == ("optimal" if expected else "infeasible")
    assert sorted((point["cost"], point["weight"]) for point in result.front or []) == [
        each[:2] for each in expected
    ]


@pytest.mark.parametrize("seed", range(200, 212))
def test_the_exported_model_knows_standby_spares(seed, tmp_path):
    data = awkward_problem(seed, "reliability")
    if values := [each.objective for each in feasible_verdicts(data)]:
        assert math.exp(exported_optimum(data, tmp_path)) == pytest.approx(max(values))


def test_three_rounded_thirds_fit():
    data = pumps(max_cost=None, max_weight=2)
    data["subsystems"].pop()
    data["components"] = [data["components"][0] | {"weight": 0.666667}]
    assert solved(data).plan["design"][0]["count"] == 3


@pytest.mark.parametrize("most", [5, 6])
def test_a_limit_on_a_near_certain_system_gives_no_false_proof(most):
    data = example("taboada-coit", objective="reliability", max_cost=170)
    limited = data | {"limits": [{"limit": "Bins", "table": "design", "per": "subsystem", "at_most": most}]}
    data["subsystems"] = [row | {"max_components": most} for row in data["subsystems"]]
    result = solved(limited)
    assert result.status == "optimal"
    assert result.figures["unreliability"] == pytest.approx(
        solved(data).figures["unreliability"], rel=1e-5, abs=0
    )


def test_advice_holds_under_the_locks():
    data = pumps(objective="cost", max_cost=5)
    data["subsystems"] = [{"subsystem": "Pump", "max_components": 5, "required": 3}]
    data["components"] = [data["components"][0], data["components"][1] | {"cost": 2}]
    start = {"design": [{"subsystem": "Pump", "component": "good", "count": 1, "locked": True}]}
    advised = cured(solved(data, start=start))
    assert advised["settings"]["max_cost"] == 8
    assert_proven(solved(advised, start=start), 8)


def test_a_type_that_has_left_the_catalogue_is_dropped_from_the_start():
    start = {"design": [{"subsystem": "Pump", "component": "plain", "count": 1, "locked": True}]}
    result = solved(pumps(), start=start)
    assert (result.status, result.objective) == ("optimal", solved(pumps()).objective)
