"""The scheduling core's annealer, extended by the lots."""

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.search import Search
from shopwright.planners.overhaul.depot.search.stores import build_stores
from shopwright.planners.overhaul.depot.search.walk import walk
from shopwright.planners.overhaul.depot.translation import Supplied, Translation, supplied
from shopwright.scheduling.schedule import Schedule
from shopwright.scheduling.search.annealer import Annealer
from shopwright.scheduling.search.moves import HOLD

_NO_SAMPLE = np.zeros(0)


class DepotAnnealer(Annealer):
    def __init__(self, translation: Translation, search: Search, first: Schedule) -> None:
        self.translation, self.stores = translation, build_stores(translation)
        translation.instance.mean_rate = self._mean_rate()
        super().__init__(translation.instance, search, first)
        self.totals["waits"] = 0  # no task is ever early; `moves` has the waits for lots
        shares = np.diff(self.odds, prepend=0)
        shares[HOLD] = 0
        self.odds = np.cumsum(shares) / shares.sum() * (1 + 1e-12)
        needs, books = self.stores.needs, self.stores.books
        if translation.supply.is_limited:  # even a task that cannot move has lots to choose
            self.focus = self.movable = np.union1d(self.focus, needs["op"])
        books["own_share"], books["allot_share"] = 0.3, self._allot_share()
        books["may_gain"] = min(1, 2 / max(1, len(np.unique(needs["op"]))))
        books["recut"], books["thrift"] = -1, 1

    def load(self, schedule: Schedule) -> None:
        assert isinstance(schedule, Supplied)
        stores, operations = self.stores, self.translation.operation_of
        purchasing = self.translation.line_up(schedule.slots)
        purchasing.cut_at(schedule.lots)
        stores.needs["opens"] = stores.needs["opened"] = [need.opens for need in purchasing.needs]
        stores.by_part[:], stores.by_time[:] = purchasing.by_part, purchasing.by_time
        least, own = stores.uses["release"][operations], self.graph.operations
        releases = np.array(purchasing.releases())
        if not schedule.overrun:
            releases = np.minimum(releases, [schedule.slots[index].start for index in operations])
        own["release"][operations] = np.where(own["latest_start"][operations] > least, releases, 0).clip(
            least
        )
        super().load(schedule)

    def step(self, temperature: float, work: int, rises: Floats = _NO_SAMPLE) -> None:
        walk(
            self.graph,
            self.stores,
            self.focus,
            self.odds,
            self.random,
            temperature,
            work,
            self.bests,
            self.slots,
            rises,
        )

    @property
    def is_astray(self) -> bool:
        return super().is_astray or bool(self.stores.books["breach"][0])

    def best(self) -> Supplied:
        schedule = super().best()
        purchasing = self.translation.line_up(schedule.slots)
        if self.translation.supply.is_limited:
            for need, opens in zip(purchasing.needs, self.stores.needs["best_opens"].tolist(), strict=True):
                need.opens = opens
        else:
            purchasing.cut()
        lots, cost, breach = purchasing.buy()
        return supplied(schedule, lots, schedule.cost + cost, breach)

    def _mean_rate(self) -> float:
        """What a step typically costs, which scales temperatures and penalties. Parts count too."""
        instance, needs, products = (
            self.translation.instance,
            self.stores.needs,
            self.translation.depot.products,
        )
        parts = self.stores.parts[needs["part"]]
        of_parts = (
            parts["holding"] * needs["units"] + parts["order_cost"] / (8 * instance.mean_duration)
        ).sum()
        of_products = sum(product.weight + product.tardiness_cost for product in products)
        return float(of_parts / max(1, len(needs)) + of_products / len(products)) or instance.mean_rate

    def _allot_share(self) -> float:
        """Of the core's moves, those after which parts are handed out afresh. 0 if none is scarce."""
        supply = self.translation.supply
        if supply.is_limited:
            return 0.5
        is_scarce = any(
            part.given < part.given_end or part.barred < part.barred_end or (part.stock and part.opens)
            for part in supply.parts
        )
        return min(0.5, 0.02 + 20 / max(1, len(self.stores.needs))) * is_scarce
