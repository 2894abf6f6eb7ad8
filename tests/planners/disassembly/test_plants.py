"""Lead times, usable shares, centres, returns, backorders and lost sales."""

import pytest

import shopwright
from shopwright.planners.disassembly import PLANNER
from shopwright.planners.disassembly.first import first_plan
from shopwright.planners.disassembly.network import network_of
from tests.planners.disassembly.problems import case, changed, model_of, of_structure, printer, rows
from tests.support import assert_proven, broken_rules, cured, exported_optimum, faults_of, solved


def press(item=(), mode=(), part=(), share=1, **tables):
    """A product of 10 gives two parts in a run of 1, and four parts are wanted in each of periods 2 and 3."""
    return {
        "settings": {"problem": "disassembly"},
        "items": [
            {"item": "product", "purchase_cost": 10, "holding_cost": 1, **dict(item)},
            {"item": "part", "holding_cost": 2, **dict(part)},
        ],
        "modes": [{"mode": "open", "input": "product", "cost": 1, "time": 5, **dict(mode)}],
        "yields": [{"mode": "open", "item": "part", "quantity": 2, "good_share": share}],
        "demand": rows("item", ("part", 2, 4), ("part", 3, 4)),
    } | tables


def at_bench(*more, **cells):
    return press(mode={"centre": "bench"}, centres=[{"centre": "bench", **cells}, *more])


def plan(**tables):
    runs, purchases = (
        rows("mode", ("open", 2, 2), ("open", 3, 2)),
        rows("item", ("product", 2, 2), ("product", 3, 2)),
    )
    return {"runs": runs, "purchases": purchases} | tables


LATE, LOST = {"backorder_cost": 1}, {"lost_sale_cost": 5}
RULES = {
    "none": (press(), 44, {2: 2, 3: 2}),
    "lead time of a run": (press(mode={"lead_time": 1}), 44, {1: 2, 2: 2}),
    "lead time of a purchase": (press({"lead_time": 2}, part=LATE), 48, {3: 4}),
    "good share": (press(share=0.75), 66 + 2 * (0.5 + 1), {2: 3, 3: 3}),
    "a rounded third": (press(share=0.333333), 132, {2: 6, 3: 6}),
    "centre": (at_bench(capacity=9.9, overtime=5, overtime_cost=20), 48, {2: 2, 3: 2}),
    "a centre's period": (
        at_bench({"centre": "bench", "period": 3, "capacity": 5}, capacity=20),
        48,
        {2: 3, 3: 1},
    ),
    "returns": (
        press({"holding_cost": 9}, returns=rows("item", ("product", 1, 3))),
        14 + 12 + 4,
        {1: 3, 3: 1},
    ),
    "backorder": (press(mode={"setup_cost": 9}, part=LATE), 57, {3: 4}),
    "lost sales": (press(part=LOST), 40, {}),
}


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_changes_the_plan_and_the_exported_model(rule, tmp_path):
    data, cost, runs = RULES[rule]
    result = solved(data)
    assert_proven(result, cost)
    assert {row["period"]: row["quantity"] for row in result.plan["runs"]} == runs
    assert exported_optimum(data, tmp_path) == pytest.approx(cost)


@pytest.mark.parametrize("name", ["plant-small", "plant-periods12"])
def test_reference_plans_cost_what_they_state(name):
    data, reference = case(name)
    verdict = shopwright.check(data, reference["plan"])
    assert verdict.feasible and verdict.objective == reference["objective"]


@pytest.mark.parametrize("method", ["auto", "general"])
def test_the_small_plant_is_proven(method):
    assert_proven(solved(case("plant-small")[0], method=method), 3338.5)


