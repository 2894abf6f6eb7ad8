"""Every optional column and setting moves the result, and the published findings show."""

from collections import Counter

import pytest

from shopwright.planners import example_data
from tests.planners.cells.samples import changed, two_cells
from tests.support import solved

BASE = 2068.5


@pytest.mark.parametrize(
    ("table", "column", "value"),
    [
        *(("machines", f"{line}_cost", 0) for line in ("upkeep", "operating", "install")),
        ("machines", "available", 1),
        ("parts", "intracell_cost", 0),
        ("parts", "intercell_cost", 0),
        ("parts", "outsource_cost", 3),
        ("materials", "cost", 0),
        ("storage", "holding_cost", 0),
        ("warehouses", "capacity", 20),
        ("lanes", "distance", None),
    ],
)
def test_a_column_changes_the_cost(table, column, value):
    assert abs(solved(changed(two_cells(), table, column, value)).objective - BASE) > 1


@pytest.mark.parametrize(
    "setting", [{"max_storage_periods": 0}, {"max_warehouses": 0}, {"warehouse_budget": 50}]
)
def test_a_limit_on_storage_raises_the_cost(setting):
    assert solved(two_cells(**setting)).objective > BASE + 1


def test_min_machines_keeps_machines_that_do_not_pay():
    cheap = changed(two_cells(), "parts", "outsource_cost", 1)
    assert len(solved(cheap).plan["layout"]) == 4
    assert solved(changed(cheap, "cells", "min_machines", 0)).plan["layout"] == []


def test_an_initial_layout_saves_installing_and_costs_removing():
    lathes = {"plant": "Works", "cell": "East", "machine": "Lathe"}
    assert solved(two_cells() | {"initial_layout": [lathes | {"count": 2}]}).objective == pytest.approx(
        BASE - 50
    )
    assert solved(two_cells() | {"initial_layout": [lathes | {"count": 3}]}).costs["removal"] == 15


@pytest.mark.parametrize(
    ("table", "index", "change"),
    [
        ("machines", 0, {"capacity": 30}),
        ("parts", 1, {"outsource_cost": 5}),
        ("storage", 2, {"holding_cost": 0.3}),
    ],
)
def test_a_row_for_one_period_overrides_the_general_row(table, index, change):
    data = two_cells()
    data[table].append(data[table][index] | change | {"period": 1})
    assert solved(data).objective > BASE + 1


def test_goods_wait_as_long_as_max_storage_periods_allows():
    data = two_cells()
    data["demand"] = [row | {"period": 3} if row["period"] == 2 else row for row in data["demand"]]
    data["machines"].append(data["machines"][0] | {"period": 2, "available": 0})
    costs = [
        solved(data | {"settings": {"problem": "cells", "max_storage_periods": n}}).objective for n in (1, 2)
    ]
    assert costs[0] > costs[1] + 1


def test_dearer_outsourcing_lowers_the_quantity_outsourced():
    plans = [solved(changed(two_cells(), "parts", "outsource_cost", price)).plan for price in (2, 3.5, 20)]
    cheap, middling, dear = (sum(row["quantity"] for row in plan["outsourced"]) for plan in plans)
    assert cheap > middling > dear


def test_a_zero_split_cost_spreads_machine_types_over_cells():
    def spread(cost):
        data = changed(changed(two_cells(), "machines", "split_cost", cost), "machines", "available", 2)
        data = changed(data, "parts", "intercell_cost", 2)
        data = changed(data, "routings", "machine", "Lathe", machine="Press")
        data = changed(data, "machines", "capacity", 90, machine="Lathe")
        data = changed(data, "cells", "max_machines", 2)
        layout = solved(data).plan["layout"]
        return max(Counter((row["machine"], row["period"]) for row in layout).values())

    assert (spread(0), spread(500)) == (2, 1)


def test_dear_lanes_from_one_plant_move_the_warehouses():
    def opened(data):
        return {row["warehouse"] for row in solved(data).plan["open_warehouses"]}

    data = example_data("cells", "published-network")
    # Without machines the plants differ only in their lanes, and dear late purchases make storage pay.
    data |= {"cells": [], "machines": [], "routings": []}
    data["parts"] = [
        row | {"period": period, "outsource_cost": 4 * period} for row in data["parts"] for period in (1, 2)
    ]
    data["settings"]["max_warehouses"] = 2
    dear = [opened(changed(data, "lanes", "rate", 20, origin=plant)) for plant in ("F1", "F2", "F3")]
    assert all(dear)
    assert any(moved != opened(data) for moved in dear)
