import json

import shopwright
from shopwright.planners.cells.charts import charts
from tests.planners.cells.samples import changed, two_cells
from tests.support import solved


def drawn(data):
    plan = solved(data).plan
    return plan, {chart.title: chart for chart in charts(shopwright.read(data)._model, plan, {})}


def test_every_machine_has_a_tile_under_its_date():
    plan, by_title = drawn(two_cells(start_date="2027-03-01", time_unit="month"))
    chart = by_title["Cells, period by period"]
    assert sum(len(trace.get("text", [])) for trace in chart.traces) == sum(
        row["count"] for row in plan["layout"]
    )
    assert chart.layout["xaxis"]["ticktext"] == ["2027-03-01", "2027-04-01"]
    assert all(json.dumps(chart.to_json()) for chart in by_title.values())


def test_a_crowded_cell_has_a_tile_for_each_type():
    data = changed(changed(two_cells(), "machines", "available", 20), "cells", "max_machines", 20)
    chart = drawn(changed(data, "cells", "min_machines", 15))[1]["Cells, period by period"]
    assert all("×" in text for trace in chart.traces for text in trace.get("text", []))


def test_the_flow_diagram_carries_every_shipment():
    plan, by_title = drawn(two_cells())
    (sankey,) = by_title["From plants to markets"].traces
    assert set(sankey["node"]["label"]) == {"Works", "Harbour", "North", "South"}
    assert sum(sankey["link"]["value"]) == sum(row["quantity"] for row in plan["shipments"])


def test_the_derived_tables_tell_stock_and_rebuilding():
    plan = solved(two_cells()).plan
    assert plan["open_warehouses"] == [
        {"warehouse": "Harbour", "units": 90, "peak_stock": 90, "capacity": 150}
    ]
    assert sum(row["installed"] for row in plan["rebuilding"]) == 5
    assert sum(row["made"] + row["outsourced"] for row in plan["production"]) == 450
