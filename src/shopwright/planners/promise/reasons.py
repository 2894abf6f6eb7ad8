"""Why an order did not get all it asked for, on time. Each reason is read off what the plan leaves."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from shopwright.planners.promise.deliveries import Entry
from shopwright.planners.promise.ledger import DUST, Ledger
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import OVERTIME, REGULAR, STOCK
from shopwright.tables.wording import show_number

Units = tuple[tuple[int, int], ...]  # models, each with its units
WAYS = ("regular time", "overtime", "subcontracting", "stock")
_ROOM = "there is room for it, and it would add {} to the profit"


class Reasons:
    def __init__(self, book: OrderBook, ledger: Ledger) -> None:
        self._book, self._ledger = book, ledger
        self._shortage = cache(self._find_shortage)
        self._left = cache(self._find_left)
        self._extra_capacity = book.plant.capacity[:, OVERTIME:].sum(axis=(1, 2))
        plant = book.plant
        # Stations, then materials, by source and model.
        self._needs = [np.hstack([plant.time[:, source], plant.usage]) for source in range(STOCK)]

    def unserved(self, order: int, lines: list[int]) -> str:
        """Why no further unit of one line is served, or a whole order is not."""
        book, orders = self._book, self._book.orders
        delays = range(2 if orders.may_be_late[order] else 1)
        made, gains, price = self._next_units(lines, bool(orders.whole[order]))
        best = max(sum(max(gain[late]) for gain in gains) for late in delays)
        if best <= DUST:
            pays = f"it pays {money(price)}{self._each(order)} and would break even at {money(price - best)}"
            return f"the margin is {'negative' if best < -DUST else 'zero'}: {pays}"
        clauses = []
        for late, source in [(late, source) for late in delays for source in range(STOCK)]:
            if (gain := sum([each[late][source] for each in gains])) == -np.inf:
                continue
            clause = self._obstacle(order, made, int(orders.due[order]) + late, source, gain)
            clauses.append(
                ("one period later, " if late else f"with {WAYS[source]}, " if source else "") + clause
            )
            if clause.startswith("material") and book.orders.may_be_rushed[order]:
                break  # the other sources need the same material
        return "; ".join([*clauses, *self._refusals(order)])

    def late(self, order: int, entries: list[Entry]) -> str:
        """Why these late deliveries, of one line or a whole order, are not on time."""
        book, whole = self._book, bool(self._book.orders.whole[order])
        moved = [(line, source, units if whole else 1) for line, _, source, units in entries]
        moved = moved if whole else [max(moved, key=lambda move: move[1])]  # stock can always move
        made = tuple((int(book.lines.model[line]), units) for line, source, units in moved if source != STOCK)
        if made and (shortage := self._shortage(made, REGULAR, int(book.orders.due[order]), whole, True)):
            return shortage
        gain = sum(units * (book.gain[line, 0, way] - book.gain[line, 1, way]) for line, way, units in moved)
        return f"on time {_ROOM.format(money(gain))}" if gain > DUST else "on time it would earn no more"

    def _next_units(self, lines: list[int], whole: bool) -> tuple[Units, list[list[list[float]]], float]:
        """What spare stock leaves to be made, the gain by line, delay and source, and the price."""
        book, made, gains, price = self._book, [], [], 0.0
        for line in lines:
            model, units = int(book.lines.model[line]), int(book.lines.quantity[line]) if whole else 1
            stocked, allowed = min(units, int(self._ledger.stock[model])), book.allowed[line].tolist()
            made.append((model, units - stocked))
            gains.append(
                [
                    [
                        stocked * gain[STOCK] + (units - stocked) * gain[way] if allowed[way] else -np.inf
                        for way in range(STOCK)
                    ]
                    for gain in book.gain[line].tolist()
                ]
            )
            price += units * float(book.lines.price[line, 0])
        return tuple(made), gains, price

    def _obstacle(self, order: int, made: Units, period: int, source: int, gain: float) -> str:
        book = self._book
        if gain <= DUST:
            return (
                f"it would lose {money(-gain)}{self._each(order)}"
                if gain < -DUST
                else "it would earn nothing"
            )
        if (most := book.orders.max_work[order]) < np.inf:
            work = self._ledger.work[order] + sum(book.plant.work[model, source] * n for model, n in made)
            if work > most + DUST:
                limit = f"its max_work of {show_number(most)}"
                return f"the order's work would come to {show_number(work)}, past {limit}"
        return self._shortage(made, source, period, bool(book.orders.whole[order]), False) or _ROOM.format(
            money(gain)
        )

    def _find_shortage(
        self, made: Units, source: int, period: int, whole: bool, brought_forward: bool
    ) -> str:
        """The station or material that has the least share of what is needed, if any is short."""
        plant, left = self._book.plant, self._left(source, period, brought_forward)
        needs = np.sum([units * self._needs[source][model] for model, units in made], axis=0).tolist()
        short = [
            (has / need, at)
            for at, (need, has) in enumerate(zip(needs, left, strict=True))
            if need > has + DUST
        ]
        if not short:
            return ""
        _, at = min(short)
        amount = show_number(left[at]) if left[at] > DUST else ""
        if at < len(plant.stations):
            time = "time" if source else "regular time"
            where = f"station {plant.stations[at]} has {f'{amount} of' if amount else 'no'} {time} left"
        else:
            where = f"material {plant.materials[at - len(plant.stations)]} has {amount or 'none'} to spare"
        who = "the order" if whole else "one unit"
        return f"{where} in period {period + 1} and {who} needs {show_number(needs[at])}"

    def _find_left(self, source: int, period: int, brought_forward: bool) -> list[float]:
        """Units that are brought forward hand their material back to the later periods."""
        ledger = self._ledger
        material = ledger.closing[period] if brought_forward else ledger.free_material(period)
        return np.append(ledger.spare[period, source], material).clip(0).tolist()

    def _refusals(self, order: int) -> Iterator[str]:
        """The terms of the order that close another way of serving it."""
        row = self._book.tables["orders"][order]
        if row["priority"]:
            if not row["accepts_surcharge"] and self._extra_capacity[row["period"] - 1]:
                yield "the customer accepts no surcharge for overtime or subcontracting"
        elif not row["accepts_late"] and row["period"] < self._book.periods:
            yield "the customer accepts no late delivery"

    def _each(self, order: int) -> str:
        return "" if self._book.orders.whole[order] else " a unit"


def money(amount: float) -> str:
    return show_number(round(amount, 2) or amount)
