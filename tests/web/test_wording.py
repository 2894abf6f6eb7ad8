"""Figures as the page shows them."""

import dataclasses

from playwright.sync_api import expect

import shopwright
from shopwright.report.summary import headline
from shopwright.report.words import show_amounts, show_rows
from tests.problems import printers
from tests.web.test_second_day import two_jobs


def test_a_bound_of_nothing_is_not_called_a_proof():
    result = dataclasses.replace(
        shopwright.solve(printers(), threads=1, alternatives=False), status="feasible"
    )
    assert "too weak" in headline(dataclasses.replace(result, bound=0))
    assert "within 20.00%" in headline(dataclasses.replace(result, bound=204))


def test_a_column_of_costs_has_the_same_decimals_throughout():
    assert show_amounts([1200, 0.5, 0, 1e-4]) == ["1,200.00", "0.50", "0.00", "0.0001"]
    assert show_amounts([1200, 0]) == ["1,200", "0"]
    rows = [{"cost": 4 / 3, "reliability": 0.99951, "done": True}, {"cost": 1, "reliability": 1}]
    assert show_rows(rows, list(rows[0])) == [["1.33", "0.99951", "yes"], ["1.00", "1", ""]]


def test_times_have_their_unit(app):
    rows = [{"job": "A", "start": 3, "end": 4}, {"job": "B", "start": 7, "end": 8}]
    run = app.server.start(app.server.add(two_jobs(4, 8)), task="edit", start={"schedule": rows})
    app.open(f"/runs/{run}/edit")
    expect(app.page.get_by_label("Line by line")).to_contain_text("8 days")
    app.follow("Tables")
    expect(app.header("Length")).to_have_text("Length (days)")
    assert "Length (days)" in app.server.api.get(f"/runs/{run}/report").text