@pytest.mark.parametrize(
    ("data", "broken", "rule"),
    [
        (press(mode={"lead_time": 1}), plan(), "stock"),
        (press({"lead_time": 2}), plan(), "lead time"),
        (press(share=0.99), plan(), "stock"),
        (at_bench(capacity=6, overtime=3), plan(), "capacity"),
        (
            at_bench({"centre": "bench", "period": 3, "capacity": 6}, capacity=6, overtime=4),
            plan(),
            "capacity",
        ),
        (press(), plan(backlog=rows("item", ("part", 2, 1))), "backlog"),
        (press(part=LATE), plan(backlog=rows("item", ("part", 3, 1))), "backlog"),
        (press(part=LATE), plan(backlog=rows("item", ("part", 1, 1))), "backlog"),
        (press(), plan(lost=rows("item", ("part", 2, 1))), "lost"),
        (press(part=LOST), plan(lost=rows("item", ("part", 2, 5))), "lost"),
        (
            press(part=LATE | LOST),
            plan(lost=rows("item", ("part", 2, 3)), backlog=rows("item", ("part", 2, 2))),
            "backlog",
        ),
    ],
)
def test_each_broken_rule_is_named(data, broken, rule):
    assert broken_rules(data, broken) == {rule}


def test_a_problem_without_these_rules_shows_none_of_them():
    result = solved(printer())
    assert list(result.costs) == ["purchase", "setup", "run", "holding", "disposal"]
    assert list(result.plan) == [
        "runs",
        "purchases",
        "disposals",
        "stock",
        "capacity",
        "period_costs",
        "modes_used",
    ]
    assert list(result.plan["purchases"][0]) == ["item", "period", "quantity", "cost"]


def test_a_run_may_be_worth_making_only_to_fill_up_a_fraction():
    data = press({"purchase_cost": 1}, part={"holding_cost": 50, "disposal_cost": 0}, share=0.6)
    data["demand"] = rows("item", ("part", 1, 1))
    assert_proven(solved(data), 5 * 2)
    none_kept = [{"limit": "shelf", "table": "stock", "at_most": 0}]
    assert_proven(solved(changed(data, "items", 1, holding_cost=0) | {"limits": none_kept}), 5 * 2)


def test_the_written_plan_tells_orders_overtime_and_deliveries(tmp_path):
    data = at_bench(capacity=12, overtime=3, overtime_cost=0.5)
    data["settings"] |= {"start_date": "2027-03-01", "time_unit": "week"}
    changed(changed(data, "items", 0, lead_time=2), "items", 1, backorder_cost=1, lost_sale_cost=20)
    result = solved(data)
    assert (result.costs["overtime"], result.costs["backorder"], result.costs["lost_sales"]) == (1.5, 2, 40)
    (purchase,) = result.plan["purchases"]
    assert (purchase["period"], purchase["order_in"], purchase["order_in_date"]) == (3, 1, "2027-03-01")
    assert [row["overtime"] for row in result.plan["capacity"]] == [0, 0, 3]
    assert [(row["on_time"], row["late"], row["lost"]) for row in result.plan["deliveries"]] == [
        (0, 0, 2),
        (4, 2, 0),
    ]
    titles = [chart.title for chart in PLANNER.charts(model_of(data), result.plan, {})]
    assert {"Deliveries", "Capacity used at bench"} <= set(titles)
    result.write(tmp_path / "plan.xlsx")
    assert solved(data, start=tmp_path / "plan.xlsx", freeze_until=3).costs == result.costs


