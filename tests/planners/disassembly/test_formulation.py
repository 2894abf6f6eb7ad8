import numpy as np
import pytest

from shopwright.engine.locks import Locks
from shopwright.planners.disassembly import PLANNER
from tests.planners.disassembly.problems import case, model_of, printer, rows
from tests.support import broken_rules, solved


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
def test_a_limit_counts_the_users_own_columns_for_derived_modes_and_residuals(partial):
    data = printer(partial=partial)
    data["structure"] = [row | {"energy": 10 * row["cost"]} for row in data["structure"]]
    data["items"] = [row | {"volume": row["holding_cost"]} for row in data["items"]]
    data["limits"] = [
        {"limit": "energy", "table": "runs", "times": "structure.energy", "at_most": 1e6},
        {"limit": "cost", "table": "runs", "times": "modes.cost", "at_most": 1e6},
        {"limit": "space", "table": "stock", "times": "items.volume", "at_most": 1e6},
    ]
    result = solved(data)
    costs = result.costs
    assert [row["used"] for row in result.plan["limit_use"]] == [
        10 * costs["run"],
        costs["run"],
        costs["holding"],
    ]


def test_another_spelling_does_not_escape_a_limit():
    data = printer() | {
        "limits": [{"limit": "few", "table": "purchases", "where": "item=printer", "at_most": 3}]
    }
    assert "limit" in broken_rules(data, {"purchases": rows("item", ("PRINTER", 1, 4))})
