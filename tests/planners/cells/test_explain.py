import pytest

from shopwright.planners.cells.generate import generate
from tests.planners.cells.samples import changed, two_cells
from tests.support import cured, solved


def must_make(**settings):
    """Demand can be met only by making all of it and storing some."""
    data = changed(two_cells(**settings), "parts", "outsource_cost", None, part="Shaft")
    return changed(data, "machines", "capacity", 500, machine="Mill")


def no_direct_lane_south(data):
    return data | {
        "lanes": [row for row in data["lanes"] if (row["origin"], row["destination"]) != ("Works", "South")]
    }


def stored_for_south(**settings):
    data = no_direct_lane_south(two_cells(**settings))
    return changed(data, "demand", "quantity", 0, market="South", period=1)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (
            changed(must_make(), "machines", "capacity", 50, machine="Lathe"),
            "Lathe at Works needs 60 of time and has 50",
        ),
        (changed(stored_for_south(), "warehouses", "capacity", 80), "raise its capacity to 90"),
        (
            changed(stored_for_south(max_warehouses=1), "warehouses", "capacity", 90),
            "max_warehouses from 1 to 2",
        ),
        (stored_for_south(warehouse_budget=120), "warehouse_budget from 120 to 130"),
        (no_direct_lane_south(two_cells()), "warehouses, which start empty"),
        (stored_for_south(max_storage_periods=0), "max_storage_periods is 0"),
    ],
)
def test_the_advice_names_the_cause_and_gives_a_plan(data, words):
    result = solved(data)
    assert words in " ".join(result.explanation["reasons"])
    assert solved(cured(result)).status == "optimal"


def test_cells_that_cannot_be_filled_are_named():
    data = changed(changed(two_cells(), "cells", "max_machines", 4), "cells", "min_machines", 4)
    result = solved(data)
    assert "too few machines" in result.explanation["reasons"][0]
    assert sum(row["min_machines"] for row in cured(result)["cells"]) == 6
    assert solved(cured(result)).status == "optimal"


def test_only_the_demand_that_cannot_arrive_is_cut_and_a_long_list_is_shortened():
    data = changed(generate(1, parts=6, markets=5, periods=2), "lanes", "lead_time", 1)
    explanation = solved(data).explanation
    assert [change["where"]["period"] for change in explanation["changes"]] == [1] * 30
    assert explanation["reasons"][-1] == "... and 10 more changes."
