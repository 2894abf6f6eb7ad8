"""One part's lots in the exact model. A lot has a variable for its time, so no rule counts time steps.

Holding is units times waiting. To keep it linear, what a need takes from a lot is a sum of powers of two.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from shopwright.planners.overhaul.depot.problem import Lot
from shopwright.planners.overhaul.depot.supply import Supply
from shopwright.scheduling.bound.milp import ShopMilp, Terms


class Claim(NamedTuple):
    """A need that may be met from stock."""

    quantity: int
    start: int  # the variable
    first: int  # of its values
    last: int
    repaired: Terms  # which sum to 1 if it is


class Slot(NamedTuple):
    """The variables of a lot that may be ordered. A part's slots are used in order of time."""

    placed: int
    time: int
    quantity: int


def scaled(terms: Iterable[tuple[int, float]], factor: float) -> Terms:
    return [(variable, own * factor) for variable, own in terms]


def variable(
    model: ShopMilp, name: str, upper: float = 1, cost: float = 0, lower: float = 0, whole: bool = True
) -> int:
    return int(model.milp.variables(name, (), cost, lower, upper, whole))


def sizes_taken(supply: Supply, index: int, quantity: int) -> list[int]:
    """Where nothing else comes and any size can be ordered, no need gains by drawing on two lots."""
    part = supply.parts[index]
    is_whole = part.min_order == 1 and not part.stock and part.given == part.given_end
    return [quantity] if is_whole else [1 << bit for bit in range(quantity.bit_length())]


