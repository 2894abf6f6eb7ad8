"""One row an order, for sales staff: the decision, the period, the price to quote and the reason."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from shopwright.planners.promise.deliveries import Deliveries
from shopwright.planners.promise.ledger import DUST, Ledger
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.reasons import WAYS, Entry, Reasons, money
from shopwright.planners.promise.schema import OVERTIME, SUBCONTRACT
from shopwright.tables.schema import Row
from shopwright.tables.wording import show_list

OUTCOMES = ("accepted", "late", "in part", "declined")
_MOST_LINES = 4  # that one reason speaks of


def decisions(book: OrderBook, deliveries: Deliveries, ledger: Ledger) -> list[Row]:
    entries: dict[int, list[Entry]] = defaultdict(list)
    columns = (column.tolist() for column in deliveries)
    for order, entry in zip(
        book.lines.order[deliveries.line].tolist(), zip(*columns, strict=True), strict=True
    ):
        if entry[3]:
            entries[order].append(entry)
    desk = _Desk(book, Reasons(book, ledger))
    return [desk.decision(order, entries[order]) for order in range(len(book.orders.names))]


class _Desk:
    def __init__(self, book: OrderBook, reasons: Reasons) -> None:
        self._book, self._reasons = book, reasons
        self._quantity: list[int] = book.lines.quantity.tolist()

    def decision(self, order: int, entries: list[Entry]) -> Row:
        book, due = self._book, int(self._book.orders.due[order]) + 1
        ordered = sum(self._quantity[line] for line in book.lines_of[order])
        served, late = sum(entry[3] for entry in entries), sum(entry[3] for entry in entries if entry[1])
        price = sum(book.revenue[line, delay, source] * units for line, delay, source, units in entries)
        if not served:
            outcome = "declined"
        else:
            outcome = "in part" if served < ordered else "late" if late else "accepted"
        if outcome == "accepted":
            sentences = self._on_time(entries)
        elif book.orders.whole[order] and ordered:
            sentences = [self._whole(order, entries)]
        else:
            sentences = self._by_line(order, entries) or ["It asks for no units"]
        return {
            "order": book.orders.names[order],
            "decision": outcome,
            "period": due + bool(late) if served else None,
            "price": round(float(price), 9) if served else None,
            "reason": " ".join(f"{text}." for text in [*sentences, *self._about_price(order, entries)]),
            "due": due,
            "ordered": ordered,
            "on_time": served - late,
            "late": late,
            "declined": ordered - served,
        }

    def _on_time(self, entries: list[Entry]) -> list[str]:
        units = Counter[int]()
        for _, _, source, quantity in entries:
            units[source] += quantity
        parts = [f"{count:,} from {WAYS[source]}" for source, count in sorted(units.items())]
        return [f"In full and on time: {show_list(parts)}"]

    def _whole(self, order: int, entries: list[Entry]) -> str:
        if entries:
            return f"One period late, as a whole: {self._reasons.late(order, entries)}"
        return _capitalised(self._reasons.unserved(order, list(self._book.lines_of[order])))

    def _by_line(self, order: int, entries: list[Entry]) -> list[str]:
        book, sentences = self._book, []
        lines = book.lines_of[order]
        if len(lines) == 1 and not entries:
            return [_capitalised(self._reasons.unserved(order, list(lines)))]
        for line in lines:
            own = [entry for entry in entries if entry[0] == line]
            late, wanted = [entry for entry in own if entry[1]], self._quantity[line]
            fates = {
                "late": sum(entry[3] for entry in late),
                "declined": wanted - sum(entry[3] for entry in own),
            }
            if any(fates.values()):
                why = (
                    self._reasons.unserved(order, [line])
                    if fates["declined"]
                    else self._reasons.late(order, late)
                )
                counts = ", ".join(
                    f"{units:,} of {wanted:,} {fate}" for fate, units in fates.items() if units
                )
                sentences.append(f"{book.plant.models[book.lines.model[line]]} ({counts}): {why}")
        if len(sentences) > _MOST_LINES + 1:
            sentences[_MOST_LINES:] = [f"{len(sentences) - _MOST_LINES:,} more lines are late or declined"]
        return sentences

    def _about_price(self, order: int, entries: list[Entry]) -> Iterator[str]:
        book = self._book
        rushed = [(line, units) for line, _, source, units in entries if source in (OVERTIME, SUBCONTRACT)]
        if surcharge := sum(book.lines.surcharge[line] * units for line, units in rushed):
            yield f"The price includes a surcharge of {money(surcharge)}"
        prices = book.lines.price
        if (
            discount := sum(
                (prices[line, 0] - prices[line, 1]) * units for line, late, _, units in entries if late
            )
        ) > 0:
            yield f"The price is {money(discount)} lower for the delay"
        if book.orders.committed[order]:
            gain = sum(book.gain[line, late, source] * units for line, late, source, units in entries)
            if gain < -DUST:
                yield f"It loses {money(-gain)}, but is committed"


def _capitalised(clause: str) -> str:
    return clause[0].upper() + clause[1:]
