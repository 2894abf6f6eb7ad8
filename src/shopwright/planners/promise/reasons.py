"""Why an order did not get all it asked for, on time. Each reason is read off what the plan leaves."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shopwright.planners.promise.allowances import Allowances
from shopwright.planners.promise.deliveries import Deliveries, Entry
from shopwright.planners.promise.filling import openings
from shopwright.planners.promise.ledger import DRIFT, Ledger
from shopwright.planners.promise.problem import OrderBook, net_sum
from shopwright.planners.promise.schema import OVERTIME, REGULAR, SOURCES, STOCK, WAYS
from shopwright.planners.promise.shortages import Shortages
from shopwright.tables.wording import show_number

_ROOM = "there is room for it, and it would add {} to the profit"
# The timings that a reason goes through one by one, as periods late and early.
_TIMINGS = {(0, 0): "", (0, 1): "made one period earlier, ", (1, 0): "one period later, "}


class _Next(NamedTuple):
    """The next units of a line: those that spare stock covers, and those to be made."""

    line: int
    model: int
    stocked: int
    made: int
    gain: list[list[list[float]]]  # of one unit, by periods late, source and periods early, each 0 or 1


class Reasons:
    def __init__(self, book: OrderBook, deliveries: Deliveries, ledger: Ledger) -> None:
        self._book, self._ledger = book, ledger
        self._shortages, self._allowances = Shortages(book.plant, ledger), Allowances(book, deliveries)
        self._extra_capacity = book.plant.capacity[:, OVERTIME:].sum(axis=(1, 2))
        self._gain = book.gain(*np.ix_(range(len(book.due)), (0, 1), range(len(SOURCES)), (0, 1)))
        has_further_ways = book.max_early or (book.orders.max_late > 1).any()
        self._openings = openings(book, deliveries) if has_further_ways else {}

    def unserved(self, order: int, lines: list[int]) -> str:
        """Why no further unit of one line is served, or a whole order is not."""
        if lines[0] in self._openings:
            return _ROOM.format(money(self._openings[lines[0]]))
        book, due = self._book, int(self._book.orders.due[order])
        units = [self._next(line, bool(book.orders.whole[order])) for line in lines]
        delays = range(min(book.orders.max_late[order], 1) + 1)
        best = max(net_sum([self._best_gain(each, late, due) for each in units]) for late in delays)
        if best <= 0:
            price = sum((each.stocked + each.made) * float(book.lines.price[each.line]) for each in units)
            pays = f"it pays {money(price)}{self._each(order)} and would break even at {money(price - best)}"
            return f"the margin is {'negative' if best else 'zero'}: {pays}"
        clauses = []
        for late, source, early in self._nearest_ways(order, lines):
            clause = self._obstacle(order, units, late, source, early)
            clauses.append((f"with {WAYS[source]}, " if source else _TIMINGS[late, early]) + clause)
            if clause.startswith("material") and book.orders.may_be_rushed[order]:
                break  # the other sources need the same material
        return "; ".join([*clauses, *self._further_periods(order), *self._refusals(order)])

    def late(self, order: int, entries: list[Entry]) -> str:
        """Why these late deliveries, of one line or a whole order, are not on time."""
        book, due = self._book, int(self._book.orders.due[order])
        if not book.orders.whole[order]:
            entries = [(*max(entries, key=lambda entry: entry[2])[:-1], 1)]  # stock can always move
        moved = [entry for entry in entries if entry[2] != STOCK and entry[1] > entry[3]]
        if moved:
            units = tuple((int(book.lines.model[entry[0]]), entry[-1]) for entry in moved)
            made_now = due + max(late - early for _, late, _, early, _ in moved)
            if shortage := self._shortages.of(units, REGULAR, due, self._who(order), made_now):
                return shortage
        changes = [((line, 0, source, max(0, early - late)), n) for line, late, source, early, n in entries]
        changes += [(entry[:-1], -entry[-1]) for entry in entries]
        gain = net_sum([units * float(book.gain(*way)) for way, units in changes])
        if gain <= 0:
            return "on time it would earn no more"
        draws = [(self._allowances.draws(*way), units) for way, units in changes]
        return f"on time {self._allowances.obstacle(draws, gain) or _ROOM.format(money(gain))}"

    def _next(self, line: int, whole: bool) -> _Next:
        lines = self._book.lines
        model, units = int(lines.model[line]), int(lines.quantity[line]) if whole else 1
        stocked = min(units, int(self._ledger.stock[model]))
        return _Next(line, model, stocked, units - stocked, self._gain[line].tolist())

    def _best_gain(self, units: _Next, late: int, due: int) -> float:
        """Each period ahead changes the gain alike, and a longer delay never raises it."""
        gain, allowed = units.gain[late], self._book.allowed[units.line]
        ahead = max(0.0, gain[REGULAR][1] - gain[REGULAR][0]) * min(due + late, self._book.max_early)
        made = max(gain[source][0] for source in range(STOCK) if allowed[source]) + ahead
        return units.stocked * gain[STOCK][0] + units.made * made

    def _nearest_ways(self, order: int, lines: list[int]) -> Iterator[tuple[int, int, int]]:
        book = self._book
        yield 0, REGULAR, 0
        if book.orders.may_be_rushed[order]:
            yield from (
                (0, source, 0) for source in range(OVERTIME, STOCK) if book.allowed[lines, source].all()
            )
        if book.max_early and book.orders.due[order]:
            yield 0, REGULAR, 1
        if book.orders.max_late[order]:
            yield 1, REGULAR, 0

    def _obstacle(self, order: int, units: list[_Next], late: int, source: int, early: int) -> str:
        book = self._book
        parts = [
            (each, how, ahead, n)
            for each in units
            for how, ahead, n in ((STOCK, 0, each.stocked), (source, early, each.made))
        ]
        gain = net_sum([n * each.gain[late][how][ahead] for each, how, ahead, n in parts])
        if gain <= 0:
            return f"it would lose {money(-gain)}{self._each(order)}" if gain else "it would earn nothing"
        if (most := book.orders.max_work[order]) < np.inf:
            work = self._ledger.work[order] + sum(
                book.plant.work[each.model, source] * each.made for each in units
            )
            if work > book.work_room[order] + DRIFT:
                limit = f"its max_work of {show_number(most)}"
                return f"the order's work would come to {show_number(work)}, past {limit}"
        made, period = (
            tuple((each.model, each.made) for each in units),
            int(book.orders.due[order]) + late - early,
        )
        if shortage := self._shortages.of(made, source, period, self._who(order)):
            return shortage
        draws = [(self._allowances.draws(each.line, late, how, ahead), n) for each, how, ahead, n in parts]
        return self._allowances.obstacle(draws, gain) or _ROOM.format(money(gain))

    def _further_periods(self, order: int) -> Iterator[str]:
        orders = self._book.orders
        due, late, early = orders.due[order] + 1, orders.max_late[order], self._book.max_early
        first, last = max(1, due - early), due + late
        if first < last and early and orders.whole[order]:
            yield f"spread over periods {first} to {last}, it does not fit at a profit either"
        elif first < due - 1 or late > 1 or (first < due and orders.may_be_rushed[order]):
            yield f"nothing else in periods {first} to {last} has room at a profit"

    def _refusals(self, order: int) -> Iterator[str]:
        """The terms of the order that close another way of serving it."""
        row = self._book.tables["orders"][order]
        if row["priority"]:
            if not row["accepts_surcharge"] and self._extra_capacity[row["period"] - 1]:
                yield "the customer accepts no surcharge for overtime or subcontracting"
        elif not self._book.orders.max_late[order] and row["period"] < self._book.periods:
            yield "the customer accepts no late delivery"

    def _each(self, order: int) -> str:
        return "" if self._book.orders.whole[order] else " a unit"

    def _who(self, order: int) -> str:
        return "the order" if self._book.orders.whole[order] else "one unit"


def money(amount: float) -> str:
    return show_number(round(amount, 2) or amount)
