"""The published method: NSGA-II on the count of each type, scored against the exact front."""

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.nsga2 import Genome, evolve
from shopwright.engine.search import Search
from shopwright.planners.redundancy.bound import plain_bound
from shopwright.planners.redundancy.front import fronts
from shopwright.planners.redundancy.locks import narrowed
from shopwright.planners.redundancy.menus import build_menus, count_ranges, design_rows
from shopwright.planners.redundancy.problem import Redundancy
from shopwright.planners.redundancy.totals import RISK, ROW_OF, Units, no_components, risk_of, with_one_more
from shopwright.tables.schema import Plan
from shopwright.tables.wording import counted

_POPULATION = 100
_SHARE_FOR_EXACT = 0.25  # of the time limit


def nsga2(problem: Redundancy, search: Search) -> None:
    model = narrowed(problem, search.locks)
    exact = _exact_front(model, search) if model and search.goal.front else None
    if model is None or exact == {} or not all(all(count_ranges(each)) for each in model.subsystems):
        search.infeasible()
        return
    if not search.goal.front:
        search.bound(plain_bound(model))
    counts = _Counts(model)

    def report(genes: Floats, generations: int) -> None:
        if search.goal.front:
            _report_share(search, exact, counts.totals(genes), generations)

    genome = Genome(counts.lower, counts.upper, True, counts.evaluate, counts.to_plan, counts.repair)
    evolve(search, genome, _POPULATION, first=counts.of_every_size(search.seed), on_offer=report)


class _Counts:
    """A gene for each type of each subsystem: how many of it are installed."""

    def __init__(self, model: Redundancy) -> None:
        ranges = [count_ranges(subsystem) for subsystem in model.subsystems]
        self._model, units = model, Units.of(model)
        self._limits = units.limits(model)
        self.lower = np.array([counts[0] for allowed in ranges for counts in allowed], float)
        self.upper = np.array([counts[-1] for allowed in ranges for counts in allowed], float)
        ends = np.cumsum([len(allowed) for allowed in ranges])
        self._spans = [
            (subsystem, slice(end - len(subsystem.components), end))
            for subsystem, end in zip(model.subsystems, ends, strict=True)
        ]
        uses = [
            units.of_one(each) for subsystem in model.subsystems for each in subsystem.components.values()
        ]
        self._uses = np.array(uses).reshape(-1, 2)

    def of_every_size(self, seed: int) -> Floats:
        """Counts drawn evenly would overfill nearly every subsystem."""
        random = np.random.default_rng(seed)
        genes = np.tile(self.lower, (_POPULATION, 1))
        fullness = random.random(_POPULATION)
        for subsystem, span in self._spans:
            size = subsystem.fewest + random.binomial(subsystem.most - subsystem.fewest, fullness)
            extra = np.maximum(size - int(self.lower[span].sum()), 0)
            genes[:, span] += random.multinomial(
                extra, random.dirichlet(np.ones(span.stop - span.start), len(extra))
            )
        return genes

    def repair(self, genes: Floats) -> Floats:
        for subsystem, span in self._spans:
            lower = self.lower[span]
            extra = genes[:, span] - lower
            if not self._model.mixing:
                kept = np.argmax(extra + lower * subsystem.most, axis=1)
                extra *= np.arange(len(lower)) == kept[:, None]
            room = max(0, subsystem.most - lower.sum())
            # Scaling the running sums keeps the proportions and fills the room exactly.
            scale = np.minimum(1, room / np.maximum(extra.sum(axis=1, keepdims=True), 1))
            genes[:, span] = lower + np.diff(np.rint(extra.cumsum(axis=1) * scale), axis=1, prepend=0)
        return np.minimum(genes, self.upper)

    def totals(self, genes: Floats) -> Floats:
        risk = np.zeros(len(genes))
        for subsystem, span in self._spans:
            chances = no_components(len(genes), subsystem.required)
            for component, counts in zip(subsystem.components.values(), genes[:, span].T, strict=True):
                for installed in range(int(counts.max())):
                    chances = np.where(
                        (counts > installed)[:, None], with_one_more(chances, component), chances
                    )
            risk += risk_of(chances)
        return np.vstack([(genes @ self._uses).T, risk])

    def evaluate(self, genes: Floats) -> tuple[Floats, Floats]:
        totals = self.totals(genes).T
        excess = (np.maximum(totals - self._limits, 0) / np.maximum(totals, 1e-300)).sum(axis=1)
        for subsystem, span in self._spans:
            size = genes[:, span].sum(axis=1)
            excess += np.maximum(subsystem.fewest - size, 0) + np.maximum(size - subsystem.most, 0)
            if not self._model.mixing:
                excess += np.maximum(np.count_nonzero(genes[:, span], axis=1) - 1, 0)
        totals[:, RISK] = np.log(totals[:, RISK] + 1e-300)  # or crowding would see all safe designs as one
        objective = self._model.objective
        return totals if objective == "front" else totals[:, [ROW_OF[objective]]], excess

    def to_plan(self, genes: Floats) -> Plan:
        counts = genes.astype(int).tolist()
        return {
            "design": [row for subsystem, span in self._spans for row in design_rows(subsystem, counts[span])]
        }


_Risks = dict[tuple[float, float], float]  # of a front's points, by cost and weight


def _exact_front(model: Redundancy, search: Search) -> _Risks | None:
    """For the score alone: the genetic algorithm never sees it. None if it takes too long."""

    def running() -> bool:
        return search.running and search.elapsed < max(0.5, _SHARE_FOR_EXACT * search.time_limit)

    menus = build_menus(model, running)
    if menus is None or not all(menu.complete for menu in menus):
        return None
    if not all(menus):
        return {}
    for front in fronts(menus, Units.of(model).limits(model), running):
        if front.exact:
            return {(cost, weight): risk for cost, weight, risk in front.totals.T.tolist()}
    return None


def _report_share(search: Search, exact: _Risks | None, totals: Floats, generations: int) -> None:
    bred = f"In {counted(generations, 'generation')} NSGA-II found"
    score: dict[str, float] = {"generations": generations, "points": totals.shape[1]}
    if exact is None:
        sentence = (
            f"{bred} {counted(totals.shape[1], 'point')}. The exact front is too large to compare with."
        )
    else:
        found = sum(
            risk <= exact.get((cost, weight), -1) * (1 + 1e-12) for cost, weight, risk in totals.T.tolist()
        )
        score |= {"exact_points": len(exact), "exact_points_found": found, "share": found / len(exact)}
        sentence = f"{bred} {found:,} of the {len(exact):,} points of the exact front ({score['share']:.1%})."
    search.detail("nsga2", score)
    search.detail("highlights", [sentence])
