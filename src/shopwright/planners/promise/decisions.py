"""One row an order, for sales staff: the decision, the period, the price to quote and the reason."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shopwright.planners.promise.deliveries import Deliveries, Entry
from shopwright.planners.promise.ledger import Ledger
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.reasons import Reasons, money
from shopwright.planners.promise.schema import SOURCES, WAYS
from shopwright.tables.schema import Row
from shopwright.tables.wording import counted, show_list

OUTCOMES = ("accepted", "late", "in part", "declined")
_MOST_LINES = 4  # that one reason speaks of


class _Totals(NamedTuple):
    """What one order comes to."""

    ordered: int
    late: int
    early: int
    delay: int  # of its last delivery
    by_source: list[int]
    price: float
    surcharge: float
    discount: float
    gain: float


def decisions(book: OrderBook, deliveries: Deliveries, ledger: Ledger) -> list[Row]:
    writer = _Decisions(book, deliveries, Reasons(book, deliveries, ledger))
    return [writer.decision(order, totals) for order, totals in enumerate(_totals(book, deliveries))]


def tidy_money(book: OrderBook, amounts: np.ndarray) -> list[float]:
    """Without the noise of binary fractions, in any currency."""
    size = max(book.lines.price.max(initial=0), book.plant.plain_cost.max(initial=0)) or 1
    return (amounts.round(max(9, 9 - math.floor(math.log10(size)))) + 0.0).tolist()


def _totals(book: OrderBook, deliveries: Deliveries) -> Iterator[_Totals]:
    lines, count = book.lines, len(book.orders.names)
    line, late, source, early, quantity = deliveries

    def by_order(per_unit: np.ndarray) -> np.ndarray:
        return np.bincount(lines.order[line], per_unit * quantity, count)

    price, surcharge, delay = book.price(line, late), book.surcharge(line, source), np.zeros(count)
    np.maximum.at(delay, lines.order[line], late)
    units = (
        np.bincount(lines.order, lines.quantity, count),
        by_order(late > 0),
        by_order(early > 0),
        delay,
        np.column_stack([by_order(source == each) for each in range(len(SOURCES))]),
    )
    amounts = (price + surcharge, surcharge, lines.price[line] - price, deliveries.unit_gain(book))
    return map(
        _Totals,
        *(column.astype(np.int64).tolist() for column in units),
        *(tidy_money(book, by_order(amount)) for amount in amounts),
    )


class _Decisions:
    def __init__(self, book: OrderBook, deliveries: Deliveries, reasons: Reasons) -> None:
        self._book, self._reasons = book, reasons
        self._entries: dict[int, list[Entry]] = defaultdict(list)  # by line
        for entry in deliveries.entries():
            self._entries[entry[0]].append(entry)

    def decision(self, order: int, totals: _Totals) -> Row:
        row, served = self._book.tables["orders"][order], sum(totals.by_source)
        if not served:
            outcome = "declined"
        else:
            outcome = "in part" if served < totals.ordered else "late" if totals.late else "accepted"
        sentences = [*self._why(order, outcome, totals), *_remarks(totals, row["committed"])]
        return {
            "order": row["order"],
            "decision": outcome,
            "period": row["period"] + totals.delay if served else None,
            "price": totals.price if served else None,
            "reason": ". ".join(sentences) + ".",
            "due": row["period"],
            "ordered": totals.ordered,
            "on_time": served - totals.late,
            "late": totals.late,
            "declined": totals.ordered - served,
        }

    def _why(self, order: int, outcome: str, totals: _Totals) -> list[str]:
        if outcome == "accepted":
            parts = [
                f"{units:,} from {way}" for way, units in zip(WAYS, totals.by_source, strict=True) if units
            ]
            return [f"In full and on time: {show_list(parts)}"]
        lines, whole = self._book.lines_of[order], self._book.orders.whole[order]
        if not lines:
            return ["It asks for no units"]
        if outcome == "declined" and (whole or len(lines) == 1):
            why = self._reasons.unserved(order, list(lines))
            return [why[0].upper() + why[1:]]
        if whole:
            entries = [entry for line in lines for entry in self._entries[line]]
            delay = "One period" if totals.delay == 1 else f"{totals.delay:,} periods"
            return [f"{delay} late, as a whole: {self._reasons.late(order, entries)}"]
        sentences = [sentence for line in lines if (sentence := self._about_line(order, line))]
        if len(sentences) > _MOST_LINES + 1:
            sentences[_MOST_LINES:] = [f"{len(sentences) - _MOST_LINES:,} more lines are late or declined"]
        return sentences

    def _about_line(self, order: int, line: int) -> str:
        book, entries = self._book, self._entries[line]
        delayed, wanted = [entry for entry in entries if entry[1]], int(book.lines.quantity[line])
        declined = wanted - sum(entry[-1] for entry in entries)
        if not declined and not delayed:
            return ""
        fates = {"late": sum(entry[-1] for entry in delayed), "declined": declined}
        counts = ", ".join(f"{units:,} of {wanted:,} {fate}" for fate, units in fates.items() if units)
        why = self._reasons.unserved(order, [line]) if declined else self._reasons.late(order, delayed)
        return f"{book.plant.models[book.lines.model[line]]} ({counts}): {why}"


def _remarks(totals: _Totals, committed: bool) -> Iterator[str]:
    if totals.early:
        yield f"{counted(totals.early, 'unit is', 'units are')} made early"
    if totals.surcharge:
        yield f"The price includes a surcharge of {money(totals.surcharge)}"
    if totals.discount > 0:
        yield f"The price is {money(totals.discount)} lower for the delay"
    if committed and totals.gain < 0:
        yield f"It loses {money(-totals.gain)}, but is committed"
