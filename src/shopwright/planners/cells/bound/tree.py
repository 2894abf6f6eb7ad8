"""Node and price: an exact search for problems whose plants' layouts can be listed.

A node holds the layouts still alive in each slot. Its lower bound comes from column generation, and
reduced-cost fixing removes every layout that cannot beat the incumbent. Quantities are fractions until
a single design is left, whose whole flows are then solved exactly.
"""

import heapq
import itertools
from dataclasses import replace

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.engine.search import Search
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.bound.branching import Node, branchings, support
from shopwright.planners.cells.bound.master import Master, UnsolvedError
from shopwright.planners.cells.bound.pricing import Slot
from shopwright.planners.cells.decisions import Design
from shopwright.planners.cells.first import warehouses_fit
from shopwright.planners.cells.flows import FlowModel, offer_whole_flows
from shopwright.planners.cells.scope import Scope, with_design

_CANDIDATES = 25
_SETTLED = 0.03  # pricing stops once it could add only this share of the gap that is left
_ROUNDS = 15  # of pricing the candidates, before they are chosen anew
_FIRST_NODE_LIMIT = 2_000


class Tree:
    """The search must already hold an incumbent."""

    def __init__(self, shop: Shop, scope: Scope, layouts: list[Ints], search: Search) -> None:
        self._shop, self._scope, self._layouts, self._search = shop, scope, layouts, search
        self._master = Master(shop, search, self._cutoff)
        self._slots = [Slot(shop, self._master, number, listed) for number, listed in enumerate(layouts)]
        self._queue: list[tuple[float, int, Node]] = []
        self._order = itertools.count()
        self._rounded: set[bytes] = set()
        self._unpolished: FlowModel | None = None
        self._solved: set[tuple[int, ...]] = set()
        self._unsettled = np.inf  # the least bound of a design whose best flows failed their check
        alive = [np.arange(len(listed)) for listed in layouts]
        sample = [every[:: len(every) // 200 + 1] for every in alive]
        self._push(Node(0.0, alive, sample, scope.lower.opened, scope.upper.opened))

    @property
    def _cutoff(self) -> float:
        assert self._search.verdict is not None
        return self._search.verdict.objective * (1 - self._search.gap / 2)

    def run(self) -> None:
        """Take the node with the lowest bound, until none can hold a better plan."""
        try:
            while True:
                self._report()
                if not self._search.running or not self._queue:
                    return
                node = heapq.heappop(self._queue)[2]
                if node.chosen:
                    self._solve_chosen(node)
                else:
                    self._explore(node)
                if self._unpolished and self._search.workers == 1:  # or else another worker does it
                    self._unpolished.polish(1)
                    self._unpolished = None
        except UnsolvedError:
            return

    def _report(self, in_hand: float = np.inf) -> None:
        waiting = self._queue[0][0] if self._queue else np.inf
        self._search.bound(min(in_hand, waiting, self._unsettled, self._cutoff))

    def _push(self, node: Node) -> None:
        if node.bound < self._cutoff and not node.is_empty:
            heapq.heappush(self._queue, (node.bound, next(self._order), node))

    def _explore(self, node: Node) -> None:
        node = self._tightened(node)
        if node.bound >= self._cutoff or node.is_empty:
            return
        if found := branchings(self._master, self._layouts, node):
            self._push(found[0].likelier)
            self._push(found[0].other)
        else:  # the master chose one design, whose exact solve waits until its bound is the lowest
            self._push(replace(node, chosen=self._likeliest(node), node_limit=_FIRST_NODE_LIMIT))

    def _tightened(self, node: Node) -> Node:
        """With a higher bound and fewer layouts. The master is left holding its solution."""
        master = self._master
        master.restrict(node.alive, node.lower, node.upper)
        while master.solve():
            self._price_candidates(node)
            self._round(node)
            columns = len(master.slot)
            reduced_costs = [slot.price(alive) for slot, alive in zip(self._slots, node.alive, strict=True)]
            priced = master.cost + sum(reduced.min(initial=0) for reduced in reduced_costs)
            pairs = list(zip(node.alive, reduced_costs, strict=True))
            node = replace(
                node,
                bound=max(node.bound, priced),
                alive=[
                    alive[priced + reduced - reduced.min(initial=0) < self._cutoff]
                    for alive, reduced in pairs
                ],
                candidates=[
                    alive[np.argsort(reduced, kind="stable")[:_CANDIDATES]] for alive, reduced in pairs
                ],
            )
            self._report(node.bound)
            tailing_off = master.cost - priced < 3 * _SETTLED * (self._cutoff - master.cost)
            settled = len(master.slot) == columns or tailing_off
            if settled or node.bound >= self._cutoff or node.is_empty:
                return node
        return replace(node, bound=np.inf)

    def _price_candidates(self, node: Node) -> None:
        """Most rounds look only at a few likely layouts."""
        master = self._master
        likely = [np.intersect1d(*pair) for pair in zip(node.candidates, node.alive, strict=True)]
        for _ in range(_ROUNDS):
            columns = len(master.slot)
            gain = -sum(
                slot.price(layouts).min(initial=0) for slot, layouts in zip(self._slots, likely, strict=True)
            )
            gap = max(abs(self._cutoff - master.cost), (self._cutoff - node.bound) / 10)
            if len(master.slot) == columns or gain < _SETTLED * gap:
                return
            master.solve()

    def _likeliest(self, node: Node) -> tuple[int, ...]:
        supports = (support(self._master, slot, node) for slot in range(len(node.alive)))
        return tuple(
            int(np.bincount(used, shares).argmax() if len(used) else alive[0])
            for (used, shares), alive in zip(supports, node.alive, strict=True)
        )

    def _round(self, node: Node) -> None:
        """Try the master's likeliest layouts. They are often optimal long before that is proven."""
        shop, search, chosen = self._shop, self._search, self._likeliest(node)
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

    def _solve_chosen(self, node: Node) -> None:
        """Try the whole flows of these layouts, with any warehouses. If that takes long, come back to it."""
        if node.node_limit == _FIRST_NODE_LIMIT:
            for rest in node.without_chosen():
                self._push(rest)
            if node.chosen in self._solved:
                return
            self._solved.add(node.chosen)
        lower, upper = with_design(
            self._shop, self._scope, Design(self._counts(node.chosen), self._scope.upper.opened)
        )
        scope = Scope(lower._replace(opened=self._scope.lower.opened), upper)
        limits = {"objective_bound": self._cutoff, "mip_max_nodes": min(node.node_limit, 2**30)}
        answer = offer_whole_flows(self._shop, scope, self._search, **limits)
        if answer.status == "stopped":
            self._push(
                replace(node, bound=max(node.bound, answer.bound or 0), node_limit=5 * node.node_limit)
            )
        elif answer.objective is not None and answer.objective < self._cutoff:
            self._unsettled = min(self._unsettled, max(node.bound, answer.bound or 0))
