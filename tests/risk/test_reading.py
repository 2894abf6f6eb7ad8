"""The table of uncertainty, and what can be wrong with it."""

import pytest

import shopwright
from shopwright.engine.choice import choose
from tests.risk.cases import AT_ONCE, HALF_TO_HALF_MORE, failing, lognormal, one_job
from tests.support import faults_of, solved


@pytest.mark.parametrize(
    ("low", "high", "factors", "is_doubtful"),
    [
        (0.8, 1.5, (0.8, 1.5), False),
        ("0,8", "x1,5", (0.8, 1.5), False),
        ("-20%", "+50%", (0.8, 1.5), False),
        ("-20%", "150%", (0.8, 2.5), False),
        ("-20%", 1.5, (0.8, 1.5), False),
        (0.8, "+50%", (0.8, 1.5), False),
        ("0%", "50%", (1, 1.5), False),
        (-0.2, 0.5, (0.8, 1.5), False),  # as a workbook holds percentages
        (-0.2, 1.5, (0.8, 2.5), True),
        ("80%", "120%", (0.8, 1.2), True),
        (0, 0.5, (0, 0.5), True),
    ],
)
def test_factors_and_percentages(low, high, factors, is_doubtful, tmp_path):
    shopwright.read(one_job({"distribution": "uniform", "low": low, "high": high})).write(tmp_path / "a.xlsx")
    problem = shopwright.read(tmp_path / "a.xlsx")
    assert problem._uncertain[0].distribution[1:3] == pytest.approx(factors)
    assert bool(problem.notices) == is_doubtful


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        (lognormal("jobs.due"), "what", "jobs.due cannot be uncertain"),
        (lognormal("jobs.duraton"), "what", "Did you mean duration?"),
        (lognormal("jobs[job=J9].duration"), "what", "No row has the job J9"),
        (lognormal("operations.duration"), "what", "operations has no rows"),
        (lognormal("duration"), "what", "Write TABLE.COLUMN"),
        (lognormal("jobs.duration", None), "spread", "Fill this in"),
        (lognormal("jobs.duration", -1), "spread", "negative"),
        (lognormal("jobs.duration", 30), "spread", "write 30%"),
        (lognormal("jobs.duration", low=0.5), "low", "Leave this blank"),
        ({"distribution": "normal"}, "distribution", "not a choice"),
        ({"low": "soon"}, "low", "no factor"),
        ({"low": "-120%"}, "low", "more than all"),
        ({"low": 2}, "high", "from 2 to 1.5"),
        ({"distribution": "triangular", "low": 1.1}, "low", "likeliest at 1"),
    ],
)
def test_a_bad_row_is_located(row, column, words):
    data = one_job()
    data["uncertainty"].append(row if "what" in row else {"what": "jobs.duration"} | HALF_TO_HALF_MORE | row)
    (fault,) = faults_of(data)
    assert (fault.sheet, fault.row, fault.column) == ("uncertainty", 2, column)
    assert words in fault.message


def test_breakdowns_need_both_means():
    (fault,) = faults_of(failing(one_job(), mttr=None))
    assert (fault.sheet, fault.row, fault.column) == ("machines", 1, "mttr")


def test_a_plain_solve_ignores_uncertainty_and_says_so():
    result = solved(failing(one_job()))
    assert (result.status, result.objective) == ("optimal", 0)
    assert any("ignores the table uncertainty, mtbf and mttr" in notice for notice in result.notices)
    assert "simulation" not in result.to_dict()


def test_uncertainty_keeps_the_tuned_methods_in_use():
    helicopters = shopwright.example("overhaul", "helicopters").to_dict()
    shops = [{"shop": helicopters["tasks"][0]["shop"], "mtbf": 50, "mttr": 2}]
    for data in (one_job(), helicopters | {"shops": shops, "uncertainty": [lognormal("tasks.duration")]}):
        problem = shopwright.read(data)
        assert choose(problem._planner, "auto", problem._tables) is not problem._planner.general


def test_what_cannot_be_simulated_is_refused():
    with pytest.raises(shopwright.InputError, match="breaks a rule: J1 starts at 0, before its release"):
        shopwright.simulate(one_job(release=5), AT_ONCE)
    with pytest.raises(shopwright.InputError, match="redundancy plan cannot be simulated"):
        shopwright.simulate(shopwright.example("redundancy"), {})
    with pytest.raises(shopwright.InputError, match="number of runs is 0"):
        shopwright.simulate(one_job(), AT_ONCE, 0)
