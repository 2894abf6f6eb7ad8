"""The annealer and the bounds by themselves, with no exact model to fall back on."""

import json
from pathlib import Path

import pytest

import shopwright
from shopwright.engine.search import Job, Search
from shopwright.planners.overhaul.depot.bound.floors import parts_floor
from shopwright.planners.overhaul.depot.first import first_plans
from shopwright.planners.overhaul.depot.kept import Kept
from shopwright.planners.overhaul.depot.search.annealer import DepotAnnealer
from shopwright.planners.overhaul.depot.translation import Translation
from shopwright.scheduling.archive import Archive
from shopwright.scheduling.bound.floors import floors
from shopwright.scheduling.bound.lagrangian import Lagrangian
from shopwright.scheduling.search.improve import Improver
from tests.planners.overhaul.depot.brute import optimum
from tests.planners.overhaul.depot.depots import random_depot

CASES = Path(__file__).parent / "cases"


def annealed(data, efforts):
    """The search, and the bound. Every plan on the way must pass its check at the annealer's own price."""

    def refuse_faults(kind, *content):
        assert kind != "fault", content

    problem = shopwright.read(data)
    search, translation = (
        Search(Job(problem._planner, problem._model, 600), send=refuse_faults),
        Translation(problem._model, Kept()),
    )
    archive, least = Archive(translation, search), floors(translation.relaxed())
    for plan in first_plans(translation):
        archive.add(plan)
    improver = Improver(archive, least, DepotAnnealer(translation, search, archive.start))
    for effort in efforts:
        improver.improve(effort)
    assert archive.best.cost == pytest.approx(search.verdict.objective, rel=1e-9)
    bounds = Lagrangian(translation.relaxed(), least, archive.best).ascend(search, 5_000, 20, 600)
    return search, max(least.cost, *bounds) + parts_floor(translation, least)


def test_the_annealer_finds_the_optimum_of_random_depots_and_no_bound_passes_it():
    found = []
    for data in (random_depot(seed, 4, 10) for seed in range(100, 150)):
        if (best := optimum(data)) is not None and Translation(
            shopwright.read(data)._model, Kept()
        ).operation_of:
            search, bound = annealed(data, (1, 1, 3, 3))
            assert bound <= best * (1 + 1e-9) <= search.verdict.objective * (1 + 2e-9)
            found.append(search.verdict.objective <= best * (1 + 1e-9))
    assert sum(found) >= 0.9 * len(found) > 25


def test_the_reference_plan_is_priced_as_stated_and_nearly_reached_at_once():
    reference = json.loads((CASES / "depot12.reference.json").read_text())
    verdict = shopwright.check(CASES / "depot12.json", reference["plan"])
    assert (verdict.feasible, verdict.objective) == (True, pytest.approx(reference["objective"]))
    search, bound = annealed(CASES / "depot12.json", (1, 5))
    assert bound < search.verdict.objective < 1.04 * reference["objective"]


def test_a_limited_supplier_and_scarce_stock_get_a_plan_at_a_size_that_is_not_proven():
    data = shopwright.generate("overhaul", products=8, bays=2, seed=2).to_dict()
    data["settings"] |= {"supplier_limited": True, "repair": "best"}
    extras = {"production_rate": 0.2, "initial_stock": 3, "min_order": 4, "repair_cost": 80}
    search, bound = annealed(data | {"parts": [row | extras for row in data["parts"]]}, (1,))
    assert bound < search.verdict.objective
