import random
from collections import Counter

import pytest

from tests.planners.sequence.brute import painted_problem, plan_of, small_problem, units_of
from tests.risk.flows import (
    assert_as_checked,
    assert_mean,
    assert_same_in_any_block,
    carried_out,
    uncertain,
    uniform,
)


def line(units, length=10, **settings):
    data = {
        "settings": {"problem": "sequence", "cycle_time": 10, "utility_cost": 1, "idle_cost": 0, **settings},
        "stations": [{"station": "Trim", "length": length}],
        "times": [{"model": "A", "station": "Trim", "time": 10}],
        "demand": [{"model": "A", "quantity": units}],
    }
    return data, plan_of(units_of(data))


def shuffled(data, seed):
    units = units_of(data)
    return random.Random(seed).sample(units, len(units))


@pytest.mark.parametrize("seed", range(25))
def test_with_nothing_uncertain_every_run_costs_what_check_says(seed):
    data = painted_problem(seed)
    data["settings"].pop("max_colour_run", None)
    assert_as_checked(data, plan_of(shuffled(data, seed)))


def test_each_unit_has_its_own_time():
    data, plan = line(120)
    _, runs, _ = carried_out(uncertain(data, uniform("times.time")), plan)
    assert_mean(runs.objective, 120 * 1.25)
    assert runs.objective.var() == pytest.approx(120 * (25 / 6 - 1.25**2), rel=0.1)


def test_together_one_draw_serves_all_units():
    data, plan = line(20)
    _, runs, _ = carried_out(uncertain(data, uniform("times.time", together=True)), plan)
    assert_mean(runs.objective == 0, 0.5)
    assert_mean(runs.objective, 20 * 1.25)


def test_an_operator_is_not_idle_after_the_last_unit():
    data, plan = line(3, utility_cost=0, idle_cost=2)
    assert_mean(carried_out(uncertain(data, uniform("times.time")), plan)[1].objective, 2 * 2 * 1.25)


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_following_each_operator(seed):
    data = small_problem(seed, 60)
    if not data.get("times"):
        data = line(60, length=14, return_to_start=True, idle_cost=1)[0]
    units = shuffled(data, seed)
    _, runs, draws = carried_out(uncertain(data, uniform("times.time")), plan_of(units), 2)
    tables = draws.uncertainty.tables
    settings, utility, idle = tables.settings, 0, 0
    rows = {(row["model"], row["station"]): index for index, row in enumerate(tables["times"])}
    for station in tables["stations"]:
        free, seen = 0, Counter()
        for place, (model, _) in enumerate(units):
            enters, row = place * settings["cycle_time"], rows.get((model, station["station"]))
            idle += max(enters - free, 0)
            end = max(enters, free)
            if row is not None:
                end += (
                    tables["times"][row]["time"] * draws.factors("times", "time", [row], [seen[model]])[1, 0]
                )
            seen[model] += 1
            free = min(end, enters + station["length"] / settings["conveyor_speed"])
            utility += end - free
        utility += max(free - len(units) * settings["cycle_time"], 0) * settings["return_to_start"]
    assert runs.costs["utility"][1] == pytest.approx(utility * settings["utility_cost"])
    assert runs.costs["idle"][1] == pytest.approx(idle * settings["idle_cost"])


def test_orders_leave_when_planned():
    data, _ = line(2)
    data["demand"] = [{"model": "A", "quantity": 1, "order": name} for name in ("first", "second")]
    data["orders"] = [{"order": "first", "latest": 10}, {"order": "second", "latest": 15}]
    execution, runs, _ = carried_out(uncertain(data, uniform("times.time")), plan_of(units_of(data)), 5)
    assert execution.promises == [("first", 10, 10), ("second", 15, 20)]
    assert runs.times.tolist() == [[10, 20]] * 5


def test_runs_do_not_depend_on_their_block():
    data, plan = line(70, length=13)
    assert_same_in_any_block(uncertain(data, uniform("times.time")), plan)