class LotRows:
    def __init__(self, model: ShopMilp, supply: Supply, index: int, claims: Sequence[Claim]) -> None:
        self._model, self._supply, self._index, self._claims = model, supply, index, claims
        self.part = part = supply.parts[index]
        depot, self._demand = supply.depot, sum(claim.quantity for claim in claims)
        self.kept = [lot for lot in supply.kept_lots if lot.part == index]
        self._given = [Lot(0, index, part.stock)] * bool(part.stock)
        self._given += [lot for lot in (*depot.open_orders, *depot.deliveries) if lot.part == index]
        self.most = max(0, self._demand - part.stock) + part.leeway  # of the new lots together
        self.last = max((claim.last for claim in claims), default=0)
        self._after: dict[tuple[Slot, int], int] = {}
        self.slots = self._slots()
        self._from_slots: list[Terms] = [[] for _ in self.slots]
        self._from_lots: list[Terms] = [[] for _ in (*self.kept, *self._given)]
        for claim in claims:
            self._met(claim)
        self._within_lots()
        if self.slots or self.kept:
            self._nothing_beyond_need()
        has_surplus = part.min_order > 1 or any(lot.part == index for lot in depot.open_orders)
        if part.holding and has_surplus and (self.slots or self.kept):
            self._earlier_lots_first()
            self._only_what_is_wanted()

    def is_after(self, slot: Slot, time: int) -> int:
        """A flag for a lot that comes after a barred time. It comes before it otherwise."""
        if (slot, time) not in self._after:
            model, opens, last = self._model, self.part.opens, self.last
            flag = self._after[slot, time] = variable(model, "lot_after", time < last, lower=time < opens)
            if opens <= time <= last:
                model.row("lot_after", [(slot.time, 1), (flag, opens - time - 1)], lower=opens)
                reach = last - time + 1
                model.row("lot_before", [(slot.time, 1), (flag, -reach), (slot.placed, 1)], upper=time)
        return self._after[slot, time]

    def _slots(self) -> list[Slot]:
        """Two lots with no start between them could be one, so there are no more lots than needs."""
        model, part = self._model, self.part
        count = 0 if self.last < part.opens else min(len(self._claims), max(0, self.most) // part.min_order)
        slots = [
            Slot(
                variable(model, "lot", cost=part.order_cost),
                variable(model, "arrival", self.last, lower=part.opens),
                variable(model, "quantity", self.most),
            )
            for _ in range(count)
        ]
        for slot in slots:
            model.row("min_order", [(slot.quantity, 1), (slot.placed, -part.min_order)], lower=0)
            model.row("ordered", [(slot.quantity, 1), (slot.placed, -self.most)], upper=0)
            for time in self._supply.barred[part.barred : part.barred_end]:
                self.is_after(slot, time)
        for one, later in pairwise(slots):
            model.row("lots_in_turn", [(one.placed, 1), (later.placed, -1)], lower=0)
            model.row("lots_in_order", [(later.time, 1), (one.time, -1), (later.placed, -1)], lower=0)
        return slots

    def _met(self, claim: Claim) -> None:
        """From lots that are there by its start, or by repair. Its units wait from their mean arrival."""
        model, units, arrivals = self._model, list[tuple[int, float]](), list[tuple[int, float]]()
        for taken, lot in zip(self._from_lots, (*self.kept, *self._given), strict=True):
            if lot.time <= claim.last:
                taken.append(
                    (share := variable(model, "taken", min(claim.quantity, lot.quantity), whole=False), 1)
                )
                units.append((share, 1))
                arrivals.append((share, lot.time / claim.quantity))
                if lot.time > claim.first:
                    waits = variable(model, "waits")
                    model.row("is_there", [(share, 1), (waits, -min(claim.quantity, lot.quantity))], upper=0)
                    model.row("waits", [(claim.start, 1), (waits, claim.first - lot.time)], lower=claim.first)
        for taken, slot in zip(self._from_slots, self.slots, strict=True):
            for size in sizes_taken(self._supply, self._index, claim.quantity):
                flag, slack = variable(model, "takes"), max(0, self.last - claim.first)
                taken.append((flag, size))
                units.append((flag, size))
                model.row("takes", [(flag, 1), (slot.placed, -1)], upper=0)
                model.row("arrived", [(slot.time, 1), (claim.start, -1), (flag, slack)], upper=slack)
                if self.part.holding:
                    since = variable(model, "since", claim.last, whole=False)
                    model.row(
                        "since",
                        [(since, 1), (slot.time, -1), (flag, -self.part.opens)],
                        upper=-self.part.opens,
                    )
                    model.row("since_taken", [(since, 1), (flag, -claim.last)], upper=0)
                    arrivals.append((since, size / claim.quantity))
        met = [(claim.start, 0), *units, *scaled(claim.repaired, claim.quantity)]
        model.row("need", met, claim.quantity, claim.quantity)
        if self.part.holding:
            held = variable(model, "held", claim.last, self.part.holding * claim.quantity, whole=False)
            model.row(
                "held",
                [(held, 1), (claim.start, -1), *arrivals, *scaled(claim.repaired, claim.last)],
                lower=0,
            )

    def _within_lots(self) -> None:
        for taken, lot in zip(self._from_lots, (*self.kept, *self._given), strict=True):
            if taken:
                self._model.row("given", taken, upper=lot.quantity)
        for taken, slot in zip(self._from_slots, self.slots, strict=True):
            self._model.row("lot_size", [*taken, (slot.quantity, -1)], upper=0)

    def _repaired_units(self) -> Terms:
        return [term for claim in self._claims for term in scaled(claim.repaired, claim.quantity)]

    def _nothing_beyond_need(self) -> None:
        model, part, sizes = self._model, self.part, [(slot.quantity, 1.0) for slot in self.slots]
        orders = variable(model, "orders", lower=bool(self.kept))
        model.row("orders", [*sizes, (orders, -max(0, self.most))], upper=0)
        terms = [*sizes, *self._repaired_units(), (orders, min(part.stock, self._demand + part.min_order))]
        model.row("surplus", terms, upper=self._demand + part.leeway)

    def _earlier_lots_first(self) -> None:
        """Units that nobody takes lie in the last lots, as the checker has it."""
        model, most = self._model, max(0, self.most) + sum(lot.quantity for lot in self.kept)
        spares = [
            ([(slot.quantity, 1.0), *scaled(taken, -1)], 0)
            for slot, taken in zip(self.slots, self._from_slots, strict=True)
        ]
        spares += [
            (scaled(taken, -1), lot.quantity) for lot, taken in zip(self.kept, self._from_lots, strict=False)
        ]
        whole = [variable(model, "used_up") for _ in spares]
        for flag, (terms, size) in zip(whole, spares, strict=True):
            model.row("used_up", [*terms, (flag, most)], upper=most - size)
        for flag, later in zip(whole, self.slots[1:], strict=False):
            model.row("in_turn", [(flag, 1), (later.placed, -1)], lower=0)
        kept_whole = whole[len(self.slots) :]
        for at, (lot, taken) in enumerate(zip(self.kept, self._from_lots, strict=False)):
            touched = variable(model, "touched")
            model.row("touched", [*taken, (touched, -lot.quantity)], upper=0)
            for flag in kept_whole[:at]:
                model.row("in_turn", [(flag, 1), (touched, -1)], lower=0)
            for slot, flag in zip(self.slots, whole, strict=False):
                after = self.is_after(slot, lot.time)
                model.row("in_turn", [(kept_whole[at], 1), (after, -1), (slot.placed, -1)], lower=-1)
                model.row("in_turn", [(flag, 1), (after, 1), (touched, -1)], lower=0)

    def _only_what_is_wanted(self) -> None:
        """Ordered units are taken only as far as the others fall short: at the end, or before some lot."""
        model, demand = self._model, self._demand
        taken = [term for terms in (*self._from_slots, *self._from_lots[: len(self.kept)]) for term in terms]
        shortfalls: list[tuple[Terms, int]] = [([], 0)]
        shortfalls.append((self._repaired_units(), demand - sum(lot.quantity for lot in self._given)))
        for time in sorted({lot.time for lot in self._given} - {0}):
            early = [(self._drawn_before(claim, time), -float(claim.quantity)) for claim in self._claims]
            shortfalls.append((early, -sum(lot.quantity for lot in self._given if lot.time < time)))
        picks: Terms = []
        for terms, level in shortfalls:
            if level > -demand or not picks:
                picks.append((variable(model, "worst"), 1.0))
                model.row("wanted", [*taken, *terms, (picks[-1][0], 3 * demand)], upper=level + 3 * demand)
        model.row("worst", picks, lower=1)

    def _drawn_before(self, claim: Claim, time: int) -> int:
        model, flag = self._model, variable(self._model, "early", claim.first < time)
        model.row("early", [(claim.start, 1), (flag, max(0, claim.last + 1 - time))], upper=claim.last)
        model.row("early_drawn", [(flag, 1), *claim.repaired], upper=1)
        return flag
