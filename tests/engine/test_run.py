import _thread
import threading

import psutil
import pytest

import shopwright
from shopwright.engine import pool
from tests.engine.toy import knapsack, packing
from tests.support import assert_proven, solved


@pytest.fixture
def as_a_user(monkeypatch):
    monkeypatch.delenv("SHOPWRIGHT_STRICT")


def solver_processes():
    return [child for child in psutil.Process().children() if "shopwright.engine.worker" in child.cmdline()]


def test_a_bound_that_meets_the_plan_is_a_proof():
    result = solved(knapsack(), threads=2)
    assert_proven(result, 9)
    assert (result.bound, result.gap) == (9, 0)


def test_a_solver_that_overruns_is_left_behind_and_killed():
    pool.close()
    result = solved(knapsack(), 3, method="deaf")
    assert (result.status, result.objective, result.bound) == ("feasible", 6, 11)
    assert not psutil.wait_procs(solver_processes(), timeout=30)[1]


def test_a_users_gap_ends_the_run_and_is_kept_in_the_result():
    result = solved(knapsack(), 300, method="deaf", gap=0.5)
    assert (result.status, result.tolerance, result.gap) == ("optimal", 0.5, pytest.approx(5 / 11))


def test_ctrl_c_returns_the_best_plan_and_leaves_no_process():
    pressed = []

    def press(progress):
        if progress.objective and not pressed:
            pressed.append(True)
            _thread.interrupt_main()

    result = solved(knapsack(), 300, method="deaf", threads=2, on_progress=press)
    assert (result.interrupted, result.status, result.plan) == (True, "feasible", packing("c"))
    assert not solver_processes()


def test_a_stop_event_ends_the_run_and_progress_carries_the_plan():
    stop, seen = threading.Event(), []

    def watch(progress):
        if progress.bound:
            seen.append((progress.plan, progress.gap))
            stop.set()

    assert solved(knapsack(), 300, method="deaf", on_progress=watch, stop=stop).objective == 6
    assert seen[0] == (packing("c"), pytest.approx(5 / 11))


def test_a_proof_ends_on_the_leads_plan_whoever_was_first():
    result = solved(knapsack(), method="slow_lead", threads=2)
    assert (result.status, result.plan) == ("optimal", packing("ad"))


def test_workers_hear_of_each_others_plans():
    assert solved(knapsack(), method="follower", threads=2).details["heard"] == packing("c")


def test_a_dead_process_is_replaced_from_its_best_plan_and_the_user_is_told():
    result = solved(knapsack(), method="dies_once")
    assert result.plan == result.details["resumed_from"] == packing("c")
    assert "died" in result.notices[0]
    assert not solver_processes()


@pytest.mark.parametrize(
    ("method", "objective", "words"),
    [
        ("out_of_memory", 6, "ran out of memory"),
        ("cheat", 4, "failed its check"),
        ("false_bound", 6, "bound was beaten"),
        ("false_alarm", 6, "although a checked plan exists"),
    ],
)
def test_a_faulty_method_costs_only_its_own_claims(as_a_user, method, objective, words):
    result = solved(knapsack(), method=method)
    assert (result.status, result.objective, result.bound) == ("feasible", objective, None)
    assert words in result.notices[0]


def test_faults_are_raised_for_developers():
    with pytest.raises(RuntimeError, match="failed its check"):
        solved(knapsack(), method="cheat")


def test_no_plan_is_not_called_infeasible():
    result = solved(knapsack(), method="idle")
    assert (result.status, result.plan, result.objective) == ("no_plan", None, None)


def test_infeasible_comes_with_the_planners_explanation():
    result = solved(knapsack(least=3))
    assert result.status == "infeasible"
    assert result.explanation["reasons"] == ["The room is too small."]


def test_compiling_does_not_count_against_the_limit():
    solved(knapsack(), method="idle")
    seen = []
    result = solved(
        knapsack(), 2, method="compiles", on_progress=lambda progress: seen.append(progress.compiling)
    )
    assert result.objective == 9
    assert any(seen)


def test_a_feasible_start_is_never_lost():
    result = solved(knapsack(), method="idle", start=packing("b"))
    assert (result.plan, result.moved) == (packing("b"), [])


def test_locks_that_cannot_hold_are_named_and_no_others():
    start = {"packed": [{"item": name, "locked": name != "d"} for name in "abcd"]}
    reasons = solved(knapsack(room=8), start=start).explanation["reasons"]
    assert reasons[1:4] == ["packed: item b", "packed: item c", "Or keep the locks, and change the data."]


@pytest.mark.parametrize(
    "option",
    [{"time_limit": 0}, {"gap": 2}, {"threads": 0}, {"seed": -1}, {"method": "atuo"}, {"freeze_until": 1}],
)
def test_bad_options_are_bad_input(option):
    with pytest.raises(shopwright.InputError):
        shopwright.solve(knapsack(), **option)
