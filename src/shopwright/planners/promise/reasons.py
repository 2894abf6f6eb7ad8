"""Why an order did not get all it asked for, on time. Each reason is read off what the plan leaves."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from shopwright.planners.promise.ledger import DUST, Ledger
from shopwright.planners.promise.problem import Floats, OrderBook
from shopwright.planners.promise.schema import OVERTIME, REGULAR, STOCK, SUBCONTRACT
from shopwright.tables.wording import show_number

Entry = tuple[int, int, int, int]  # line, periods late, source and units
Wanted = tuple[tuple[int, int], ...]  # lines or models, each with its units
WAYS = ("regular time", "overtime", "subcontracting", "stock")
_ROOM = "there is room for it, and it would add {} to the profit"


class Reasons:
    def __init__(self, book: OrderBook, ledger: Ledger) -> None:
        self._book, self._ledger = book, ledger
        self._free_material = cache(ledger.free_material)
        self._shortage = cache(self._find_shortage)
        self._stocked: list[int] = ledger.stock[book.lines.model].astype(int).tolist()

    def unserved(self, order: int, lines: list[int]) -> str:
        """Why no further unit of one line is served, or a whole order is not."""
        book, orders = self._book, self._book.orders
        wanted = tuple((line, int(book.lines.quantity[line]) if orders.whole[order] else 1) for line in lines)
        sources = [source for source in range(STOCK) if all(book.allowed[line, source] for line in lines)]
        ways = [(0, source) for source in sources] + [(1, REGULAR)] * bool(orders.may_be_late[order])
        best = max(self._best_gain(wanted, late) for late in range(1 + orders.may_be_late[order]))
        if best <= DUST:
            return self._loss(order, wanted, best)
        clauses = []
        for late, source in ways:
            clause = self._obstacle(order, wanted, late, source)
            clauses.append(
                ("one period later, " if late else f"with {WAYS[source]}, " if source else "") + clause
            )
            if clause.startswith("material") and orders.may_be_rushed[order]:
                break  # the other sources need the same material
        return "; ".join([*clauses, *self._refusals(order)])

    def late(self, order: int, entries: list[Entry]) -> str:
        """Why these late deliveries, of one line or a whole order, are not on time."""
        book, due = self._book, int(self._book.orders.due[order])
        whole = bool(book.orders.whole[order])
        moved = [(line, source, units if whole else 1) for line, _, source, units in entries]
        moved = moved if whole else [max(moved, key=lambda move: move[1])]  # stock can always move
        gain = sum(
            units * (book.gain[line, 0, source] - book.gain[line, 1, source]) for line, source, units in moved
        )
        made = tuple((int(book.lines.model[line]), units) for line, source, units in moved if source != STOCK)
        if made and (shortage := self._shortage(made, REGULAR, due, whole, True)):
            return shortage
        return f"on time {_ROOM.format(money(gain))}" if gain > DUST else "on time it would earn no more"

    def _from_stock(self, line: int, units: int) -> int:
        return min(units, self._stocked[line])

    def _gain(self, wanted: Wanted, late: int, source: int) -> float:
        gain, total = self._book.gain, 0.0
        for line, units in wanted:
            stocked = self._from_stock(line, units)
            total += stocked * gain[line, late, STOCK] + (units - stocked) * gain[line, late, source]
        return total

    def _best_gain(self, wanted: Wanted, late: int) -> float:
        """With each line from its most profitable source."""
        allowed = self._book.allowed
        return sum(
            max(self._gain((part,), late, source) for source in range(STOCK) if allowed[part[0], source])
            for part in wanted
        )

    def _loss(self, order: int, wanted: Wanted, gain: float) -> str:
        lines = self._book.lines
        price = sum(lines.price[line, 0] * units for line, units in wanted)
        each = "" if self._book.orders.whole[order] else " a unit"
        margin = "negative" if gain < -DUST else "zero"
        pays = f"it pays {money(price)}{each} and would break even at {money(price - gain)}"
        return f"the margin is {margin}: {pays}"

    def _obstacle(self, order: int, wanted: Wanted, late: int, source: int) -> str:
        book, gain = self._book, self._gain(wanted, late, source)
        whole = bool(book.orders.whole[order])
        if gain <= DUST:
            return (
                f"it would lose {money(-gain)}{'' if whole else ' a unit'}"
                if gain < -DUST
                else "it would earn nothing"
            )
        made = tuple(
            (int(book.lines.model[line]), units - self._from_stock(line, units)) for line, units in wanted
        )
        work = self._ledger.work[order] + sum(book.plant.work[model, source] * units for model, units in made)
        if work > book.orders.max_work[order] + DUST:
            most = show_number(book.orders.max_work[order])
            return f"the order's work would come to {show_number(work)}, past its max_work of {most}"
        period = int(book.orders.due[order]) + late
        return self._shortage(made, source, period, whole, False) or _ROOM.format(money(gain))

    def _find_shortage(
        self, made: Wanted, source: int, period: int, whole: bool, brought_forward: bool
    ) -> str:
        """The station or material that is furthest from having enough, if any is short."""
        plant, ledger = self._book.plant, self._ledger
        time, usage = np.zeros(len(plant.stations)), np.zeros(len(plant.materials))
        for model, units in made:
            time += units * plant.time[model, source]
            usage += units * plant.usage[model]
        # Units that are brought forward hand their material back to the later periods.
        free = ledger.closing[period] if brought_forward else self._free_material(period)
        station, material = _scarcest(time, ledger.spare[period, source]), _scarcest(usage, free)
        who = "the order" if whole else "one unit"
        if material is not None and (station is None or material[0] < station[0]):
            _, index, left, need = material
            where = f"material {plant.materials[index]} has {_amount(left)} to spare in period {period + 1}"
        elif station is not None:
            _, index, left, need = station
            kind = "time" if source else "regular time"
            amount = f"{show_number(left)} of {kind}" if left > DUST else f"no {kind}"
            where = f"station {plant.stations[index]} has {amount} left in period {period + 1}"
        else:
            return ""
        return f"{where} and {who} needs {show_number(need)}"

    def _refusals(self, order: int) -> Iterator[str]:
        """The terms of the order that close another way of serving it."""
        book, row = self._book, self._book.tables["orders"][order]
        if row["priority"]:
            extra = book.plant.capacity[row["period"] - 1, OVERTIME : SUBCONTRACT + 1].any()
            if extra and not row["accepts_surcharge"]:
                yield "the customer accepts no surcharge for overtime or subcontracting"
        elif not row["accepts_late"] and row["period"] < book.periods:
            yield "the customer accepts no late delivery"


def money(amount: float) -> str:
    return show_number(round(amount, 2) or amount)


def _amount(left: float) -> str:
    return show_number(left) if left > DUST else "none"


def _scarcest(needs: Floats, spare: Floats) -> tuple[float, int, float, float] | None:
    """What has the least share of its need, if short: that share, its index, what is left, the need."""
    pairs = enumerate(zip(needs.tolist(), spare.tolist(), strict=True))
    return min(
        ((left / need, at, left, need) for at, (need, left) in pairs if need and need > left + DUST),
        default=None,
    )
