"""Rules on what the plants make and buy."""

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.milp import Milp
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.milp.blocks import add_block, at_most, axes, grouped
from shopwright.planners.cells.milp.layout import LayoutRules
from shopwright.planners.cells.scope import Scope


class ProductionRules:
    """`output` holds a row for each plant, period and part, from which the network takes its shipments."""

    def __init__(self, milp: Milp, shop: Shop, scope: Scope, layout: LayoutRules, whole: bool) -> None:
        self.milp, self.shop, self.layout = milp, shop, layout
        options, routings = shop.options, shop.routings
        first_step = routings.first_step[options.plant * len(shop.names.parts) + options.part]
        last_step = routings.first_step[options.plant * len(shop.names.parts) + options.part + 1] - 1
        operating = shop.floors.operating[options.plant, :, routings.machine].T * options.paid_time
        materials = shop.parts.materials[options.plant, options.part] * (options.step == first_step)
        cost = (operating + materials)[:, :, None]
        lower, upper = scope
        period, part = axes(shop.network.demand.sum(axis=2))
        tags = {"period": period[:, None], "group": options.part[:, None]}
        self.work = add_block(milp, "work", lower.work, upper.work, cost=cost, whole=whole, **tags)
        price, tags = shop.parts.outsource, {"period": period, "group": part}
        self.bought = add_block(milp, "bought", lower.bought, upper.bought, cost=price, whole=whole, **tags)

        self.period, option, self.cell = self.work.places
        self.step, self.machine, self.time = (
            options.step[option],
            routings.machine[option],
            routings.time[option],
        )
        self.batch = (options.plant[option], self.period, options.part[option])
        self.station = layout.station[options.plant[option], self.period, self.cell, self.machine]
        self.steps_left = last_step[option] - self.step
        is_first, is_last = self.step == first_step[option], self.steps_left == 0
        # A link joins a step to the next. Work counts plus in the link after it, minus in the one before.
        self._linked = np.concatenate([np.flatnonzero(~is_last), np.flatnonzero(~is_first)])
        self._sign = np.repeat([1, -1], [(~is_last).sum(), (~is_first).sum()])
        self._link = self.step[self._linked] - (self._sign < 0)

        self.output = self._output(is_first)
        self._every_step_once()
        self.capacity = self._capacity()
        self._work_needs_a_machine()
        self._departures: list[tuple[Ints, Ints, Ints, Ints]] = []
        self._moves()

    def fill(self, values: Floats) -> None:
        """Work out the moves from the work."""
        signed = values[self.work.variables[self._linked]] * self._sign
        for group, leaving, rebate, gains in self._departures:
            values[leaving] = np.maximum(np.bincount(group, signed, len(leaving)), 0)
            values[gains] = values[leaving[rebate]] > 0

    def _output(self, is_first: Flags) -> Ints:
        rows = self.milp.rows("output", self.shop.parts.outsource.shape, 0, 0)
        self.milp.add(rows[self.batch][is_first], self.work.variables[is_first])
        self.milp.add(rows[self.bought.places], self.bought.variables)
        return rows

    def _every_step_once(self) -> None:
        member, group = grouped(self.period[self._linked], self._link)
        rows = self.milp.rows("every step", len(member), 0, 0)
        self.milp.add(rows[group], self.work.variables[self._linked], self._sign)

    def _capacity(self) -> Ints:
        counts = self.layout.counts
        plant, period, _, machine = counts.places
        rows = self.milp.rows("capacity", len(plant), upper=0)
        self.milp.add(rows[self.station], self.work.variables, self.time)
        self.milp.add(rows, counts.variables, -self.shop.floors.capacity[plant, period, machine])
        return rows

    def _work_needs_a_machine(self) -> None:
        """Stated only where it says more than capacity does."""
        counts = self.layout.counts
        capacity = self.shop.floors.capacity[self.batch[0], self.period, self.machine]
        fits = self.work.upper * self.time <= capacity * counts.upper[self.station]
        tied = fits & (counts.lower[self.station] == 0)
        holds = self.layout.holds[self.station[tied]]
        at_most(self.milp, "needs a machine", self.work.variables[tied], holds, self.work.upper[tied])

    def _moves(self) -> None:
        """A unit that leaves a station pays for a move within the cell, and more if it leaves the cell."""
        parts, linked = self.shop.parts, self._linked
        in_cell = (self.period[linked], self._link, self.cell[linked])
        within, between = parts.intracell[self.batch][linked], parts.intercell[self.batch][linked]
        self._leaving("station", (*in_cell, self.machine[linked]), within)
        self._leaving("cell", in_cell, between - within)

    def _leaving(self, place: str, keys: tuple[Ints, ...], costs: np.ndarray) -> None:
        """What leaves a place is its work on a step less its work on the next, or else nothing."""
        member, group = grouped(*keys)
        cost, work = costs[member], self.work.variables[self._linked]
        limits = self.work.upper[self._linked]
        most_before, most_after = (
            np.bincount(group, limits * (self._sign == s), len(member)) for s in (1, -1)
        )
        _, period, part = (axis[self._linked][member] for axis in self.batch)
        leaving = self.milp.variables(
            f"leaving {place}", len(member), cost, upper=most_before, period=period, group=part
        )
        rows = self.milp.rows(f"leaves {place}", len(member), lower=0)
        self.milp.add(rows, leaving)
        self.milp.add(rows[group], work, -self._sign)

        # Where leaving earns a rebate, it must be held down too: to the difference, or to nothing.
        rebate = np.flatnonzero(cost < 0)
        gains = self.milp.variables(
            "loses units", len(rebate), upper=1, whole=True, period=period[rebate], group=part[rebate]
        )
        self._departures.append((group, leaving, rebate, gains))
        at_most(self.milp, "rebate if any", leaving[rebate], gains, most_before[rebate])
        terms = cost[group] < 0
        number = np.searchsorted(rebate, group[terms])
        exact = self.milp.rows("rebate on the difference", len(rebate), upper=most_after[rebate])
        self.milp.add(exact, gains, most_after[rebate])
        self.milp.add(exact[number], work[terms], -self._sign[terms])
        capped = self.milp.rows("rebate on work done", len(rebate), upper=0)
        self.milp.add(capped[number], work[terms], np.minimum(-self._sign[terms], 0))
        self.milp.add(np.stack([exact, capped]), leaving[rebate])
