"""Colours, yesterday's units, the open end and ranked aims."""

import math
import random

import pytest

import shopwright
from shopwright.planners import example_data
from shopwright.planners.sequence import PLANNER
from shopwright.planners.sequence.batches import fewest_changes, greedy_colours, within_runs
from shopwright.planners.sequence.bound.beam import run_beam
from shopwright.planners.sequence.bound.mix import Mix
from shopwright.planners.sequence.bound.recurrence import Recurrence
from shopwright.planners.sequence.bound.split import Split
from shopwright.planners.sequence.bound.tighten import tighten
from shopwright.planners.sequence.clock import Clock
from shopwright.planners.sequence.first import counting_bound, level_sequence
from shopwright.planners.sequence.generate import generate
from shopwright.planners.sequence.line import prepare
from shopwright.planners.sequence.search.annealer import Annealer
from tests.planners.sequence.brute import (
    in_process,
    optimum,
    painted_problem,
    plan_of,
    price,
    random_locks,
    units_of,
)
from tests.support import assert_proven, broken_rules, cured, exported_optimum, solved, with_settings


def cars(demand, previous="", **settings):
    """A model is a letter: R and r are red, G and g green. Capitals have a sunroof, at most 1 in 2."""
    models = dict.fromkeys(demand + previous)
    return {
        "settings": {"problem": "sequence", "cycle_time": 1} | settings,
        "demand": [{"model": _name(each), "quantity": demand.count(each)} for each in dict.fromkeys(demand)],
        "previous": [{"position": at, "model": _name(each)} for at, each in enumerate(previous, 1)],
        "colours": [{"model": _name(each), "colour": each.lower()} for each in models],
        "options": [{"model": _name(each), "option": "Sunroof"} for each in models if each.isupper()],
        "rules": [{"option": "Sunroof", "at_most": 1, "window": 2}],
    }


def _name(letter):
    return letter + "+" * letter.isupper()


def launches_of(letters):
    return plan_of([(_name(letter), None) for letter in letters])


def letters_of(result):
    return "".join(row["model"][0] for row in result.plan["sequence"])


@pytest.mark.parametrize("seed", range(60))
def test_solve_and_check_agree_with_brute_force(seed):
    data = painted_problem(seed)
    units = random.Random(seed).sample(units_of(data), len(units_of(data)))
    verdict = shopwright.check(data, plan_of(units))
    assert (verdict.objective if verdict.feasible else math.inf) == pytest.approx(
        price(data, units), abs=1e-7
    )
    locks = random_locks(data, seed)
    problem, search = in_process(data, locks)
    PLANNER.methods["auto"].run(problem, search)
    if math.isinf(best := optimum(data, locks)):
        assert search.is_infeasible
        (change,) = PLANNER.explain(problem, search).changes
        assert optimum(with_settings(data, max_colour_run=change.value), locks) < math.inf
        assert optimum(with_settings(data, max_colour_run=change.value - 1), locks) == math.inf
    else:
        assert [search.verdict.objective, search.best_bound] == pytest.approx([best] * 2, abs=1e-4, rel=1e-10)


@pytest.mark.parametrize("seed", range(100, 130))
def test_no_bound_passes_the_optimum_and_a_beam_alone_finds_it(seed):
    data = painted_problem(seed)
    problem, search = in_process(data, random_locks(data, seed))
    launches, clock, best = prepare(problem, search.locks), Clock(search), optimum(data, search.locks)
    timed = Mix(launches, launches.line, clock, timed=True).develop(20)
    relaxations = Split(launches, timed, clock), Recurrence(launches)
    bounds = [relaxation.ascent.advance().value for relaxation in relaxations for _ in range(10)]
    tighten(launches, search, clock)
    assert launches.rounded_up(max(*bounds, counting_bound(launches), search.best_bound)) <= best + 1e-6
    run_beam(launches, Mix(launches, launches.line, clock).develop(10), 10_000, search, clock)
    assert (search.best_value if search.plan else math.inf) == pytest.approx(best, abs=1e-6, rel=1e-12)


@pytest.mark.parametrize("seed", range(40))
def test_annealing_keeps_track_of_the_true_cost_and_of_runs(seed):
    data = painted_problem(seed, units=20 + 4 * seed)
    if seed % 2:
        data |= {"stations": [], "times": [], "orders": []}
    problem, search = in_process(data, random_locks(data, seed) if seed % 4 == 0 else None)
    launches = prepare(problem, search.locks)
    if (first := within_runs(launches, level_sequence(launches), search)) is not None:
        cost = Annealer(launches, search).cool(first, 20_000)
        assert cost == pytest.approx(search.verdict.objective, rel=1e-7, abs=0.01)


