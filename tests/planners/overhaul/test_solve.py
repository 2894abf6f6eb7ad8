import itertools
import json
import math
import random
from pathlib import Path

import numpy as np
import pytest

import shopwright
from shopwright.engine.kernels import random_state
from shopwright.engine.search import Job, Search
from shopwright.planners import example_data
from shopwright.planners.overhaul import PLANNER
from shopwright.planners.overhaul.bound.lagrangian import lagrangian_bound
from shopwright.planners.overhaul.bound.proof import by_milp, by_states
from shopwright.planners.overhaul.bound.relaxation import relax
from shopwright.planners.overhaul.bound.split import split_bound, split_of
from shopwright.planners.overhaul.floor import floor_of
from shopwright.planners.overhaul.generate import generate
from shopwright.planners.overhaul.schema import POLICIES
from shopwright.planners.overhaul.search.annealer import Annealer
from shopwright.planners.overhaul.search.crossover import evolve
from shopwright.planners.overhaul.search.ordering import spliced
from shopwright.planners.overhaul.search.permutation import anneal_permutation, permutation_of
from shopwright.planners.overhaul.search.ranking import BEST, CURRENT, TEMPERATURE
from tests.planners.overhaul.problems import brute_force, rows, tiny
from tests.support import assert_proven, exported_optimum, solved, with_settings

CASES = Path(__file__).parent / "cases"
HELICOPTERS = example_data("overhaul", "helicopters")
UNLIMITED = with_settings(HELICOPTERS, supplier_limited=False)
PRODUCTS6 = json.loads((CASES / "products6.json").read_text())


def searching(data):
    def fail_on_fault(kind, *content):
        assert kind != "fault", content

    model = shopwright.read(data)._model
    return model, floor_of(model), Search(Job(PLANNER, model, 600), send=fail_on_fault)


@pytest.mark.parametrize(
    ("name", "data", "optimum"),
    [
        ("helicopters-unlimited", UNLIMITED, 24_665.24),
        ("helicopters", HELICOPTERS, 28_081.82),
        ("products6", PRODUCTS6, 12_543.7),
    ],
)
def test_known_cases_are_priced_and_proven(name, data, optimum):
    reference = json.loads((CASES / f"{name}.reference.json").read_text())
    verdict = shopwright.check(data, reference["plan"])
    assert verdict.feasible
    assert verdict.objective == pytest.approx(reference["objective"])
    assert optimum <= reference["objective"]
    assert_proven(solved(data, 120), optimum)


@pytest.mark.parametrize("seed", range(16))
def test_every_policy_agrees_with_brute_force_and_best_is_never_worse(seed):
    costs = {}
    for policy in POLICIES:
        data = tiny(seed, repair=policy)
        optimum, result = brute_force(data), solved(data)
        if math.isinf(optimum):
            assert result.status == "infeasible"
        else:
            assert_proven(result, optimum)
        costs[policy] = math.inf if result.objective is None else result.objective
    assert costs["best"] <= min(costs.values()) + 1e-9


