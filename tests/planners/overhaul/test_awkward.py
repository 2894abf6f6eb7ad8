"""Rounded fractions, extreme costs, single rows and other plans' locks, against all that `check` accepts."""

import itertools
import json
import math
import random
from pathlib import Path

import pytest

import shopwright
from shopwright._library.replanning import locks_of
from shopwright.engine.diagnosis import apply_changes
from shopwright.engine.locks import Locks, broken_locks
from shopwright.engine.search import Job, Search
from shopwright.planners.overhaul import PLANNER
from shopwright.planners.overhaul.explain import explain
from shopwright.planners.overhaul.floor import floor_of
from shopwright.planners.overhaul.generate import generate
from shopwright.planners.overhaul.search.annealer import Annealer
from tests.planners.overhaul.problems import depot, depot_plan, rows
from tests.support import assert_proven, cured, solved, with_settings

CASES = Path(__file__).parent / "cases"
MONEY = ("weight", "holding_cost", "order_cost", "repair_cost")
SPAN = 7  # time steps


def case(name):
    return json.loads((CASES / f"{name}.json").read_text())


def scaled(data, factor):
    return data | {
        table: [row | {name: row[name] * factor for name in MONEY if name in row} for row in data[table]]
        for table in ("products", "parts")
    }


def awkward(draw):
    """One or two tasks, in steps of 1 or of a rounded third."""
    per_unit = draw.choice([1, 1, 3])

    def time(steps):
        return round(steps / per_unit, 6)

    def sometimes(value, otherwise=0):
        return value if draw.random() < 0.3 else otherwise

    places = draw.sample([("A", "X"), ("A", "Y"), ("B", "X")], draw.randint(1, 2))
    needs = [(*at, part, 1) for at in places for part in "PQ" if draw.random() < 0.6][:3]
    needs[:1] = [(*need[:3], draw.randint(1, 5 - max(2, len(needs)))) for need in needs[:1]]
    data = {
        "settings": {
            "problem": "overhaul",
            "time_step": 1 / per_unit,
            "horizon": time(SPAN),
            "repair": draw.choice(["none", "none", "best", "best", "all"]),
            "supplier_limited": draw.random() < 0.85,
            "supplier_head_start": draw.choice([0, 0, 0.333333, 0.666667, 0.99999999]),
        },
        "products": rows(
            "product weight release deadline",
            *(
                (
                    name,
                    draw.choice([0, 1 / 3, 2, 7]),
                    sometimes(time(1)),
                    sometimes(time(draw.randint(2, 6)), None),
                )
                for name in sorted({product for product, _ in places})
            ),
        ),
        "tasks": rows(
            "product shop duration setup",
            *((*at, time(draw.randint(1, 2)), sometimes(time(1))) for at in places),
        ),
        "parts": rows(
            "part holding_cost order_cost production_rate initial_stock repair_time repair_cost",
            *(
                (
                    part,
                    draw.choice([0, 0.166667, 3]),
                    draw.choice([0, 2, 9]),
                    round(draw.choice([1 / 3, 2 / 3, 5 / 6, 4 / 3, 3]) * per_unit, draw.choice([6, 8])),
                    sometimes(1),
                    draw.choice([None, 0.166667, 0.333333, 0.666667]),
                    draw.choice([0, 2.5]),
                )
                for part in "PQ"
            ),
        ),
        "needs": rows("product shop part quantity", *needs),
    }
    if draw.random() < 0.2:
        data["fixed_starts"] = rows("product shop start", (*places[0], time(draw.randint(1, 4))))
    if draw.random() < 0.2:
        lots = ((part, time(draw.randint(0, 3)), draw.randint(1, 4)) for part in "PQ")
        data["deliveries"] = rows("part time quantity", *lots)
    return scaled(data, draw.choice([1e-7, 1e-3, 1, 1e5, 1e9]))