@pytest.mark.parametrize("seed", range(200, 215))
def test_the_exported_model_has_the_same_optimum(seed, tmp_path):
    data = painted_problem(seed)
    if (best := optimum(data)) < math.inf:
        assert exported_optimum(data, tmp_path) == pytest.approx(best, rel=1e-9, abs=1e-5)


@pytest.mark.parametrize("seed", range(30))
def test_counting_gives_the_fewest_changes_and_batches_reach_them(seed):
    draw = random.Random(seed)
    demand, previous = ("".join(draw.choices("rrrgb", k=count)) for count in (draw.randint(2, 40), seed % 4))
    problem, search = in_process(
        cars(demand, previous, colour_change_cost=1, max_colour_run=draw.randint(1, 4))
    )
    launches = prepare(problem, search.locks)
    level = level_sequence(launches)
    if within_runs(launches, level, search) is not None and len(launches.line.paint.longest):
        search.offer(launches.to_plan(greedy_colours(launches, level, in_batches=True)))
        assert search.best_value == fewest_changes(launches)


@pytest.mark.parametrize(
    ("data", "best"),
    [
        (cars("RRg"), {"RgR"}),
        (cars("RRg", colour_change_cost=5), {"RRg", "gRR"}),
        (cars("RRg", "g", colour_change_cost=5), {"gRR"}),
        (cars("RRg", colour_change_cost=5, max_colour_run=1), {"RgR"}),
        (cars("rrg", "r", colour_change_cost=5), {"rrg"}),
        (cars("rrg", "rrr", colour_change_cost=5, max_colour_run=2), {"grr"}),
        (cars("Rr", "G"), {"rR"}),
    ],
)
def test_each_rule_changes_the_sequence(data, best):
    assert letters_of(solved(data)) in best


def test_an_open_end_counts_the_windows_that_tomorrow_will_complete():
    data = cars("RRr", "r") | {"rules": [{"option": "Sunroof", "at_most": 1, "window": 4}]}
    prices = [
        shopwright.check(with_settings(data, open_end=end), launches_of("rRR")).objective
        for end in (False, True)
    ]
    assert prices == [1, 3]
    assert letters_of(solved(data)) in {"RrR", "rRR"}
    assert_proven(solved(with_settings(data, open_end=True)), 2)


def test_a_run_too_long_is_rejected_and_yesterdays_alone_is_not():
    data = cars("rrg", "rrr", max_colour_run=2)
    assert broken_rules(data, launches_of("rgr")) == {"max_colour_run"}
    assert broken_rules(data, launches_of("grr")) == set()


def test_too_few_other_colours_are_explained():
    result = solved(cars("rrrrrrg", "r", max_colour_run=2))
    assert "cannot part 6 in r" in result.explanation["reasons"][0]
    assert cured(result)["settings"]["max_colour_run"] == 4


def test_locks_that_only_an_exact_model_can_fill_around():
    start = {"sequence": [{"position": 4, "model": "r", "locked": True}]}
    assert letters_of(solved(cars("rrgg", max_colour_run=1), start=start)) == "grgr"
    result = solved(cars("rrrgg", max_colour_run=1), start=start)
    assert solved(cured(result), start=start).status == "optimal"


def test_the_least_of_three_aims_counts_beside_millions():
    data = cars("RRRRRRRRGGGggrr", colour_change_cost=1000)
    data["rules"] = [
        {"option": "Sunroof", "at_most": 0, "window": 1, "cost": 1_000_000},
        {"option": "Sunroof", "at_most": 2, "window": 3, "cost": 1},
    ]
    result = solved(data)
    assert (result.status, result.objective, result.bound) == ("optimal", 11_001_002, 11_001_002)


@pytest.mark.parametrize("method", ["lagrangian", "lagrangian-offsets"])
def test_the_lagrangian_methods_keep_the_runs(method):
    data = generate(2, units=20, stations=2, rules=2, colours=3, previous=4)
    data["settings"] |= {"max_colour_run": 2, "lagrangian_steps": 5}
    assert shopwright.check(data, solved(data, method=method)).feasible


def test_the_example_is_described_and_drawn_by_colour():
    result = solved(example_data("sequence", "paint-shop"), gap=0.01)
    first = result.plan["batches"][0]
    assert result.costs["colour"] == 1000 * sum(row["change"] for row in result.plan["batches"])
    assert (first["colour"], first["run"] - first["units"]) == (result.plan["sequence"][0]["colour"], 3)
    assert "Colour batches" in [
        chart.title for chart in PLANNER.charts(result.problem._model, result.plan, {})
    ]
