from collections import Counter

import numpy as np
import pytest

import shopwright
from shopwright.engine.locks import Locks
from shopwright.planners.cells import PLANNER
from shopwright.planners.cells.generate import generate
from tests.planners.cells import brute
from tests.planners.cells.samples import case, two_cells
from tests.support import solved


def planned(name):
    if name == "parts3":
        return case("parts3"), case("parts3.reference")["plan"]
    data = two_cells() if name == "two-cells" else brute.tiny_problem(name)
    if name == "all rules":
        data = generate(
            1, plants=1, parts=2, machines=2, markets=2, lead_time=1, initial_stock=40, lost_sales=50
        )
    return data, solved(data, gap=0.05).plan


@pytest.mark.parametrize("name", ["parts3", "two-cells", "all rules", 0, 1, 2, 3])
def test_a_plan_fills_every_variable_and_its_terms_are_its_rows(name):
    data, plan = planned(name)
    model = shopwright.read(data)._model
    formulation = PLANNER.formulate(model, Locks(), {})
    values, matrix = formulation.values_of(plan), formulation.milp.matrix()
    assert not np.isnan(values).any()
    assert matrix.admits(values)
    assert matrix.objective(values) == pytest.approx(PLANNER.check(model, plan).objective)
    tables = dict(plan) | PLANNER.derived(model, plan)
    for table in PLANNER.summed:
        sums = Counter()
        for terms in formulation.terms(table.name):
            keys = zip(*(terms.cells[column] for column in table.key), strict=True)
            for key, amount in zip(keys, values[terms.variables] * terms.coefficients, strict=True):
                sums[key] += amount
        amount = table.columns[-1].name
        assert +sums == {tuple(row[c] for c in table.key): row[amount] for row in tables.get(table.name, [])}