def test_a_structure_gives_its_modes_the_rules_of_their_rows():
    children = [
        {"child": "x", "time": 1, "setup_time": 2, "centre": "saw", "good_share": 0.5, "lead_time": 1},
        {"child": "y", "time": 3, "setup_time": 4, "centre": "bench"},
        {"child": "z", "cost": 9, "quantity": 4, "good_share": 0.75, "centre": "bench"},
    ]
    centres = {"centres": [{"centre": "saw"}, {"centre": "bench"}]}
    modes = model_of(of_structure({"p": children}) | centres).modes
    first = modes["take x off p"]
    assert (first.usable, first.lead_time, list(first.work)) == ({"x": 0.5, "p without x": 1}, 1, ["saw"])
    assert (
        modes["take x off p without y"].usable == modes["take z off p without y"].usable == {"x": 0.5, "z": 3}
    )
    (whole,) = model_of(of_structure({"p": children}, partial=False) | centres).modes.values()
    assert (whole.usable, whole.lead_time) == ({"x": 0.5, "y": 1, "z": 3}, 1)
    assert {centre: (work.time, work.setup_time) for centre, work in whole.work.items()} == {
        "saw": (1, 2),
        "bench": (3, 4),
    }


def test_complete_disassembly_of_given_modes_keeps_their_shares():
    data = case("published")[0]
    data["settings"]["partial"] = False
    for row in data["yields"]:
        row["good_share"] = 0.5
    modes = model_of(data).modes.values()
    assert {mode.usable[item] / count for mode in modes for item, count in mode.yields.items()} >= {0.5, 0.25}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (press({"lead_time": 1}, {"lead_time": 1}), "no more of it can arrive before period 3"),
        (
            at_bench(capacity=3, overtime=1, overtime_cost=7),
            "of capacity at bench and has 4, overtime included",
        ),
        (press({"purchase_limit": 1}, share=0.5), "raise its purchase_limit to 3"),
        (press(share=0), "no mode yields it"),
    ],
)
def test_advice_names_the_rule_and_gives_a_plan(data, words):
    result = solved(data)
    assert words in result.explanation["reasons"][0]
    assert solved(cured(result)).status == "optimal"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (press(mode={"centre": "bench"}), "counts only with the table centres"),
        (press(centres=[{"centre": "bench"}]), "names bench"),
        (at_bench(period=2, capacity=10), "no limit in period 1 and 3"),
        (at_bench(overtime=5), "needs no overtime"),
        (at_bench(capacity=10, overtime_cost=2), "no overtime"),
        (at_bench(capacity=3, overtime=1), "no period has more than 4"),
        (
            at_bench() | {"periods": [{"period": period, "capacity": 9} for period in (1, 2, 3)]},
            "limits nothing",
        ),
        (press(part={"lead_time": 1}), "does nothing"),
        (press(mode={"lead_time": 14}), "counts periods"),
        (press(returns=rows("item", ("product", 4, 1))), "past the last period"),
    ],
)
def test_suspicious_data_gets_a_notice(data, words):
    assert any(words in str(notice) for notice in shopwright.read(data).notices)


@pytest.mark.parametrize(
    ("data", "column"),
    [(press(share=90), "good_share"), (changed(at_bench(), "modes", 0, centre="saw"), "centre")],
)
def test_bad_data_is_located(data, column):
    assert [fault.column for fault in faults_of(data)] == [column]


@pytest.mark.parametrize("seed", range(4))
def test_a_first_plan_serves_most_demand_of_a_generated_plant(seed):
    sizes = {"centres": seed, "lead_time": 1, "good_share": 0.5, "returns": 3, "periods": 20}
    problem = shopwright.generate("disassembly", seed=seed, **sizes)
    network = network_of(problem._model)
    plan = first_plan(network)
    assert shopwright.check(problem, network.to_plan(plan)).feasible
    assert plan.lost.sum() < 0.5 * network.demand.sum()


def test_the_generator_uses_every_rule():
    sizes = {"centres": 2, "lead_time": 2, "good_share": 0.5, "returns": 3, "periods": 4}
    problem = shopwright.generate("disassembly", seed=1, **sizes)
    filled = {
        name
        for table in problem.to_dict().values()
        if isinstance(table, list)
        for row in table
        for name in row
    }
    assert {"centre", "overtime", "lead_time", "good_share", "backorder_cost", "lost_sale_cost"} <= filled
    assert problem.to_dict()["returns"] and not problem.notices
