"""A checked plan as the depot sees it: each task in a bay, and the lots that it draws on."""

from bisect import bisect_left, bisect_right, insort
from itertools import accumulate

from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.depot.timeline import Timeline
from shopwright.shopfloor.lanes import Lane, Work
from shopwright.tables.schema import Plan


class Floor(Timeline):
    """Bays are alike, so a plan need not name them. A task of no length has none."""

    def __init__(self, depot: Depot, plan: Plan) -> None:
        super().__init__(depot, plan)
        self.in_order = sorted(self.spans, key=lambda task: (*self.spans[task][:2], task))
        self.bays = self._bays()
        self.works = {task: self._work(task) for task in self.spans}
        own = [[list[Work]() for _ in range(shop.bays)] for shop in depot.shops]
        for task, bay in self.bays.items():
            own[depot.tasks[task].shop][bay].append(self.works[task])
        self.lanes_of = [
            [
                Lane(
                    f"{shop.name} bay {at}" if shop.bays > 1 else shop.name,
                    self.rotas.of(shop.calendar),
                    shop.downtime,
                    works,
                )
                for at, works in enumerate(bays, 1)
            ]
            for shop, bays in zip(depot.shops, own, strict=True)
        ]
        self.lanes = [lane for lanes in self.lanes_of for lane in lanes]
        self.arrivals = self._arrivals()

    def lane(self, task: int) -> Lane:
        shop = self.depot.tasks[task].shop
        if task in self.bays:
            return self.lanes_of[shop][self.bays[task]]
        return Lane(self.depot.shops[shop].name, self.rotas.of(), (), ())

    def _bays(self) -> dict[int, int]:
        """A task takes the bay that came free last, so that it stands behind what it waited for."""
        depot, bays = self.depot, dict[int, int]()
        free = [sorted((0, -bay) for bay in range(shop.bays)) for shop in depot.shops]
        for task in sorted(self.in_order, key=lambda task: depot.tasks[task].bay is None):
            own, span = depot.tasks[task], self.spans[task]
            if span.work:
                shop = free[own.shop]
                at = bisect_right(shop, (span.start, 0)) - 1 if own.bay is None else shop.index((0, -own.bay))
                bays[task] = -shop.pop(at)[1]
                insort(shop, (span.end, -bays[task]))
        return bays

    def _work(self, task: int) -> Work:
        depot, own, span = self.depot, self.depot.tasks[task], self.spans[task]
        crew = None if own.crew is None or not span.work else depot.crews[own.crew].name
        name, rota = own.name or depot.shops[own.shop].name, self.rota(task) if span.work else self.rotas.of()
        return Work(span.start, span.end, depot.products[own.product].name, name, rota, own.can_pause, crew)

    def _arrivals(self) -> dict[int, tuple[int, bool]]:
        """By need, when its last unit comes and whether in a new lot, if tasks are served in their order."""
        arrivals = {}
        for _, given, ordered, draws in self.stock_moves():
            lots = sorted([(*lot, False) for lot in given] + [(*lot, True) for lot in ordered])
            totals, taken = list(accumulate(lot[1] for lot in lots)), 0
            for _, need, quantity in sorted(draws):
                taken += quantity
                time, _, is_new = lots[min(bisect_left(totals, taken), len(lots) - 1)]
                arrivals[need] = (time, is_new)
        return arrivals
