import math
import random
from collections import Counter

import pytest

import shopwright
from tests.planners.disassembly.problems import RULES, case, printer, rows, tiny, with_awkward_figures
from tests.risk.flows import (
    assert_as_checked,
    assert_mean,
    assert_same_in_any_block,
    carried_out,
    uncertain,
    uniform,
)
from tests.support import solved

DEMAND, SHARE, RETURNS = map(uniform, ("demand.quantity", "yields.good_share", "returns.quantity"))
PLANT_RULES = [rule for rule in RULES if rule != "limits"]


def newsvendor(share=1, wanted=100, **motor):
    """A washer costs 1, and gives a motor."""
    return {
        "settings": {"problem": "disassembly"},
        "items": [
            {"item": "washer", "purchase_cost": 1},
            {"item": "motor", "holding_cost": 1, "backorder_cost": 9} | motor,
        ],
        "modes": [{"mode": "strip", "input": "washer"}],
        "yields": [{"mode": "strip", "item": "motor", "quantity": 1, "good_share": share}],
        "demand": rows("item", ("motor", 1, wanted)),
    }


def stripping(*quantities):
    cells = [(period, quantity) for period, quantity in enumerate(quantities, 1) if quantity]
    return {
        "purchases": rows("item", *(("washer", *cell) for cell in cells)),
        "runs": rows("mode", *(("strip", *cell) for cell in cells)),
    }


def decisions(result):
    tables = {"runs": "mode"} | dict.fromkeys(("purchases", "disposals", "backlog", "lost"), "item")
    return {
        table: [{key: row[key] for key in (name, "period", "quantity")} for row in result.plan.get(table, [])]
        for table, name in tables.items()
    }


def wasteful(data, plan, seed):
    """The plan with any further rows that keep it valid, such as demand that waits beside stock."""
    draw, problem = random.Random(seed), shopwright.read(data)
    for _ in range(40):
        table = draw.choice(list(plan))
        column, names = ("mode", ["open", "strip", "split"]) if table == "runs" else ("item", "abcd")
        more = plan | {table: plan[table] + rows(column, (draw.choice(names), draw.randint(1, 3), 1))}
        plan = more if problem._planner.check(problem._model, more).feasible else plan
    return plan


def plant(seed):
    """A problem with every rule, and a plan for it."""
    data = tiny(seed, *PLANT_RULES)
    data["items"] = [item | {"lost_sale_cost": item.get("lost_sale_cost") or 90} for item in data["items"]]
    return data, decisions(solved(data))


@pytest.mark.parametrize("seed", range(20))
def test_with_nothing_uncertain_every_run_costs_what_check_says(seed):
    data, plan = plant(seed)
    assert_as_checked(data, plan)
    data = with_awkward_figures(data, random.Random(seed))
    assert_as_checked(data, wasteful(data, plan, seed))


@pytest.mark.parametrize("partial", [True, False])
@pytest.mark.parametrize("name", ["published", "printer"])
def test_factors_of_one_change_nothing_in_derived_and_joined_modes(name, partial):
    data = printer() if name == "printer" else case(name)[0]
    data["settings"]["partial"] = partial
    table = "structure" if data.get("structure") else "yields"
    assert_as_checked(uncertain(data, uniform(f"{table}.good_share", 1, 1)), decisions(solved(data, gap=0.2)))


def test_the_newsvendor():
    execution, runs, _ = carried_out(uncertain(newsvendor(), DEMAND), stripping(130))
    assert execution.promises == [("motor in period 1", 1, 1)]
    assert_mean(runs.objective, 130 + 80**2 / 200 + 9 * 20**2 / 200)
    assert_mean(runs.times[:, 0] == 1, 0.8)


def test_what_is_short_is_owed_until_it_comes_and_lost_at_the_end():
    data = newsvendor(lost_sale_cost=50) | {"demand": rows("item", ("motor", 1, 100), ("motor", 3, 100))}
    _, runs, _ = carried_out(uncertain(data, uniform("demand.quantity", 1.2, 1.2)), stripping(100, 0, 100), 1)
    assert runs.times.tolist() == [[3, math.inf]]
    assert (runs.costs["backorder"][0], runs.costs["lost_sales"][0]) == (9 * (20 + 20 + 40), 50 * 40)


def test_lateness_without_a_price_is_pointed_out():
    execution, runs, _ = carried_out(uncertain(newsvendor(backorder_cost=None), DEMAND), stripping(100))
    assert_mean(runs.objective, 112.5)
    assert "motor" in execution.notices[0]


@pytest.mark.parametrize(("factor", "lost", "held"), [(0.5, 0, 20), (0.9, 20, 0), (1.1, 40, 0)])
def test_less_is_given_up_when_less_is_asked_for(factor, lost, held):
    data = uncertain(newsvendor(lost_sale_cost=1), uniform("demand.quantity", factor, factor))
    _, runs, _ = carried_out(data, stripping(70) | {"lost": rows("item", ("motor", 1, 30))}, 1)
    assert (runs.costs["lost_sales"][0], runs.costs["holding"][0]) == pytest.approx((lost, held))
    assert runs.times[0, 0] == (math.inf if lost else 1)


