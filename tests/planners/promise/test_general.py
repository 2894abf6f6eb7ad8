from collections import Counter

import pytest

import shopwright
from shopwright.engine.formulation import Limitation
from shopwright.engine.locks import Locks
from shopwright.planners.promise import PLANNER
from shopwright.planners.promise.deliveries import deliveries_of
from shopwright.planners.promise.filling import completed_production
from shopwright.planners.promise.generate import generate
from tests.planners.promise.books import changed
from tests.planners.promise.test_sequencing import chained
from tests.support import solved


@pytest.mark.parametrize("table", PLANNER.summed, ids=lambda table: table.name)
def test_the_terms_add_up_to_the_rows_of_a_plan(table):
    data = generate(1, orders=6, periods=2, line=True, max_early=1)
    book = shopwright.read(data)._model
    first = {"production": completed_production(book, Locks(), deliveries_of([]))}
    formulation = PLANNER.formulate(book, Locks(), {table.name: Limitation(0, frozenset(table.by_name))})
    values = formulation.values_of(first)
    plan = formulation.to_plan(values)
    assert PLANNER.check(book, plan).objective == pytest.approx(PLANNER.check(book, first).objective)
    names, summed, listed = [name for name in table.by_name if name != "quantity"], Counter(), Counter()
    for terms in formulation.terms(table.name):
        for at, variable in enumerate(terms.variables):
            summed[tuple(terms.cells[name][at] for name in names)] += values[variable]
    for row in (plan | PLANNER.derived(book, plan))[table.name]:
        listed[tuple(row[name] for name in names)] += row.get("quantity", 1)
    assert +summed == listed


def test_a_limited_book_is_sequenced_as_well_as_a_free_one():
    data = chained(settings={"cycle_time": 4})
    result = solved(data | {"limits": [{"limit": "Line", "table": "sequence", "at_most": 4}]}, threads=2)
    capped = solved(changed(data, stations={"overtime_capacity": 0}))
    assert (result.status, result.objective) == ("optimal", capped.objective)
    assert result.figures["line_cost"] == capped.figures["line_cost"] == result.details["line_bound"]
