import pytest

import shopwright
from shopwright.planners import example_data
from tests.planners.cells.samples import case, changed, two_cells
from tests.support import broken_rules, solved


@pytest.fixture(scope="module")
def plan():
    return dict(solved(two_cells()).plan)


@pytest.mark.parametrize("name", ["parts3", "published-network"])
def test_reference_plans_cost_what_they_say(name):
    data = case(name) if name == "parts3" else example_data("cells", name)
    reference = case(f"{name}.reference")
    verdict = shopwright.check(data, reference["plan"])
    assert verdict.feasible
    assert verdict.objective == pytest.approx(reference["objective"])
    assert len(verdict.costs) == 14
    assert sum(verdict.costs.values()) == pytest.approx(verdict.objective)


@pytest.mark.parametrize(
    ("rule", "table", "column", "value", "where"),
    [
        ("cell size", "layout", "count", 2, {"machine": "Drill"}),
        ("available", "layout", "count", 2, {"machine": "Mill"}),
        ("capacity", "layout", "count", 1, {"machine": "Lathe"}),
        ("no machine", "layout", "count", 0, {"machine": "Press"}),
        ("period", "layout", "period", 3, {"period": 2}),
        ("routing", "work", "machine", "Press", {"machine": "Lathe"}),
        ("steps", "work", "quantity", 90, {"machine": "Drill"}),
        ("output", "outsourced", "quantity", 11, {}),
        ("demand", "shipments", "quantity", 1, {"destination": "North"}),
        ("lane", "shipments", "destination", "North", {"origin": "Harbour"}),
        ("stock", "shipments", "period", 1, {"origin": "Harbour"}),
        ("final stock", "shipments", "quantity", 1, {"origin": "Harbour"}),
    ],
)
def test_an_edited_plan_breaks_its_rule(plan, rule, table, column, value, where):
    assert rule in broken_rules(two_cells(), changed(plan, table, column, value, **where))


@pytest.mark.parametrize(
    ("rule", "data"),
    [
        ("max_warehouses", two_cells(max_warehouses=0)),
        ("warehouse_budget", two_cells(warehouse_budget=89)),
        ("storage time", two_cells(max_storage_periods=0)),
        ("warehouse capacity", changed(two_cells(), "warehouses", "capacity", 89)),
        ("outsourcing", changed(two_cells(), "parts", "outsource_cost", None)),
    ],
)
def test_tighter_data_breaks_just_its_rule(plan, rule, data):
    assert broken_rules(data, plan) == {rule}


def test_another_plants_cell_or_machine_is_named(plan):
    data = two_cells()
    data["parts"].append({"plant": "Annex", "part": "Shaft"})
    assert "cell" in broken_rules(data, changed(plan, "layout", "plant", "Annex"))
    data["cells"].append({"plant": "Annex", "cell": "East", "max_machines": 3})
    assert "machine" in broken_rules(data, changed(plan, "layout", "plant", "Annex"))


def test_an_empty_plan_is_judged_not_refused():
    assert broken_rules(two_cells(), {"layout": []}) == {"cell size", "demand"}


def test_moves_are_split_between_and_within_cells(plan):
    data = changed(changed(two_cells(), "machines", "capacity", 500), "routings", "time", 0.1)
    drill = next(row for row in plan["work"] if row["machine"] == "Drill")
    work = [row for row in plan["work"] if row is not drill]
    work += [drill | {"quantity": 70}, drill | {"cell": "East", "machine": "Mill", "quantity": 30}]
    costs = shopwright.check(data, plan | {"work": work}).costs
    assert costs["intercell"] == pytest.approx(30 * 0.6)
    assert costs["intracell"] == pytest.approx(68 - 30 * 0.1)
