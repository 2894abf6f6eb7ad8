"""NSGA-II (Deb et al., 2002) from pymoo, on a search's clock, for any planner's genes."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import moocore
import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM

from shopwright.engine.arrays import Floats
from shopwright.engine.search import Search
from shopwright.tables.schema import Plan

_OFFER_SECONDS = 0.25
# Low, so that a child's whole genes still differ from its parents' once rounded.
_SPREAD_INDEX = 3.0

Config.warnings["not_compiled"] = False


@dataclass(frozen=True)
class Genome:
    """How a planner writes its plans as rows of numbers, each between `lower` and `upper`.

    An order is a run of random keys between 0 and 1, to be read by `argsort`.
    """

    lower: Floats
    upper: Floats
    whole: NDArray[np.bool_] | bool  # which genes take whole values only
    # Rows of genes -> (a row of objectives to minimise for each, how far each is from feasible: 0 if it is)
    evaluate: Callable[[Floats], tuple[Floats, Floats]]
    to_plan: Callable[[Floats], Plan]  # of one feasible row
    repair: Callable[[Floats], Floats] | None = None  # mends rows before they are evaluated


def evolve(
    search: Search,
    genome: Genome,
    population: int = 100,
    generations: int | None = None,
    first: Floats | None = None,
    on_offer: Callable[[Floats, int], object] | None = None,
) -> None:
    """Breed until the run ends, `generations` have passed, or no new child can be made.

    Every feasible plan that no other beats is offered: to the front in a Pareto run, otherwise as a plan.
    `first` holds rows to start from. After each offer, `on_offer` gets the genes of all unbeaten plans and
    the number of generations so far.
    """
    algorithm = _algorithm(genome, _first_rows(genome, population, first, search.seed), search.seed)
    archive, offered_at, bred = _Archive(), -np.inf, 0

    def offer() -> None:
        plans = [genome.to_plan(genes) for genes in archive.take_new()]
        if not search.goal.front:
            for plan in plans:
                search.offer(plan)
        elif plans:
            search.offer_front(plans)
        if on_offer is not None and archive.genes is not None:
            on_offer(archive.genes, bred)

    for _ in itertools.count() if generations is None else range(generations):
        children = algorithm.ask()
        if children is None or len(children) == 0:
            break
        genes = children.get("X").astype(float)
        objectives, excess = genome.evaluate(genes)
        children.set("F", np.asarray(objectives, float), "G", np.asarray(excess, float)[:, None])
        children.set("H", np.zeros((len(genes), 0)))
        archive.add(genes[excess <= 0], objectives[excess <= 0])
        bred += 1
        if search.elapsed - offered_at >= _OFFER_SECONDS or search.remaining < _OFFER_SECONDS:
            offer()
            offered_at = search.elapsed
        if not search.running:
            break
        algorithm.tell(infills=children)
    offer()


class _Archive:
    """The feasible rows that none beats, of all generations: a population forgets most of a large front."""

    def __init__(self) -> None:
        self.genes: Floats | None = None
        self._objectives = np.zeros((0, 0))
        self._new = np.zeros(0, bool)

    def add(self, genes: Floats, objectives: Floats) -> None:
        if len(genes) == 0:
            return
        new = np.concatenate([self._new, np.ones(len(genes), bool)])
        if self.genes is not None:
            genes, objectives = np.vstack([self.genes, genes]), np.vstack([self._objectives, objectives])
        # Of equal rows the oldest stays, so that no point is offered twice.
        distinct = np.sort(np.unique(objectives, axis=0, return_index=True)[1])
        if objectives.shape[1] == 1:
            kept = np.argmin(objectives, axis=0)
        else:
            kept = distinct[moocore.is_nondominated(objectives[distinct])]
        self.genes, self._objectives, self._new = genes[kept], objectives[kept], new[kept]

    def take_new(self) -> list[Floats]:
        new = [] if self.genes is None else list(self.genes[self._new])
        self._new[:] = False
        return new


class _Mend(Repair):
    def __init__(self, genome: Genome) -> None:
        super().__init__()
        self._genome = genome

    def _do(self, problem: Problem, genes: Floats, **_: Any) -> Floats:
        genome = self._genome
        genes = np.clip(np.where(genome.whole, np.rint(genes), genes), genome.lower, genome.upper)
        return genes if genome.repair is None else genome.repair(genes)


def _ranges(genome: Genome) -> tuple[Floats, Floats]:
    """Widened for whole genes, so that rounding gives the end values their fair share."""
    margin = np.where(genome.whole, 0.499, 1e-9)
    return genome.lower - margin, genome.upper + margin


def _first_rows(genome: Genome, population: int, first: Floats | None, seed: int) -> Floats:
    rows = np.random.default_rng(seed).uniform(*_ranges(genome), (population, len(genome.lower)))
    if first is not None:
        rows[: len(first)] = first[:population]
    return rows


def _algorithm(genome: Genome, rows: Floats, seed: int) -> NSGA2:
    lower, upper = _ranges(genome)
    objectives, _ = genome.evaluate(_Mend(genome)._do(None, rows[:1]))
    problem = Problem(n_var=len(lower), n_obj=objectives.shape[1], n_ieq_constr=1, xl=lower, xu=upper)
    algorithm = NSGA2(
        pop_size=len(rows),
        sampling=rows,
        crossover=SBX(prob=0.9, eta=_SPREAD_INDEX),
        mutation=PM(eta=_SPREAD_INDEX),
        repair=_Mend(genome),
    )
    algorithm.mating.n_max_iterations = 10  # in a small space, 100 tries at new children take seconds
    return algorithm.setup(problem, termination=("n_gen", np.inf), seed=seed)