def test_a_good_batch_serves_what_was_meant_to_wait():
    data = uncertain(
        newsvendor(0.5) | {"periods": [{"period": 1}, {"period": 2}]}, uniform("yields.good_share", 1.5, 1.5)
    )
    _, runs, _ = carried_out(data, stripping(100, 100) | {"backlog": rows("item", ("motor", 1, 50))}, 1)
    assert (runs.costs["backorder"][0], runs.costs["holding"][0]) == (9 * 25, 50)


def test_no_more_than_all_is_good():
    _, runs, _ = carried_out(uncertain(newsvendor(), SHARE), stripping(100))
    assert not runs.costs["holding"].any()
    assert_mean(runs.costs["backorder"], 9 * 12.5)


def test_a_share_of_the_structure_belongs_to_its_child():
    data = uncertain(printer(), uniform("structure[child=fuser].good_share", 0.5, 0.5))
    execution, runs, _ = carried_out(data, decisions(solved(data)), 1)
    times = dict(zip((promise.name for promise in execution.promises), runs.times[0], strict=True))
    assert times == {"drum in period 1": 1, "drum in period 2": 2, "fuser in period 3": math.inf}


def step_by_step(tables, plan, demand, shares, returns):
    """For plans that neither give up demand nor let it wait."""
    planned = Counter()
    for table, listed in plan.items():
        for row in listed:
            planned[table, row.get("mode") or row["item"], row["period"]] += row["quantity"]
    coming, stock, queue, met, cost = Counter(), Counter(), {name: [] for name in "abcd"}, {}, 0
    for row, factor in zip(tables["returns"], returns, strict=True):
        coming[row["item"], row["period"]] += row["quantity"] * factor
    for period in range(1, len(tables["periods"]) + 1):
        load = Counter()
        for item in tables["items"]:
            name = item["item"]
            bought = planned["purchases", name, period]
            cost += bought * (item["purchase_cost"] or 0)
            stock[name] += bought + coming[name, period] + item["initial_stock"] * (period == 1)
            for row, factor in zip(tables["demand"], demand, strict=True):
                if (row["item"], row["period"]) == (name, period):
                    queue[name].append([period, row["quantity"] * factor])
            while queue[name] and queue[name][0][1] <= stock[name]:
                due, units = queue[name].pop(0)
                stock[name], met[name, due] = stock[name] - units, period
            if queue[name]:
                queue[name][0][1] -= stock.pop(name)
            for mode in (mode for mode in tables["modes"] if mode["input"] == name):
                runs = min(stock[name], planned["runs", mode["mode"], period])
                stock[name] -= runs
                cost += runs * mode["cost"] + (runs > 1e-9) * mode["setup_cost"]
                load[mode["centre"]] += runs * mode["time"] + (runs > 1e-9) * mode["setup_time"]
                for row, factor in zip(tables["yields"], shares, strict=True):
                    good = (
                        row["quantity"] * min(1, row["good_share"] * factor) * (row["mode"] == mode["mode"])
                    )
                    coming[row["item"], period + mode["lead_time"]] += runs * good
            scrapped = min(stock[name], planned["disposals", name, period])
            stock[name] -= scrapped
            cost += scrapped * (item["disposal_cost"] or 0) + stock[name] * item["holding_cost"]
            cost += sum(units for _, units in queue[name]) * (item["backorder_cost"] or 0)
        own = [row for when in (None, period) for row in tables["centres"] if row["period"] == when]
        for name, row in {row["centre"]: row for row in own}.items():
            cost += max(load[name] - row["capacity"], 0) * row["overtime_cost"]
    cost += sum(
        units * (item["lost_sale_cost"] or 0) for item in tables["items"] for _, units in queue[item["item"]]
    )
    return cost, [met.get((row["item"], row["period"]), math.inf) for row in tables["demand"]]


@pytest.mark.parametrize("seed", range(15))
def test_agrees_with_a_step_by_step_simulation(seed):
    data = tiny(seed, *PLANT_RULES)
    data["items"] = [item | {"purchase_cost": 60, "purchase_limit": 9} for item in data["items"]]
    on_time = [item | {"backorder_cost": None, "lost_sale_cost": None} for item in data["items"]]
    strict = data | {"items": on_time}
    plan = wasteful(strict, decisions(solved(strict)), seed)
    _, runs, draws = carried_out(uncertain(data, DEMAND, SHARE, RETURNS), plan, 20)
    factors = [draws.factors(*source["what"].split(".")) for source in (DEMAND, SHARE, RETURNS)]
    for run, drawn in enumerate(zip(*factors, strict=True)):
        cost, times = step_by_step(draws.uncertainty.tables, plan, *drawn)
        assert runs.objective[run] == pytest.approx(cost, rel=1e-5)
        assert runs.times[run].tolist() == times


def test_runs_do_not_depend_on_their_block():
    data, plan = plant(3)
    assert_same_in_any_block(uncertain(data, DEMAND, SHARE, RETURNS), plan)
