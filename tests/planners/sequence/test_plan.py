import json

import pytest

from shopwright.planners.sequence import PLANNER
from shopwright.planners.sequence.generate import generate
from tests.planners.sequence.brute import in_process, plan_of, units_of
from tests.planners.sequence.test_check import LINE, PLAN
from tests.support import with_settings


def test_derived_tables():
    dated = with_settings(LINE, start_date="2027-03-01", time_unit="minute")
    tables = PLANNER.describe(in_process(dated)[0], PLAN).tables
    assert [(row["utility"], row["idle"]) for row in tables["work"]] == [(0, 0), (1, 0), (0, 1), (0, 0)]
    assert tables["station_totals"][0]["load_percent"] == 110
    assert tables["completions"][0]["completion"] == 23
    assert "00:23" in tables["completions"][0]["completion_date"]
    assert tables["spacing"][0]["crowded_from"] == "1"


@pytest.mark.parametrize("units", [6, 2_500])
def test_every_chart_is_drawn(units):
    data = generate(0, units=units, stations=30, rules=2)
    problem = in_process(data)[0]
    history = [{"step": 0, "lower": 1, "upper": 2, "relaxed": 1, "repaired": 2}]
    tables = PLANNER.describe(problem, plan_of(units_of(data))).tables
    charts = [chart.to_json() for chart in PLANNER.charts(problem, tables, {"lagrangian": history})]
    assert len(charts) == 6
    assert len(json.dumps(charts)) < 1_000_000
