import itertools

import pytest

import shopwright
from shopwright.engine.locks import Locks
from shopwright.engine.search import Job, Search
from shopwright.planners.disassembly.risk.robust import search as robust_search
from shopwright.risk.draws import CHOOSING, Draws
from shopwright.risk.execution import Trial
from shopwright.risk.judging import judging_by_mean
from shopwright.risk.uncertainty import Uncertainty
from tests.planners.disassembly.problems import in_money, rows, tiny
from tests.risk.flows import assert_mean, carried_out, uncertain, uniform
from tests.risk.test_disassembly import DEMAND, RETURNS, SHARE, decisions, newsvendor, stripping
from tests.support import solved


def searched(data, start, locks=None):
    """The finished search, and what it takes any plan to cost on average."""
    problem = shopwright.read(data)
    uncertainty = Uncertainty(problem._tables, problem._uncertain)
    trial = Trial(problem._planner, Draws(uncertainty, 0, 400, stream=CHOOSING))
    judge = judging_by_mean(trial)
    search = Search(Job(judge, problem._model, 60, start=start, locks=locks or Locks()))
    robust_search(trial, problem._model, search)
    return search, lambda plan: judge.check(problem._model, plan)


def stripped(plan):
    return sum(row["quantity"] for row in plan["runs"])


@pytest.mark.parametrize("unit", [1, 1e-7, 1e9])
def test_the_newsvendor_covers_the_critical_ratio(unit):
    """A motor too many costs 2 and one too few 8, so four draws in five are covered."""
    search, _ = searched(uncertain(in_money(newsvendor(), unit), DEMAND), stripping(100))
    assert stripped(search.plan) == 130


def test_solve_shows_the_price_on_the_estimates_and_the_mean():
    result = solved(uncertain(newsvendor(), DEMAND), robust=True)
    assert (result.status, result.objective, stripped(result.plan)) == ("feasible", 160, 130)
    mean = result.simulation["objective"]
    assert mean["mean"] == pytest.approx(180, abs=4 * mean["error"])


def test_a_reserve_against_bad_batches_is_the_best_of_all():
    search, judge = searched(uncertain(newsvendor(0.5), SHARE), stripping(200))
    assert stripped(search.plan) == min(range(200, 260), key=lambda n: judge(stripping(n)).objective)
    assert stripped(search.plan) == round(200 / 0.85**0.5)  # where one more washer saves what it costs


def test_products_are_bought_against_missing_returns():
    data = uncertain(newsvendor() | {"returns": rows("item", ("washer", 1, 100))}, RETURNS)
    search, _ = searched(data, {"runs": stripping(100)["runs"]})
    assert search.plan["purchases"][0]["quantity"] == pytest.approx(50 - 100 / 9, abs=1)
    assert_mean(carried_out(data, search.plan)[1].times[:, 0] == 1, 8 / 9)


def test_setups_move_to_the_best_of_all_plans():
    data = newsvendor(backorder_cost=30) | {"demand": rows("item", ("motor", 1, 6), ("motor", 2, 6))}
    data["modes"][0]["setup_cost"] = 7
    search, judge = searched(uncertain(data, DEMAND), stripping(12))
    verdicts = (judge(stripping(*each)) for each in itertools.product(range(6, 20), range(12)))
    assert search.verdict.objective == pytest.approx(min(v.objective for v in verdicts if v.feasible))


def test_the_reserve_keeps_limits_and_locks():
    data = uncertain(newsvendor(), DEMAND)
    capped = data | {"limits": [{"limit": "Shelf", "table": "stock", "at_most": 12}]}
    assert stripped(searched(capped, stripping(100))[0].plan) == 112
    locks = Locks({"purchases": stripping(105)["purchases"]})
    assert stripped(searched(data, stripping(105), locks)[0].plan) == 105


@pytest.mark.parametrize("seed", range(2))
def test_under_every_rule_the_plan_is_valid_and_no_worse(seed):
    data = tiny(seed, "lead_times", "good_shares", "centres", "returns", "shortages")
    data["items"] = [item | {"lost_sale_cost": 200} for item in data["items"]]
    plain = decisions(solved(data))
    search, judge = searched(uncertain(data, uniform("demand.quantity", 1, 3), SHARE, RETURNS), plain)
    assert shopwright.check(data, search.plan).feasible
    assert search.verdict.objective <= judge(plain).objective
