import json
from pathlib import Path

import pytest

from tests.planners.promise.test_quote import PLAN, THREE


@pytest.fixture
def quote(run):
    data = THREE | {"models": [*THREE["models"], {"model": "a=b", "regular_cost": 7}]}
    Path("book.json").write_text(json.dumps(data))
    Path("plan.json").write_text(json.dumps(PLAN))
    return lambda options, code=0: run(f"quote book.json plan.json {options}", code)


@pytest.mark.parametrize(
    "lines", ["--line van=4 --line a=b=2", "--line van=4 a=b=2", "--line van=1 a=b=2 van=3"]
)
def test_json_has_a_quote_for_each_period(quote, lines):
    quotes = json.loads(quote(f"{lines} --json").stdout)["quotes"]
    assert [(each["period"], each["possible"], each["break_even"]) for each in quotes] == [
        (1, False, None),
        (2, True, 174),
        (3, True, 174),
    ]


def test_the_answer_leads_with_the_date_and_the_price(quote):
    assert quote("--line van=4").stdout.startswith("It can be delivered by period 2, and breaks even at 160.")
    assert "cannot be promised by period 3" in quote("--line van=4 --whole").stdout
    assert "by period 3" in quote("--line van=4 --freeze-until 2").stdout


def test_a_line_without_a_quantity_is_bad_input(quote):
    assert "MODEL=QUANTITY" in quote("--line van", code=2).stderr
