import pytest

import shopwright
from tests.planners.sequence.test_check import LINE
from tests.support import faults_of


@pytest.mark.parametrize(
    ("tables", "place", "words"),
    [
        (
            {"demand": [{"model": "Haevy", "quantity": 1}], "options": []},
            ("demand", 1, "model"),
            "mean Heavy",
        ),
        (
            {"demand": [{"model": "Heavy", "quantity": 1, "order": "X"}]},
            ("demand", 1, "order"),
            "not in orders",
        ),
        ({"demand": [{"model": "Heavy", "quantity": 10**9}]}, ("demand", 1, "quantity"), "200,000"),
        (
            {"orders": [{"order": "O", "earliest": 9, "latest": 2}]},
            ("orders", 1, "latest"),
            "before its earliest",
        ),
        ({"rules": [{"option": "Roof", "at_most": 1, "window": 5000}]}, ("rules", 1, "window"), "1,000"),
    ],
)
def test_faults_are_located(tables, place, words):
    (fault,) = faults_of(LINE | tables)
    assert (fault.sheet, fault.row, fault.column) == place
    assert words in fault.message


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"stations": [{"station": "S", "length": 6}]}, "Heavy takes 7 at S"),
        ({"stations": [{"station": "S", "length": 4}]}, "less than a cycle"),
        ({"stations": [*LINE["stations"], {"station": "T", "length": 8}]}, "no time at T"),
        ({"options": []}, "no model has Roof"),
        ({"rules": []}, "no rule spaces out Roof"),
        ({"rules": [{"option": "Roof", "at_most": 5, "window": 2}]}, "swapped"),
        ({"orders": [{"order": "O"}, {"order": "Spare"}]}, "belongs to Spare"),
    ],
)
def test_suspicious_data_gets_a_notice(tables, words):
    assert any(words in str(notice) for notice in shopwright.read(LINE | tables).notices)


def test_a_slip_in_one_row_of_times_is_not_taken_for_another_model():
    data = shopwright.example("sequence").to_dict()
    data["times"][0]["model"] += "."
    (fault,) = faults_of(data)
    assert (fault.sheet, fault.row, fault.column) == ("times", 1, "model")
    assert "Did you mean City," in fault.message


def test_orders_need_no_table_and_names_no_matching_case():
    data = LINE | {"orders": [], "times": [row | {"model": row["model"].upper()} for row in LINE["times"]]}
    assert not shopwright.read(data).notices
