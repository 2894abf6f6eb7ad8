from shopwright import read
from shopwright.planners.redundancy import PLANNER
from tests.planners.redundancy.samples import design, pumps


def described(**counts):
    model = read(pumps())._model
    return model, PLANNER.describe(model, design(**counts))


def test_the_description_names_the_weakest_subsystem():
    _, description = described(good=2, cheap=1, plain=2)
    assert [row["cost"] for row in description.tables["by_subsystem"]] == [9, 4]
    assert description.highlights[-1] == "Valve is the weakest subsystem, with 91% of the failures."


def test_the_block_diagram_has_a_block_for_each_component():
    model, description = described(good=2, cheap=1, plain=2)
    diagram, failures = (chart.to_json()["data"] for chart in PLANNER.charts(model, description.tables, {}))
    assert diagram[1]["text"] == ["good", "good", "cheap", "plain", "plain"]
    assert diagram[1]["x"] == [0, 0, 0, 1, 1]
    assert failures[0]["y"] == ["Valve", "Pump"]


def test_a_points_chart_needs_only_the_bare_design():
    chart = PLANNER.point_chart(read(pumps())._model, design(good=2, plain=1))
    assert chart.traces[0]["text"] == ["2 × good", "1 × plain"]
