from types import SimpleNamespace

import numpy as np

from shopwright.engine.goal import Goal, Objective
from shopwright.engine.nsga2 import Genome, evolve
from shopwright.engine.search import Job, Search
from shopwright.engine.verdict import Verdict

FRONT = Goal(front=(Objective("left"), Objective("right")))


def run(genome, goal, price, seed=0, time_limit=60, **options):
    """The search, and the genes of every plan offered to the front."""
    offered = []

    def hear(kind, *content):
        if kind == "front":
            offered.extend(tuple(plan["genes"]) for _, plan in content[0])

    planner = SimpleNamespace(goal=lambda _: goal, check=lambda _, plan: Verdict(price(plan["genes"]), {}))
    search = Search(Job(planner, None, time_limit, seed), send=hear)
    evolve(search, genome, population=20, **options)
    return search, offered


def as_plan(genes):
    return {"genes": genes.tolist()}


def trade_off():
    """The first gene trades one objective for the other and must be 2 or more; the second only harms."""

    def evaluate(genes):
        share, waste = genes.T
        return np.column_stack([share + waste, 9 - share + waste]), np.maximum(2 - share, 0)

    return Genome(np.zeros(2), np.full(2, 9.0), True, evaluate, as_plan)


def test_whole_genes_reach_the_feasible_front_and_no_point_is_offered_twice():
    seen = []
    _, offered = run(trade_off(), FRONT, sum, generations=20, on_offer=lambda genes, _: seen.append(genes))
    assert sorted(map(tuple, seen[-1])) == [(share, 0) for share in range(2, 10)]
    assert set(map(tuple, seen[-1])) <= set(offered)
    assert len(offered) == len(set(offered))
    assert min(share for share, _ in offered) >= 2


def test_random_keys_with_an_extra_gene_find_the_best_order():
    def misplaced(genes):
        return float(np.abs(np.argsort(genes[:4]) - [2, 0, 3, 1]).sum() + abs(genes[4] - 3))

    def evaluate(genes):
        return np.array([[misplaced(row)] for row in genes]), np.zeros(len(genes))

    genome = Genome(np.zeros(5), np.array([1, 1, 1, 1, 5.0]), np.arange(5) == 4, evaluate, as_plan)
    first, again = (run(genome, Goal(), misplaced, seed=3, generations=20)[0] for _ in range(2))
    assert first.verdict.objective == 0
    assert first.plan == again.plan


def test_starting_rows_are_offered_even_without_time():
    _, offered = run(trade_off(), FRONT, sum, time_limit=0, first=np.array([[5.0, 0.0]]))
    assert (5, 0) in offered


def test_it_ends_when_there_is_only_one_plan():
    genome = Genome(np.ones(1), np.ones(1), True, lambda genes: (genes, np.zeros(len(genes))), as_plan)
    search, _ = run(genome, Goal(), sum)
    assert search.plan == {"genes": [1]}
    assert search.running
