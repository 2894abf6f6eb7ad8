import random

import pytest

import shopwright
from shopwright.planners.disassembly.model import Figures
from tests.planners.disassembly.problems import case, model_of, of_structure, printer, rows
from tests.support import assert_proven, faults_of, solved, with_settings

SHARED = {"1": "345", "2": "456", "3": "789", "4": ["8", "9", "10"], "5": ["10", "11"], "6": ["11", "12"]}


def size(data):
    model = model_of(data)
    return len(model.items), len(model.modes)


def test_one_parent_with_three_children_gives_7_items_and_6_modes():
    children = [{"child": name, "quantity": count} for name, count in zip("234", (2, 1, 3), strict=True)]
    assert size(of_structure({"1": children})) == (7, 6)


def test_parents_share_the_residuals_that_are_alike():
    model = model_of(of_structure(SHARED))
    assert (len(model.items), len(model.modes)) == (22, 24)
    assert model.items["4 + 5"].residual_of == ("1", "2")


@pytest.mark.parametrize(
    "difference",
    [{"quantity": 2}, {"cost": 1}, {"time": 1}, {"setup_cost": 1}, {"setup_time": 1}, {"after": "5"}],
)
def test_residuals_that_differ_in_one_figure_stay_apart(difference):
    model = model_of(of_structure({"1": "345", "2": [{"child": "4"} | difference, "5", "6"]}))
    assert {"1 without 3", "2 without 6"} <= set(model.items)


def test_names_read_well_and_do_not_depend_on_the_order_of_rows():
    data = printer()
    names = set(model_of(data).modes)
    assert {"take drum off printer", "split printer without drum"} <= names
    random.Random(1).shuffle(data["structure"])
    data["items"].reverse()
    assert set(model_of(data).modes) == names


def test_derived_names_survive_a_workbook(tmp_path):
    data = printer(residual_disposal_cost=0)
    result = solved(data)
    assert any("without" in row["item"] for row in result.plan["disposals"])
    result.write(tmp_path / "plan.xlsx")
    verdict = shopwright.check(data, tmp_path / "plan.xlsx")
    assert verdict.feasible and verdict.objective == result.objective


def test_a_residual_never_takes_the_name_of_a_child():
    model = model_of(of_structure({"p": ["a", "b", "p without a"]}))
    assert model.modes["take a off p"].yields == {"a": 1, "p without a #2": 1}


def test_two_children_split_both_ways_only_if_neither_way_wins():
    cheap, quick = {"child": "a", "cost": 1, "time": 9}, {"child": "b", "cost": 9, "time": 1}
    assert list(model_of(of_structure({"p": [cheap, quick]})).modes) == ["take a off p", "take b off p"]
    (mode,) = model_of(of_structure({"p": [cheap, quick | {"time": 9}]})).modes.values()
    assert (mode.name, mode.yields, mode.figures.cost) == ("split p", {"a": 1, "b": 1}, 1)


def test_an_only_child_comes_off_at_its_own_cost():
    for partial in (True, False):
        (mode,) = model_of(of_structure({"p": [{"child": "a", "cost": 7}]}, partial=partial)).modes.values()
        assert mode.figures.cost == 7


def test_complete_disassembly_leaves_the_dearest_child_that_may_come_last():
    data = printer(partial=False)
    data["structure"][1] |= {"setup_cost": 8, "setup_time": 2}
    assert model_of(data).modes["take printer apart"].figures == Figures(6, 8, 8, 2)
    data["structure"][0]["after"] = "roller"
    assert model_of(data).modes["take printer apart"].figures == Figures(8, 9, 5, 0)


def test_ten_children_work_and_more_do_when_ordered():
    assert size(of_structure({"p": "abcdefghij"})) == (11 + 1012, 10 * 2**9 - 10 - 45)
    chain = [{"child": f"c{place}"} | ({"after": f"c{place - 1}"} if place else {}) for place in range(40)]
    assert size(of_structure({"p": chain})) == (41 + 38, 39)


def test_too_many_residuals_are_refused_with_the_parent_and_the_cure():
    data = of_structure({"truck": [f"c{place}" for place in range(30)]})
    (fault,) = faults_of(data)
    assert "truck" in fault.message and "`after`" in fault.message and fault.sheet == "structure"
    assert size(with_settings(data, partial=False)) == (31, 1)


def test_a_residual_with_a_row_in_items_has_that_rows_figures():
    data = printer()
    data["items"].append({"item": "Printer without drum", "initial_stock": 5})
    data["demand"] = rows("item", ("fuser", 1, 5))
    result = solved(data)
    assert result.costs["purchase"] == 0
    assert not result.problem.notices


def test_given_modes_without_partial_are_the_published_complete_case():
    data = with_settings(case("published")[0], partial=False)
    assert len(model_of(data).modes) == 6
    assert_proven(solved(data), 12_917)


def test_given_modes_with_different_outcomes_are_no_partial_disassembly():
    data = case("published-complete")[0]
    data["modes"].append({"mode": "shred", "input": "1"})
    data["yields"].append({"mode": "shred", "item": "12", "quantity": 1})
    assert model_of(with_settings(data, partial=False)).modes == model_of(data).modes
