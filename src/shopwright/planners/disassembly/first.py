"""A first plan with no solver: fetch each demand along its cheapest chain of modes, just in time."""

import math

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.planners.disassembly.forward import forward_plan
from shopwright.planners.disassembly.network import Network
from shopwright.planners.disassembly.quantities import Quantities

Step = tuple[int, int]  # a mode, and its runs
_WAITING = 10  # a period of lead time counts as so many of the hardest runs


def first_plan(network: Network) -> Quantities | None:
    """Tries the cheapest chains, then the quickest. Tight capacity, tight supply or locks can defeat it."""
    for by_time in (False, True):
        if (steps := just_in_time(network, by_time)) is None:
            continue
        if network.admits(plan := _with_purchases(network, _within_capacity(network, steps))):
            return _with_disposals(network, plan)
        runs = np.zeros_like(network.least.runs)
        for period, listed in enumerate(steps):
            for mode, count in listed:
                runs[mode, period] += count
        if network.admits(plan := forward_plan(network, runs)):
            return _with_disposals(network, plan)
    return None


def just_in_time(network: Network, by_time: bool) -> list[list[Step]] | None:
    """Each period's runs in an order that works, capacity and lead times aside."""
    store, steps = _Store(network, by_time), []
    for period in range(network.periods):
        store.open(period)
        due = network.demand[:, period]
        wanted = {item: int(due[item]) for item in np.flatnonzero(due).tolist()}
        # The dearest first: what comes off with them may cover the rest.
        for item in sorted(
            wanted, key=lambda item: (store.stock[item] - wanted[item]) * store.unit_cost[item]
        ):
            if not store.deliver(item, wanted[item]) and not network.most.lost[item, period]:
                return None
        steps.append(store.steps)
    return steps


class _Store:
    def __init__(self, network: Network, by_time: bool) -> None:
        self.network, self.input = network, network.input.tolist()
        effort = network.centres.time.sum(axis=0) if by_time else network.cost
        self.effort = (effort + _WAITING * effort.max(initial=0) * network.lead_time).tolist()
        self.price = (network.purchase_cost * (not by_time)).tolist()
        self.stock = [0] * len(network.items)
        self._fractions = [0.0] * len(network.items)
        self.on_offer = network.most.purchases.sum(axis=1).tolist()
        self.steps: list[Step] = []
        self._above: dict[int, list[int]] = {}
        self.unit_cost = [
            min(cost, 1e30) for cost in self._cheapest(list(range(len(network.items))))[0].values()
        ]
        self.on_offer = [0.0] * len(network.items)

    def open(self, period: int) -> None:
        self.on_offer = (self.on_offer + self.network.most.purchases[:, period]).tolist()
        self.stock = (self.stock + self.network.arrivals[:, period]).astype(int).tolist()
        self.steps = []

    def deliver(self, item: int, quantity: int) -> bool:
        while True:
            taken = min(quantity, self.stock[item])
            self.stock[item] -= taken
            quantity -= taken
            if not quantity:
                return True
            costs, last_step = self._cheapest(self._ancestry(item))
            if costs[item] == math.inf:
                return False
            self._fetch(item, quantity, last_step)

    def _ancestry(self, item: int) -> list[int]:
        if item not in self._above:
            found, waiting = {item}, [item]
            while waiting:
                new = {self.input[mode] for mode, _ in self.network.sources[waiting.pop()]} - found
                found |= new
                waiting += new
            self._above[item] = sorted(found)
        return self._above[item]

    def _cheapest(self, items: list[int]) -> tuple[dict[int, float], dict[int, tuple[int, float]]]:
        """What one more unit of each item takes, and the mode that it would come from."""
        costs, last_step = dict[int, float](), {}
        for item in items:
            best = 0.0 if self.stock[item] else self.price[item] if self.on_offer[item] else math.inf
            for mode, count in self.network.sources[item] if best else ():
                if (cost := (costs[self.input[mode]] + self.effort[mode]) / count) < best:
                    best, last_step[item] = cost, (mode, count)
            costs[item] = best
        return costs, last_step

    def _fetch(self, item: int, quantity: int, last_step: dict[int, tuple[int, float]]) -> None:
        chain = []
        while item in last_step:
            mode, count = last_step[item]
            item, quantity = self.input[mode], math.ceil(quantity / count)
            chain.append((mode, quantity))
        if not self.stock[item]:
            self.stock[item] = int(min(quantity, self.on_offer[item]))
            self.on_offer[item] -= self.stock[item]
        for mode, wanted in reversed(chain):
            runs = min(wanted, self.stock[self.input[mode]])
            self.stock[self.input[mode]] -= runs
            for child, count in self.network.yields[mode]:
                whole, self._fractions[child] = divmod(self._fractions[child] + runs * count, 1)
                self.stock[child] += int(whole)
            self.steps.append((mode, runs))


def _within_capacity(network: Network, steps: list[list[Step]]) -> Floats:
    """Moves the first runs of an overfull period to the end of the one before, which keeps their order."""
    runs, waiting = np.zeros_like(network.least.runs), list[Step]()
    for period in reversed(range(network.periods)):
        waiting, room = steps[period] + waiting, network.centres.room[0, period] if period else math.inf
        while waiting:
            mode, count = waiting.pop()
            room -= 0 if runs[mode, period] else network.centres.setup_time[0, mode]
            time = network.centres.time[0, mode]
            fits = count if time * count <= room else room // time if room > 0 else 0
            runs[mode, period] += fits
            room -= fits * time
            if fits < count:
                waiting.append((mode, count - int(fits)))
                break
    return runs


def _with_purchases(network: Network, runs: Floats) -> Quantities:
    """Buys what the runs lack as late as the limits allow."""
    plan = Quantities.on_time(runs, np.zeros_like(network.demand), np.zeros_like(network.demand))
    lacking = np.diff(np.maximum.accumulate(np.maximum(np.ceil(-network.stock(plan)), 0), axis=1), prepend=0)
    owed = np.zeros(len(network.items))
    for period in reversed(range(network.periods)):
        owed += lacking[:, period]
        plan.purchases[:, period] = np.minimum(owed, network.most.purchases[:, period])
        owed -= plan.purchases[:, period]
    return plan


def _with_disposals(network: Network, plan: Quantities) -> Quantities:
    """Scraps what is never needed, and cheaper gone than kept."""
    never_needed = np.minimum.accumulate(np.floor(network.stock(plan))[:, ::-1], axis=1)[:, ::-1]
    keeping = network.holding_cost[:, None] * np.arange(network.periods, 0, -1)
    pays = (network.disposal_cost[:, None] < keeping) & np.isinf(network.most.disposals)
    plan.disposals[pays] = np.diff(np.maximum(never_needed, 0), prepend=0)[pays]
    return plan
