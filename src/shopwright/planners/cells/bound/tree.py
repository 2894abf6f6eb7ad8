"""Branch and price: an exact search for problems whose plants' layouts can be listed.

A branch holds the layouts still alive in each slot. Its bound comes from blending them, and the
blend's prices strike out every layout that cannot be in a better plan. Quantities are fractions until
a single design is left, whose whole flows are then solved exactly.
"""

import heapq
import itertools
from dataclasses import replace

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.engine.search import Search
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.bound.branches import Branch, blend, splits
from shopwright.planners.cells.bound.master import Master, UnsolvedError
from shopwright.planners.cells.bound.proposals import Slot
from shopwright.planners.cells.decisions import Design, Scope, with_design
from shopwright.planners.cells.first import warehouses_fit
from shopwright.planners.cells.flows import FlowModel, offer_whole_flows

_SHORTLIST = 25
_SETTLED = 0.03  # pricing stops once it could add only this share of the gap that is left
_ROUNDS = 15  # of pricing a shortlist, before it is drawn up anew
_FIRST_EFFORT = 2_000


class Tree:
    """The search must already hold a plan."""

    def __init__(self, shop: Shop, scope: Scope, layouts: list[Ints], search: Search) -> None:
        self._shop, self._scope, self._layouts, self._search = shop, scope, layouts, search
        self._master = Master(shop, search, self._cutoff)
        self._slots = [Slot(shop, self._master, number, listed) for number, listed in enumerate(layouts)]
        self._queue: list[tuple[float, int, Branch]] = []
        self._order = itertools.count()
        self._rounded: set[bytes] = set()
        self._unpolished: FlowModel | None = None
        self._solved: set[tuple[int, ...]] = set()
        self._unsettled = np.inf  # the least bound of a design whose best flows failed their check
        alive = [np.arange(len(listed)) for listed in layouts]
        self._push(
            Branch(
                0.0,
                alive,
                [every[:: len(every) // 200 + 1] for every in alive],
                scope.lower.opened,
                scope.upper.opened,
            )
        )

    @property
    def _cutoff(self) -> float:
        assert self._search.verdict is not None
        return self._search.verdict.objective * (1 - self._search.gap / 2)

    def run(self) -> None:
        """Take the branch with the lowest bound, until none can hold a better plan."""
        try:
            while True:
                self._report()
                if not self._search.running or not self._queue:
                    return
                branch = heapq.heappop(self._queue)[2]
                if branch.chosen:
                    self._solve_chosen(branch)
                else:
                    self._explore(branch)
                if self._unpolished and self._search.workers == 1:  # or else another worker does it
                    self._unpolished.polish(1)
                    self._unpolished = None
        except UnsolvedError:
            return

    def _report(self, in_hand: float = np.inf) -> None:
        waiting = self._queue[0][0] if self._queue else np.inf
        self._search.bound(min(in_hand, waiting, self._unsettled, self._cutoff))

    def _push(self, branch: Branch) -> None:
        if branch.bound < self._cutoff and not branch.is_empty:
            heapq.heappush(self._queue, (branch.bound, next(self._order), branch))

    def _explore(self, branch: Branch) -> None:
        branch = self._tightened(branch)
        if branch.bound >= self._cutoff or branch.is_empty:
            return
        if found := splits(self._master, self._layouts, branch):
            self._push(found[0].likelier)
            self._push(found[0].other)
        else:  # the blend is one design, whose exact solve waits until its bound is the lowest
            self._push(replace(branch, chosen=self._likeliest(branch), effort=_FIRST_EFFORT))

    def _tightened(self, branch: Branch) -> Branch:
        """With a higher bound and fewer layouts. The master is left holding its blend."""
        master = self._master
        master.restrict(branch.alive, branch.lower, branch.upper)
        while master.solve():
            self._price_shortlist(branch)
            self._round(branch)
            proposals = len(master.slot)
            nets = [slot.appraise(alive) for slot, alive in zip(self._slots, branch.alive, strict=True)]
            priced = master.cost + sum(net.min(initial=0) for net in nets)
            pairs = list(zip(branch.alive, nets, strict=True))
            branch = replace(
                branch,
                bound=max(branch.bound, priced),
                alive=[alive[priced + net - net.min(initial=0) < self._cutoff] for alive, net in pairs],
                shortlist=[alive[np.argsort(net, kind="stable")[:_SHORTLIST]] for alive, net in pairs],
            )
            self._report(branch.bound)
            settled = len(master.slot) == proposals or master.cost - priced < 3 * _SETTLED * (
                self._cutoff - master.cost
            )
            if settled or branch.bound >= self._cutoff or branch.is_empty:
                return branch
        return replace(branch, bound=np.inf)

    def _price_shortlist(self, branch: Branch) -> None:
        """Most rounds look only at a few likely layouts."""
        master = self._master
        likely = [np.intersect1d(*pair) for pair in zip(branch.shortlist, branch.alive, strict=True)]
        for _ in range(_ROUNDS):
            proposals = len(master.slot)
            gain = -sum(
                slot.appraise(layouts).min(initial=0)
                for slot, layouts in zip(self._slots, likely, strict=True)
            )
            gap = max(abs(self._cutoff - master.cost), (self._cutoff - branch.bound) / 10)
            if len(master.slot) == proposals or gain < _SETTLED * gap:
                return
            master.solve()

    def _likeliest(self, branch: Branch) -> tuple[int, ...]:
        blends = (blend(self._master, slot, branch) for slot in range(len(branch.alive)))
        return tuple(
            int(np.bincount(used, shares).argmax() if len(used) else alive[0])
            for (used, shares), alive in zip(blends, branch.alive, strict=True)
        )

    def _round(self, branch: Branch) -> None:
        """Try the blend's likeliest layouts. They are often the best there are long before that is proven."""
        shop, search, chosen = self._shop, self._search, self._likeliest(branch)
        shares = self._master.values[self._master.opened]
        for least_share in (0.3, 0.7):
            design = Design(self._counts(chosen), (shares > least_share).astype(np.int64))
            if design.key in self._rounded or not warehouses_fit(shop, design.opened):
                continue
            self._rounded.add(design.key)
            flows = FlowModel(shop, with_design(shop, self._scope, design), search)
            if flows.cost is not None and search.improves(flows.cost):
                flows.offer()
                self._unpolished = flows

    def _counts(self, chosen: tuple[int, ...]) -> Ints:
        layouts = [listed[layout] for listed, layout in zip(self._layouts, chosen, strict=True)]
        return np.reshape(layouts, self._scope.upper.counts.shape)

    def _solve_chosen(self, branch: Branch) -> None:
        """Try the whole flows of these layouts, with any warehouses. If that takes long, come back to it."""
        if branch.effort == _FIRST_EFFORT:
            for rest in branch.without_chosen():
                self._push(rest)
            if branch.chosen in self._solved:
                return
            self._solved.add(branch.chosen)
        lower, upper = with_design(
            self._shop, self._scope, Design(self._counts(branch.chosen), self._scope.upper.opened)
        )
        scope = Scope(lower._replace(opened=self._scope.lower.opened), upper)
        answer = offer_whole_flows(
            self._shop,
            scope,
            self._search,
            objective_bound=self._cutoff,
            mip_max_nodes=min(branch.effort, 2**30),
        )
        if answer.status == "stopped":
            self._push(replace(branch, bound=max(branch.bound, answer.bound or 0), effort=5 * branch.effort))
        elif answer.objective is not None and answer.objective < self._cutoff:
            self._unsettled = min(self._unsettled, max(branch.bound, answer.bound or 0))
