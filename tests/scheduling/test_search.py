"""The searches, in this process. Every plan that they offer is checked."""

import itertools
import random

import pytest

import shopwright
from shopwright.planners.jit.shop.schedule import read_schedule
from shopwright.scheduling.bound.proof import prove
from shopwright.scheduling.roster import has_people
from shopwright.scheduling.search.annealer import Annealer
from shopwright.scheduling.search.improve import Improver
from tests.scheduling.parts import opened
from tests.scheduling.shops import random_shop


def improved(data, *locks):
    archive, floors = opened(data, *locks)
    improver = Improver(archive, floors)
    for effort in (1, 3):
        improver.improve(effort)
    return archive, improver


@pytest.mark.parametrize("seed", range(12))
def test_repricing_what_a_move_reaches_keeps_the_whole_schedule_true(seed):
    archive, _ = opened(random_shop(seed, 40, 80, limits=False))
    annealer = Annealer(archive.instance, archive.search, archive.start)
    annealer.load(archive.start)
    for _ in annealer.cool(5.0, 0.1, 60_000):
        pass
    best = annealer.best()
    assert best.cost == pytest.approx(annealer.bests["cost"][0])
    assert best.overrun == 0
    assert has_people(archive.instance, best.slots)
    assert archive.add(best)


@pytest.mark.parametrize("seed", range(12))
def test_annealing_finds_the_proven_optimum(seed):
    objective = ("cost", "makespan", "off_time")[seed % 3]
    data = random_shop(seed, 5, 40, (1, 1e-7, 1e9, 1)[seed % 4], objective, limits=False)
    exact, floors = opened(data)
    assert prove(exact, floors, 60) or not exact.search.running
    assert getattr(improved(data)[0].best, objective) == pytest.approx(getattr(exact.best, objective), abs=0)


@pytest.mark.parametrize("seed", range(4))
def test_a_search_keeps_what_is_frozen_or_locked(seed):
    data = random_shop(seed, 40, 80, limits=False)
    earlier = improved(data)[0].search.plan["schedule"]
    placements = read_schedule(shopwright.read(data)._model, earlier)[0]
    kept = [one for at, one in enumerate(placements) if one.start < 10 or at % 7 == 0]
    plan = improved(data, kept, 10)[0].search.plan["schedule"]
    assert all(earlier[one.row] in plan for one in kept)
    assert all(row in earlier for row in plan if row["start"] < 10)


@pytest.mark.parametrize("seed", range(8))
def test_tabu_search_finds_the_proven_makespan(seed):
    rng = random.Random(seed)
    operations = [
        {
            "job": job,
            "step": step,
            "machine": machine,
            "duration": rng.randint(1, 9),
            "wait": step * (seed % 2),
        }
        for job in "ABCD"
        for step in (1, 2, 3)
        for machine in rng.sample("XYZ", rng.randint(1, 1 + seed // 4))
    ]
    jobs = [{"job": job, "release": rng.randint(0, 4)} for job in "ABCD"]
    data = {"settings": {"problem": "jit", "objective": "makespan"}, "jobs": jobs, "operations": operations}
    exact, floors = opened(data)
    exact.raise_bound(floors.makespan)
    assert prove(exact, floors, 60)
    archive, improver = improved(data)
    assert improver.job_shop
    assert archive.best.makespan == exact.best.makespan


@pytest.mark.parametrize("machines", [1, 2])
@pytest.mark.parametrize("seed", range(3))
def test_sequencing_finds_the_best_order(seed, machines):
    rng = random.Random(seed)
    jobs = [
        {
            "job": name,
            "family": name,
            "duration": rng.randint(1, 9),
            "due": rng.randint(0, 20),
            "tardiness_cost": rng.randint(0, 5),
        }
        for name in "ABCDEF"
    ]
    changeovers = {
        pair: (rng.randint(0, 6), rng.randint(0, 9)) for pair in itertools.permutations("ABCDEFG", 2)
    }

    def cost(order):
        time, total, family = 0, 0, "G"
        for job in order:
            length, price = changeovers[family, job["family"]]
            time, family = time + length + job["duration"], job["family"]
            total += price + job["tardiness_cost"] * max(0, time - job["due"])
        return total

    data = {
        "settings": {"problem": "jit"},
        "jobs": jobs,
        "machines": [{"machine": f"M{at}", "initial_family": "G"} for at in range(machines)],
        "changeovers": [
            {"from": one, "to": other, "time": time, "cost": price}
            for (one, other), (time, price) in changeovers.items()
            if other != "G"
        ],
    }
    cuts = range(7) if machines == 2 else [6]
    archive, improver = improved(data)
    assert improver.sequencer
    assert archive.best.cost == min(
        cost(order[:cut]) + cost(order[cut:]) for order in itertools.permutations(jobs) for cut in cuts
    )
