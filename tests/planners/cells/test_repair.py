"""Limits that bind on a problem too large for small neighbourhoods."""

from functools import cache

import pytest

import shopwright
from shopwright.engine.search import Job, Search
from shopwright.planners.cells.generate import generate
from shopwright.planners.cells.search import repair
from shopwright.planners.cells.search.redesign import DesignSearch
from tests.planners.cells.samples import changed, prepared


@cache
def unlimited():
    data = generate(1, plants=3, cells=2, machines=6, parts=8, warehouses=4, markets=8, lost_sales=40)
    data = changed(data, "parts", "outsource_cost", 2.6, plant="F1")
    shop, scope, search = prepared(data)
    designs = DesignSearch(shop, scope, search)
    designs.begin()
    designs.improve(2)
    return data, search


@pytest.mark.parametrize(
    "limit",
    [
        {"table": "outsourced", "times": "parts.outsource_cost", "at_most": 1000},
        {"table": "stock", "per": "period", "at_most": 50},
        {"table": "layout", "per": "period", "at_most": 12},
        {"table": "work", "where": "plant=F2", "at_most": 2000},
        {"table": "shipments", "where": "origin=F3", "at_least": 4000},
        {"table": "lost", "at_least": 300, "cost": 9},
    ],
    ids=lambda limit: limit["table"],
)
def test_a_plan_that_breaks_a_limit_is_mended_at_little_cost(limit, monkeypatch):
    monkeypatch.setattr(repair.LimitedSearch, "can_go_on", lambda self, patience: next(changes, None))
    data, free = unlimited()
    problem, changes = shopwright.read(data | {"limits": [{"limit": "Own"} | limit]}), iter(range(1, 9))
    before = problem._planner.check(problem._model, free.plan)
    assert not before.feasible or before.costs["limits"]
    search = Search(Job(problem._planner, problem._model, 600))
    repair.repair(problem._model, search, free.plan)
    assert search.verdict.objective < 1.15 * free.verdict.objective