def accepted_plans(data):
    """With their costs."""
    model = shopwright.read(data)._model
    time, needs = model.tables.time, list(model.needs)
    repairs = [some for size in range(len(needs) + 1) for some in itertools.combinations(needs, size)]
    for repaired, starts in itertools.product(
        repairs, itertools.product(range(SPAN), repeat=len(model.tasks))
    ):
        start = dict(zip(model.tasks, starts, strict=True))
        plan = {
            "schedule": rows("product shop start", *((*task, time(start[task])) for task in start)),
            "repairs": rows("product shop part", *repaired),
        }
        if {violation.rule for violation in PLANNER.check(model, plan).violations} - {"parts"}:
            continue
        for orders in _orders(model, start, [need for need in needs if need not in repaired]):
            if (verdict := PLANNER.check(model, plan | {"orders": orders})).feasible:
                yield verdict.objective, plan | {"orders": orders}


def _orders(model, start, replaced):
    if model.orders_fixed:
        return [
            rows("part time quantity", *((r["part"], r["time"], r["quantity"]) for r in model.deliveries))
        ]
    ways = []
    for part, row in model.parts.items():
        own = [need for need in replaced if need[2] == part]
        units = max(0, sum(model.needs[need] for need in own) - row["initial_stock"])
        times = range(max((start[need[:2]] for need in own), default=0) + 1)
        ways.append(
            [
                [(part, model.tables.time(time), arrivals.count(time)) for time in set(arrivals)]
                for arrivals in itertools.combinations_with_replacement(times, units)
            ]
        )
    return (rows("part time quantity", *itertools.chain(*lots)) for lots in itertools.product(*ways))


def replan(draw, data):
    """The options of a solve that keeps part of some plan, made before the tasks changed and limits came."""
    before = data | {"products": [row | {"deadline": None} for row in data["products"]], "fixed_starts": []}
    plans = list(itertools.islice(accepted_plans(before), 200))
    if not plans or draw.random() < 0.3:
        return {}
    plan = draw.choice(plans)[1]
    start = {name: [row | {"locked": draw.random() < 0.3} for row in plan[name]] for name in plan}
    if len(start["schedule"]) > 1 and draw.random() < 0.3:
        start["schedule"].pop()  # it is a rush task now
    return {
        "start": start,
        "freeze_until": draw.choice([None, 1, 2, 4]) if data["settings"]["time_step"] == 1 else None,
    }


def locks_in(options):
    return locks_of(PLANNER.schema, options["start"], options["freeze_until"]) if options else Locks()


def keeps(options, plan):
    """A task that has begun also keeps its repairs."""
    locks = locks_in(options)
    begun = {(row["product"], row["shop"]) for row in locks["schedule"] if locks.frozen(row["start"])}
    repairs = [
        {
            (row["product"], row["shop"], row["part"])
            for row in each["repairs"]
            if (row["product"], row["shop"]) in begun
        }
        for each in (plan, options.get("start", plan))
    ]
    return repairs[0] == repairs[1] and not broken_locks(PLANNER.schema, locks, plan)


@pytest.mark.parametrize("seed", range(40))
def test_solve_agrees_with_every_plan_that_check_accepts(seed):
    draw = random.Random(seed)
    data = awkward(draw)
    options = replan(draw, data)
    plans = sorted(accepted_plans(data), key=lambda priced: priced[0])
    optimum = next((cost for cost, plan in plans if keeps(options, plan)), math.inf)
    result = solved(data, **options)
    if math.isfinite(optimum):
        assert_proven(result, optimum)
    else:
        assert result.status == "infeasible"
        assert not result.explanation["changes"] or solved(cured(result), **options).status == "optimal"