@pytest.mark.parametrize("seed", range(100, 130))
def test_each_bound_and_the_export_hold_on_their_own(seed, tmp_path):
    data = tiny(seed, repair=POLICIES[-(seed % 2)])
    if math.isinf(optimum := brute_force(data)):
        assert solved(data).status == "infeasible"
        return
    _, floor, search = searching(data)
    relaxed = relax(floor)
    split = split_of(floor, relaxed)
    split_bound(split, relaxed, search)
    lagrangian_bound(floor, relaxed, split, search, 0.05)
    assert search.best_bound <= optimum + 1e-6
    assert exported_optimum(data, tmp_path) == pytest.approx(optimum, abs=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_the_two_exact_methods_agree(seed):
    data = with_settings(generate(seed, 3, 2, 3, 3), supplier_limited=seed > 0)
    data["parts"][0]["initial_stock"] = seed
    optima = []
    for prove in (by_states, by_milp):
        model, floor, search = searching(data)
        Annealer(model, floor, search).try_order([2, 1, 0])
        prove(model, floor, relax(floor), search, math.inf)
        assert search.best_bound == pytest.approx(search.verdict.objective)
        optima.append(search.verdict.objective)
    assert optima[0] == pytest.approx(optima[1])


def test_without_parts_the_best_common_order_is_proven():
    draw = random.Random(1)
    durations = [[draw.randint(1, 100) for _ in range(3)] for _ in range(6)]
    data = {
        "settings": {"problem": "overhaul"},
        "products": rows("product weight", *((f"H{at}", 1) for at in range(6))),
        "tasks": rows(
            "product shop duration",
            *((f"H{at}", f"S{shop}", durations[at][shop]) for at in range(6) for shop in range(3)),
        ),
    }
    optimum = min(
        sum(max(map(sum, zip(*order[: last + 1], strict=True))) for last in range(6))
        for order in itertools.permutations(durations)
    )
    assert_proven(solved(data), optimum)


@pytest.mark.parametrize(
    "sizes", [{"products": 40}, {"products": 25, "longest": 100}, {"products": 15, "age": "old"}]
)
def test_larger_problems_get_a_plan_and_a_bound(sizes):
    result = solved(generate(5, **sizes), 0.5)
    assert result.status == "feasible"
    assert 0 < result.bound < result.objective


@pytest.mark.parametrize("seed", range(6))
def test_the_lagrangian_bound_comes_near_the_optimum_and_never_passes_it(seed):
    data = with_settings(generate(seed, 3, 2, 2 + seed, 3), supplier_head_start=seed % 3)
    optimum = solved(data)
    _, floor, search = searching(data)
    relaxed = relax(floor)
    lagrangian_bound(floor, relaxed, split_of(floor, relaxed), search, 60)
    assert optimum.status == "optimal"
    assert 0.85 * optimum.objective < search.best_bound <= optimum.objective + 1e-6


@pytest.mark.parametrize("policy", ["none", "best"])
def test_crossed_plans_keep_every_rule_and_are_never_worse(policy):
    model, floor, search = searching(with_settings(generate(3, products=8), repair=policy))
    annealer = Annealer(model, floor, search)
    members = [annealer.fresh_round(200) for _ in range(3)]
    before = search.verdict.objective
    evolve(annealer, members, 100, np.random.default_rng(0))
    assert search.verdict.objective < before
    assert min(member.value for member in members) == pytest.approx(search.verdict.objective)


def test_a_seed_gives_one_proven_plan():
    assert solved(PRODUCTS6, seed=3).plan == solved(PRODUCTS6, seed=3, threads=2).plan


@pytest.mark.parametrize("products", [[], rows("product weight release", ("A", 2, 3))])
def test_no_tasks(products):
    data = {"settings": {"problem": "overhaul"}, "products": products, "tasks": []}
    assert_proven(solved(data), 6 * len(products))


@pytest.mark.parametrize("seed", range(8))
def test_annealing_a_permutation_finds_the_best_and_keeps_its_true_cost(seed):
    """Some products skip a shop, and one has no work at all."""
    draw = random.Random(seed)
    loads = [[draw.choice([0, 3, 8, 20]) for _ in range(3)] for _ in range(5)] + [[0, 0, 0]]
    weights = [draw.randint(1, 9) for _ in loads]
    data = {
        "settings": {"problem": "overhaul"},
        "products": rows("product weight", *((f"H{at}", weight) for at, weight in enumerate(weights))),
        "tasks": rows(
            "product shop duration",
            *((f"H{at}", f"S{shop}", loads[at][shop]) for at in range(6) for shop in range(3)),
        ),
    }

    def cost(order):
        def done(place):
            busy = [shop for shop in range(3) if loads[order[place]][shop]]
            return max((sum(loads[at][shop] for at in order[: place + 1]) for shop in busy), default=0)

        return sum(weights[at] * done(place) for place, at in enumerate(order))

    floor = searching(data)[1]
    state = permutation_of(floor, floor.needs.must_repair, np.arange(6), random_state(seed))
    state.figures[TEMPERATURE] = 50
    anneal_permutation(state, 5_000, 0.999)
    assert state.figures[CURRENT] == cost(state.order)
    assert state.figures[BEST] == cost(state.best) == min(map(cost, itertools.permutations(range(6))))


def test_splicing_takes_the_better_of_each_stretch():
    floor = searching(generate(2, products=8, parts=0, longest=50))[1]

    def priced(*order):
        return permutation_of(floor, floor.needs.must_repair, np.array(order), random_state(0))

    halves = [(0, 1, 2, 3), (3, 2, 0, 1)], [(4, 5, 6, 7), (7, 6, 4, 5)]
    mixes = [priced(*head, *tail) for head, tail in itertools.product(*halves)]
    for one, other in ((mixes[0], mixes[3]), (mixes[1], mixes[2])):
        assert priced(*spliced(one, other)).figures[CURRENT] == min(mix.figures[CURRENT] for mix in mixes)
