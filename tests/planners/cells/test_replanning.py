import pytest

import shopwright
from shopwright.engine.locks import Locks
from shopwright.planners.cells.bound.layouts import list_layouts
from shopwright.planners.cells.bound.tree import Tree
from shopwright.planners.cells.flows import solve_whole
from shopwright.planners.cells.generate import generate
from shopwright.planners.cells.search.redesign import DesignSearch
from tests.planners.cells.samples import changed, prepared, two_cells
from tests.support import solved

TABLES = ("layout", "work", "outsourced", "shipments")


def before(plan, period):
    return {
        table: [
            {k: v for k, v in row.items() if k != "locked"} for row in plan[table] if row["period"] < period
        ]
        for table in TABLES
    }


def test_the_frozen_period_stands_when_later_demand_changes():
    first = solved(two_cells())
    data = changed(two_cells(), "demand", "quantity", 150, period=2, market="North")
    second = solved(data, start=first.plan, freeze_until=2)
    assert second.status == "optimal"
    assert before(second.plan, 2) == before(first.plan, 2)
    assert shopwright.check(data, second.plan).feasible


@pytest.mark.parametrize("table", TABLES)
def test_a_locked_row_stands_though_it_no_longer_pays(table):
    plan = dict(solved(two_cells()).plan)
    row = plan[table][-1]
    data = changed(two_cells(), "parts", "outsource_cost", 30 if table == "outsourced" else 0.1)
    data = changed(data, "machines", "capacity", 200)
    kept = solved(data, start=plan | {table: [*plan[table][:-1], row | {"locked": True}]})
    columns = [name for name in row if name not in ("load", "capacity", "load_percent")]
    assert any(all(new[name] == row[name] for name in columns) for new in kept.plan[table])
    assert kept.objective >= solved(data).objective


def test_locks_that_cannot_hold_are_named():
    plan = changed(dict(solved(two_cells()).plan), "layout", "locked", True, machine="Lathe")
    result = solved(changed(two_cells(), "machines", "available", 1), start=plan)
    assert result.status == "infeasible"
    assert "Lathe" in " ".join(result.explanation["reasons"])


def test_the_search_over_layouts_keeps_a_locked_station():
    drill = {"plant": "Works", "cell": "East", "machine": "Drill", "period": 2, "count": 2}
    shop, scope, search = prepared(two_cells(), Locks({"layout": [drill]}))
    DesignSearch(shop, scope, search).begin()
    Tree(shop, scope, list_layouts(shop, scope, interchangeable=False), search).run()
    exact = prepared(two_cells(), Locks({"layout": [drill]}))
    solve_whole(*exact)
    assert search.verdict.objective == pytest.approx(exact[2].verdict.objective)


def test_a_large_problem_is_replanned_around_its_frozen_periods():
    def redesigned(data, **replanning):
        shop, scope, search = prepared(data, **replanning)
        designs = DesignSearch(shop, scope, search)
        designs.begin()
        designs.improve(2)
        return search.plan

    data = generate(1, plants=3, cells=3, machines=6, parts=8, warehouses=4, markets=6)
    first = redesigned(data)
    data = changed(data, "demand", "quantity", 60, period=3)
    second = redesigned(data, locks=Locks(before(first, 2), until=2), hint=first)
    assert before(second, 2) == before(first, 2)
    assert shopwright.check(data, second).feasible
