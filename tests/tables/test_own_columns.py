import pytest

import shopwright
from shopwright.tables.carrying import with_own_cells

SHOP = {
    "settings": {"problem": "jit", "start_date": "2027-03-01", "time_unit": "hour"},
    "jobs": [
        {"job": "A", "product": "gate", "quantity": 1, "due": 9, "tardiness_cost": 2},
        {"job": "B", "product": "gate", "quantity": 2, "due": 5, "tardiness_cost": 3},
    ],
    "machines": [{"machine": "Saw"}, {"machine": "Oven", "group": "Ovens"}],
    "routings": [
        {"product": "gate", "step": 1, "machine": "Saw", "unit_time": 1},
        {"product": "gate", "step": 2, "machine": "Ovens", "unit_time": 2},
    ],
}


def widened(data, table, **columns):
    rows = [row | {name: cells[at] for name, cells in columns.items()} for at, row in enumerate(data[table])]
    return data | {table: rows}


def solved(data, **options):
    return shopwright.solve(data, 30, threads=1, **options)


def test_they_are_kept_in_every_written_form_and_the_user_is_told(tmp_path):
    problem = shopwright.read(widened(SHOP, "jobs", Customer=["=Acme", None], ref=["007", "12"]))
    assert 'ignored in planning: "Customer" and "ref"' in problem.notices[0]
    assert [(row.get("Customer"), row["ref"]) for row in problem.to_dict()["jobs"]] == [
        ("=Acme", "007"),
        (None, "12"),
    ]
    for name in ("p.xlsx", "p.json", "folder"):
        problem.write(tmp_path / name)
        assert shopwright.read(tmp_path / name).to_dict()["jobs"] == problem.to_dict()["jobs"]


def test_they_reach_the_plan_without_changing_it_and_its_workbook_reads_back(tmp_path):
    data = widened(SHOP, "jobs", customer=["Acme", "Total"], locked=["key", "bolt"], note=["rush", None])
    data = widened(data, "jobs", **{"Start (planned)": ["soon", "later"]})
    data = widened(widened(data, "machines", note=["hall 1", "hall 2"]), "routings", text=["Cut", "Bake"])
    result = solved(data)
    assert result.objective == solved(SHOP).objective
    for table in ("schedule", "dispatch"):
        row = next(row for row in result.plan[table] if (row["job"], row["machine"]) == ("A", "Oven"))
        own = [row[name] for name in ("customer", "note", "machines.note", "text", "jobs.locked")]
        assert own == ["Acme", "rush", "hall 2", "Bake", "key"]
    result.write(tmp_path / "plan.xlsx")
    assert shopwright.check(data, tmp_path / "plan.xlsx").objective == result.objective
    assert solved(data, start=tmp_path / "plan.xlsx").moved == []


def test_a_misspelt_column_is_still_refused():
    with pytest.raises(shopwright.InputError, match="Did you mean earliness_cost"):
        shopwright.read(widened(SHOP, "jobs", earliness_cots=[1, 2]))


def test_a_column_that_counts_only_with_another_table_is_kept():
    jobs = [{"job": "A", "duration": 1, "due": 2, "tardiness_cost": 1, "product": "gate"}]
    assert (
        shopwright.read({"settings": {"problem": "jit"}, "jobs": jobs}).to_dict()["jobs"][0]["product"]
        == "gate"
    )


def test_they_follow_their_rows_through_a_grid_and_the_past():
    data = {
        "settings": {"problem": "disassembly", "start_date": "2027-03-01", "time_unit": "week"},
        "items": [{"item": "Drum", "purchase_cost": 1, "shelf": "A4"}],
        "modes": [],
        "demand": [["item", "buyer", "2027-02-22", "2027-03-01", "Total"], ["Drum", "Acme", 2, 3, 5]],
    }
    problem = shopwright.read(data)
    assert problem.to_dict()["demand"] == [{"item": "Drum", "period": 1, "quantity": 5, "buyer": "Acme"}]
    bought = {"item": "Drum", "period": 1, "quantity": 5}
    assert with_own_cells(problem._tables, {"purchases": [bought]}) == {
        "purchases": [bought | {"shelf": "A4"}]
    }


@pytest.mark.parametrize(
    "kind", ["disassembly", "overhaul", "promise", "sequence", "cells", "jit", "redundancy"]
)
def test_every_table_of_every_planner_keeps_them(kind):
    data = shopwright.example(kind).to_dict()
    for table in set(data) - {"settings"}:
        data = widened(data, table, remark=[f"r{at}" for at in range(len(data[table]))])
    assert shopwright.read(data).to_dict() == data
