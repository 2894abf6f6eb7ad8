"""Local search on the design, a plant or the warehouses at a time. An LP over the flows confirms moves."""

import itertools
from collections.abc import Iterator

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import random_state
from shopwright.engine.search import Search
from shopwright.planners.cells import decisions
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.decisions import Decisions, Design
from shopwright.planners.cells.first import generous_design, layout_fits, warehouses_fit
from shopwright.planners.cells.flows import FEW_FLOWS, FlowModel
from shopwright.planners.cells.scope import Scope, with_design
from shopwright.planners.cells.search.multipliers import Multipliers
from shopwright.planners.cells.search.plants import redesign_plant
from shopwright.planners.cells.search.warehouses import choose_warehouses
from shopwright.tables.schema import Plan

_HOT, _WARM = 0.05, 0.015
_POLISHES = {60: 1, 70: 2_000}  # nodes of branch and bound, once a design has survived so many changes
_LONGEST = 6  # times the usual steps
_MOST_SHORTAGE = 64  # times the first penalty, which doubles with each design that cannot meet demand
_MANY_FLOWS = 200_000  # up to here, the flow model can do without pruning


class DesignSearch:
    def __init__(self, shop: Shop, scope: Scope, search: Search) -> None:
        self._shop, self._scope, self._search = shop, scope, search
        self._random, self._draw = random_state(search.seed), np.random.default_rng(search.seed)
        self._design = generous_design(shop, scope) or self._design_of(search.start)
        self._multipliers = Multipliers(
            shop, self._design or Design(scope.lower.counts, scope.lower.opened), search
        )
        self._incumbent: tuple[np.ndarray, ...] = ()
        self._cost, self._tried, self._changes = np.inf, set[int](), self._all_changes()
        self._flows: FlowModel | None = None  # of the best design
        self._unbeaten, self._followed = 0, search.best_value
        routed = len(shop.routings.first_option) - 1
        self._steps = int(
            min(200 * shop.floors.initial[0].size, 200 + 4e5 * search.time_limit / max(routed, 1))
        )

    def begin(self) -> None:
        """Offer a plan from the user's earlier design, if there is one, and from a generous one."""
        if self._design is None:
            return
        earlier = self._design_of(self._search.start or self._search.hint)
        for design in (earlier, Design(*map(np.copy, self._design))):
            if design is not None:
                self._design.counts[:], self._design.opened[:] = design
                self._multipliers.ascend(50, 0.1, 0.01)
                self._offer(self._multipliers.flows())
                if self._search.hint is not None:
                    self._evaluate()

    def improve(self, changes: int | None = None) -> None:
        """Two passes over all plants with layouts that never change, and then one change after another."""
        if self._design is None:
            return
        for _ in itertools.islice(self._changes, changes):
            if not self._search.running:
                return
            self._evaluate()
            if not self._search.lead:
                self._catch_up()
            self._unbeaten += 1
            if self._flows is not None and self._unbeaten in _POLISHES:
                self._flows.polish(_POLISHES[self._unbeaten])

    def adopt(self, counts: Ints) -> None:
        """Try this layout, and try it again after a cool annealing."""
        if self._design is None or not layout_fits(self._shop, self._scope, counts):
            return
        for anneals in (False, True):
            self._design.counts[:] = counts
            self._multipliers.ascend(15, 0.03, 0.005)
            for plant, period in np.ndindex(counts.shape[:2] if anneals else (0, 0)):
                self._redesign(plant, period, period + 1, _WARM)
            if self._search.running:
                self._evaluate()

    @property
    def layout(self) -> Ints:
        return self._multipliers.design.counts

    def _catch_up(self) -> None:
        """Go on from another worker's better plan, and polish it first."""
        search = self._search
        if search.best_value == self._followed or (plan := search.shared_plan()) is search.plan:
            return
        self._followed, before = search.best_value, self._cost
        if (design := self._design_of(plan)) is not None:
            self._multipliers.design.counts[:], self._multipliers.design.opened[:] = design
            self._evaluate()
            if self._cost < before:
                self._unbeaten = min(_POLISHES) - 1

    def _all_changes(self) -> Iterator[None]:
        plants, periods = self._scope.upper.counts.shape[:2]
        for _ in range(2):
            for plant in range(plants):
                self._redesign(plant, 0, periods, _HOT)
            self._choose_warehouses()
            yield
        for plant in range(plants):
            for period in range(periods):
                self._redesign(plant, period, period + 1, _WARM)
            yield
        yield from self._random_changes()

    def _random_changes(self) -> Iterator[None]:
        while True:
            self._random_change(*self._scope.upper.counts.shape[:2])
            yield

    def _random_change(self, plants: int, periods: int) -> None:
        draw = self._draw
        if draw.random() < 0.1 or not self._shop.names.options:
            self._choose_warehouses()
            return
        first, last = sorted(draw.integers(periods, size=2))
        if draw.random() < 0.5:
            first = last = draw.integers(periods)
        for plant in draw.permutation(plants)[: draw.integers(1, 3)]:
            self._redesign(int(plant), int(first), int(last) + 1, draw.choice([_HOT, _WARM]))

    def _redesign(self, plant: int, first: int, stop: int, temperature: float) -> None:
        if self._search.running and self._scope.upper.counts[plant].any():
            steps = self._steps if temperature == _HOT else self._steps // 4
            if len(self._shop.names.plants) == 1:  # it has all the time, and slow cooling does best
                steps *= min(1 + self._unbeaten, max(_LONGEST // self._shop.periods, 1))
            multipliers, span = self._multipliers, slice(first, stop)
            redesign_plant(
                multipliers, self._scope, plant, span, steps, temperature, self._random, self._search
            )
            multipliers.ascend(15, 0.03, 0.005)

    def _choose_warehouses(self) -> None:
        count = len(self._shop.network.room)
        if count and self._search.running:
            choose_warehouses(
                self._multipliers, self._scope, min(count**2 + 20, 10_000), self._random, self._search
            )

    def _evaluate(self) -> None:
        """Offer the design's flows if they beat the best, and else go back to the incumbent design."""
        multipliers = self._multipliers
        state = (*multipliers.design, multipliers.time, multipliers.room)
        if (key := hash(multipliers.design.key)) not in self._tried:
            self._tried.add(key)
            model = self._flow_model()
            if model.cost is None:
                multipliers.shortage = min(
                    2 * multipliers.shortage, _MOST_SHORTAGE * multipliers.scales.shortage
                )
            else:
                multipliers.time[:], multipliers.room[:] = self._duals(model)
            if model.cost is not None and model.cost < self._cost:
                self._cost, self._incumbent = model.cost, tuple(map(np.copy, state))
                self._flows, self._unbeaten = model, 0
                model.offer()
        for now, best in zip(state, self._incumbent, strict=False):
            now[:] = best

    def _flow_model(self) -> FlowModel:
        """Over the routes and lanes that were cheapest at some multipliers near the right ones."""
        shop, multipliers = self._shop, self._multipliers
        scope = with_design(shop, self._scope, Design(*map(np.copy, multipliers.design)))
        if scope.size <= FEW_FLOWS or scope.locks_flows:
            return FlowModel(shop, scope, self._search)
        tried, greedy = self._ways_tried(), multipliers.flows()
        if (greedy is None or not scope.holds(greedy)) and scope.size <= _MANY_FLOWS:
            return FlowModel(shop, scope, self._search)
        if not self._incumbent:
            self._offer(greedy)
        greedy = greedy or tried
        warehouse, _ = leaving = np.nonzero(shop.network.outbound >= 0)
        tried.shipped[:, :, shop.network.outbound[leaving]] += shop.network.initial[warehouse].T
        work = scope.upper.work * (tried.work + greedy.work > 0)
        shipped = scope.upper.shipped * (tried.shipped + greedy.shipped > 0)
        return FlowModel(
            shop, Scope(scope.lower, scope.upper._replace(work=work, shipped=shipped)), self._search
        )

    def _duals(self, model: FlowModel) -> tuple[Floats, Floats]:
        return model.duals()

    def _ways_tried(self) -> Decisions:
        tried = decisions.nothing(self._shop)
        self._multipliers.ascend(60, 0.03, 0.002, tried)
        return tried

    def _offer(self, flows: Decisions | None) -> None:
        if flows is not None and self._scope.holds(flows):
            self._search.attempt(decisions.to_plan(self._shop, flows))

    def _design_of(self, plan: Plan | None) -> Design | None:
        if plan is None:
            return None
        earlier = decisions.from_plan(self._shop, plan)
        opened = np.maximum(earlier.opened, self._scope.lower.opened)
        fits = layout_fits(self._shop, self._scope, earlier.counts) and warehouses_fit(self._shop, opened)
        return Design(earlier.counts, opened) if fits else None