@pytest.mark.parametrize("seed", range(100, 120))
def test_advice_under_locks_gives_a_plan_that_keeps_them(seed):
    draw, options = random.Random(seed), {}
    while not options:
        data = awkward(draw)
        options = replan(draw, data)
    data = with_settings(data, horizon=0)
    problem = shopwright.read(data)
    job = Job(PLANNER, problem._model, 30, hint=options["start"], locks=locks_in(options))
    if diagnosis := explain(problem._model, Search(job)):
        assert solved(apply_changes(problem.to_dict(), diagnosis.changes), **options).status == "optimal"
    else:
        free = [row | {"deadline": None} for row in data["products"]]
        eased = with_settings(data, horizon=None) | {"products": free, "fixed_starts": []}
        assert solved(eased, **options).status == "infeasible"


def test_a_rounded_rate_is_read_alike_by_check_and_solve():
    assert shopwright.check(case("thirds"), case("thirds.plan")).objective == 42
    assert_proven(solved(case("thirds")), 42)


def test_three_repairs_of_forty_minutes_take_two_hours():
    data = with_settings(case("thirds"), repair="all")
    data["parts"][0]["repair_time"], data["needs"][0]["quantity"] = 0.666667, 3
    assert_proven(solved(data), 10 * (1 + 2))


def test_a_search_without_any_move_ends():
    assert_proven(solved(case("one-task")), 47)


@pytest.mark.parametrize("factor", [1e-7, 1e9])
def test_the_unit_of_money_changes_no_optimum(factor):
    assert_proven(solved(scaled(case("products6"), factor)), 12_543.7 * factor)


@pytest.mark.parametrize("factor", [2.0**-40, 2.0**40])
def test_the_unit_of_money_changes_no_step_of_the_search(factor):
    plans = []
    for data in (generate(1, 10), scaled(generate(1, 10), factor)):
        model = shopwright.read(data)._model
        search = Search(Job(PLANNER, model, 600))
        search.slices = lambda total, first: [total]  # slices follow the clock
        Annealer(model, floor_of(model), search).quick_round()
        plans.append(search.plan)
    assert plans[0] == plans[1]


@pytest.mark.parametrize("until", [30, 10**8])
def test_a_rush_product_waits_for_a_freeze_past_the_old_plan(until):
    data = depot()
    data["products"] += rows("product weight", ("Rush", 3))
    data["tasks"] += rows("product shop duration", ("Rush", "Gear", 2))
    old_cost = shopwright.check(depot(), depot_plan()).objective
    assert_proven(solved(data, start=depot_plan(), freeze_until=until), old_cost + 3 * (until + 2))


def test_advice_keeps_a_time_step_that_only_the_old_limit_set():
    data = with_settings(case("one-task"), repair="all", horizon=8.5)
    data["parts"][0]["repair_time"] = 0.5
    data["products"] += rows("product weight", ("B", 1))
    data["tasks"] = rows("product shop duration", ("A", "X", 4), ("B", "X", 4))
    data |= {
        "needs": rows("product shop part quantity", *((name, "X", "p", 1) for name in "AB")),
        "fixed_starts": [],
    }
    followed = cured(solved(data))
    assert (followed["settings"]["horizon"], followed["settings"]["time_step"]) == (9, 0.5)
    assert solved(followed).status == "optimal"


@pytest.mark.parametrize("until", [3, 9])
def test_a_cancelled_product_takes_its_parts_out_of_the_frozen_lots(until):
    data, start = depot(), depot_plan()
    data |= {
        name: [row for row in data[name] if row["product"] == "A"] for name in ("products", "tasks", "needs")
    }
    start["orders"] = rows("part time quantity", ("Blade", 1, 1), ("Seal", 2, 4), ("Blade", 5, 2))
    result = solved(with_settings(data, supplier_head_start=1), start=start, freeze_until=until)
    assert_proven(result, 10 * 4 + 8 + 2)
    assert result.plan["orders"] == rows("part time quantity", ("Blade", 1, 1), ("Seal", 2, 2))
    assert any("No task needs" in notice and "2 of Seal" in notice for notice in result.notices)
