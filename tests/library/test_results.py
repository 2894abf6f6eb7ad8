import json

import pandas
import polars
import pytest

import shopwright
from shopwright._library.result import restore
from tests.problems import just_in_time_plan, printers, pumps
from tests.support import solved, with_settings


@pytest.mark.parametrize("frame", [pandas.DataFrame, polars.DataFrame])
def test_tables_may_be_data_frames(frame):
    data = {name: rows if name == "settings" else frame(rows) for name, rows in printers().items()}
    assert solved(data).objective == 255


def test_a_saved_result_comes_back_whole():
    result = solved(pumps())
    saved = json.loads(json.dumps(result.to_dict()))
    assert restore(result.problem, saved).to_dict() == saved


def test_the_input_is_never_overwritten(tmp_path):
    shopwright.read(printers()).write(tmp_path / "plant.xlsx")
    with pytest.raises(shopwright.InputError):
        solved(tmp_path / "plant.xlsx").write(tmp_path / "plant.xlsx")
    assert shopwright.read(tmp_path / "plant.xlsx").kind == "disassembly"


def test_with_a_calendar_plans_show_dates_and_freeze_by_them():
    data = with_settings(printers(), start_date="2027-03-01", time_unit="week")
    result = solved(data, start=just_in_time_plan(), freeze_until="2027-03-08")
    assert [row["period_date"] for row in result.plan["runs"]] == ["2027-03-01", "2027-03-08"]


def test_a_locked_row_stays_and_stays_marked():
    start = just_in_time_plan()
    start["runs"][1]["locked"] = "yes"
    result = solved(printers(), start=start)
    assert (result.objective, [row["locked"] for row in result.plan["runs"]]) == (280, [False, True])


def test_a_start_that_no_longer_fits_is_told():
    result = solved(printers(), start=just_in_time_plan() | {"purchases": []})
    assert result.objective == 255
    assert "does not fit" in result.notices[0]


def test_a_freeze_that_cannot_hold_says_how_far_it_can():
    data = printers()
    data["demand"][1]["quantity"] = 6
    reasons = solved(data, start=just_in_time_plan(), freeze_until=3).explanation["reasons"]
    assert "Freeze only until 2" in reasons[1]


@pytest.mark.parametrize(
    ("wish", "count"),
    [(1, 3), ("3", 1), ("cost", 1), ("reliability", 3), ("reliability,cost<=10", 2), ("Weight=4", 2)],
)
def test_any_point_of_a_front_can_be_picked(wish, count):
    picked = solved(pumps()).pick(wish)
    assert (picked.plan["design"][0]["count"], picked.figures["cost"]) == (count, 5 * count)


@pytest.mark.parametrize(
    ("wish", "words"), [(4, "points 1 to 3"), ("cost<5", "nearest is 5"), ("wieght", "Did you mean weight")]
)
def test_a_pick_that_no_point_meets_is_explained(wish, words):
    with pytest.raises(shopwright.InputError, match=words):
        solved(pumps()).pick(wish)


def test_every_public_name_loads():
    assert all(callable(getattr(shopwright, name)) for name in shopwright.__all__)
