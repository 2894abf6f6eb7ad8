import numpy as np
import pytest

from shopwright.engine.locks import Locks
from shopwright.planners.disassembly import PLANNER
from shopwright.planners.disassembly.problem import referred_rows
from tests.planners.disassembly.problems import case, model_of, printer


def test_a_plan_keeps_its_rows_cost_and_sums_in_the_model():
    data, reference = case("published")
    model, plan = model_of(data), reference["plan"]
    formulation = PLANNER.formulate(model, Locks(), {})
    values, matrix = formulation.values_of(plan), formulation.milp.matrix()
    assert matrix.admits(values) and matrix.objective(values) == reference["objective"]
    tables = formulation.to_plan(values) | PLANNER.derived(model, plan)
    for table in PLANNER.summed:
        in_second = sum(
            values[part.variables] @ (part.cells["period"] == 2) for part in formulation.terms(table.name)
        )
        assert in_second == sum(row["quantity"] for row in tables.get(table.name, []) if row["period"] == 2)
    assert len(np.unique(formulation.milp.groups())) > 2


@pytest.mark.parametrize("partial", [True, False])
def test_a_mode_refers_to_the_rows_that_it_does(partial):
    model = model_of(printer(partial=partial))
    for name, rows in referred_rows(model, "structure").items():
        assert sum(row["cost"] * times for row, times in rows) == model.modes[name].figures.cost
    assert referred_rows(model, "items").keys() == model.items.keys()
