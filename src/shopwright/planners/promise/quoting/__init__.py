"""Capable to promise: by when a new order can be served beside a standing plan, and at what cost."""

import math
from collections.abc import Callable

import numpy as np

from shopwright.engine.search import Search
from shopwright.planners.promise.allowances import Allowances
from shopwright.planners.promise.decisions import tidy_money
from shopwright.planners.promise.deliveries import from_rows
from shopwright.planners.promise.ledger import Ledger
from shopwright.planners.promise.problem import OrderBook, totals
from shopwright.planners.promise.quoting.model import Enquiry, Offer, QuoteModel
from shopwright.planners.promise.schema import SOURCES, STOCK, WAYS
from shopwright.planners.promise.shortages import Shortages
from shopwright.tables.schema import Row
from shopwright.tables.wording import counted, show_list


def quotes(book: OrderBook, production: list[Row], enquiry: Enquiry, search: Search) -> list[Row]:
    """One for each period. `production` must keep all rules."""
    quoter = _Quoter(book, production, enquiry)
    offers = _for_every_period(lambda period: quoter.model.offer(period, search), book.periods)
    return [quoter.quote(period, offers[period]) for period in range(book.periods)]


def _for_every_period(offer: Callable[[int], Offer], periods: int) -> dict[int, Offer]:
    """More time never hurts, so bisection need not ask between two periods with offers as good."""
    offers = {period: offer(period) for period in sorted({0, periods - 1})}
    spans = [(0, periods - 1)]
    while spans:
        first, last = spans.pop()
        if _is_as_good(offers[first], offers[last]):
            offers |= dict.fromkeys(range(first, last + 1), offers[first])
        elif last - first > 1:
            middle = (first + last) // 2
            offers[middle] = offer(middle)
            spans += [(middle, last), (first, middle)]
    return offers


def _is_as_good(sooner: Offer, later: Offer) -> bool:
    if sooner.possible:
        return not later.possible or sooner.cost <= later.cost or math.isclose(sooner.cost, later.cost)
    return sooner.possible == later.possible and sooner.units.sum() >= later.units.sum()


class _Quoter:
    def __init__(self, book: OrderBook, production: list[Row], enquiry: Enquiry) -> None:
        deliveries = from_rows(book, production)
        self._book, self._enquiry = book, enquiry
        self._ledger, self._allowances = Ledger(book, deliveries), Allowances(book, deliveries)
        self.model = QuoteModel(book, enquiry, self._ledger, self._allowances)

    def quote(self, period: int, offer: Offer) -> Row:
        quote: Row = {"period": period + 1, "possible": offer.possible, "break_even": None}
        if not offer.possible:
            return quote | {"sources": {}, "reason": f"{self._what_stops(period, offer)}.", "production": []}
        rows = [
            self.model.row(way) | {"quantity": int(offer.units[way])}
            for way in np.flatnonzero(offer.units).tolist()
        ]
        by_source = totals(self.model.ways.source, offer.units, len(SOURCES)).astype(int).tolist()
        parts = [f"{units:,} from {way}" for way, units in zip(WAYS, by_source, strict=True) if units]
        periods = sorted({row["period"] for row in rows})
        when = f"period{'s' * (len(periods) > 1)} {show_list(periods)}"
        return quote | {
            "break_even": tidy_money(self._book, np.array([offer.cost]))[0],
            "sources": {source: units for source, units in zip(SOURCES, by_source, strict=True) if units},
            "reason": f"{show_list(parts)}, delivered in {when}.",
            "production": [{name: cell for name, cell in row.items() if name != "order"} for row in rows],
        }

    def _what_stops(self, period: int, offer: Offer) -> str:
        if period < self._enquiry.first_period:
            return "This period is frozen"
        if offer.possible is None:
            return "Time ran out before this was settled"
        wanted, ways = self._enquiry.quantities, self.model.ways
        line = int((wanted - totals(ways.line, offer.units, len(wanted))).argmax())
        if self._enquiry.whole and offer.units.any():
            period = int(ways.period[offer.units.argmax()])
        self._enter(offer, 1)
        clauses = self._obstacles(line, period)
        self._enter(offer, -1)
        fit, how = int(offer.units.sum()), " in one delivery" * self._enquiry.whole
        opening = (
            f"Only {fit:,} of {counted(int(wanted.sum()), 'unit')} can come{how}"
            if fit
            else "No unit can come"
        )
        name = self._book.plant.models[self._enquiry.models[line]]
        return f"{opening}. For {'more ' * bool(fit)}{name}, {'; '.join(clauses)}" if clauses else opening

    def _obstacles(self, line: int, period: int) -> list[str]:
        """To one more unit, source by source. Those that the plant never has go without saying."""
        plant, ways, model = self._book.plant, self.model.ways, int(self._enquiry.models[line])
        shortages, clauses = Shortages(plant, self._ledger), dict[str, str]()
        for way in np.flatnonzero(
            (ways.line == line) & (ways.made == period) & (ways.period == period)
        ).tolist():
            source = int(ways.source[way])
            if (
                self._ledger.stock[model] < 1
                if source == STOCK
                else source and not plant.capacity[:, source].any()
            ):
                continue
            obstacle = "" if source == STOCK else shortages.of(((model, 1),), source, period, "one unit")
            draws = self._allowances.draws_of(self.model.row(way))
            if obstacle := obstacle or self._allowances.obstacle([(draws, 1)], math.inf):
                clauses.setdefault(obstacle, f"with {WAYS[source]}, {obstacle}" if source else obstacle)
        return list(clauses.values())

    def _enter(self, offer: Offer, sign: int) -> None:
        ways = self.model.ways
        for way in np.flatnonzero(offer.units).tolist():
            units = sign * int(offer.units[way])
            self._ledger.enter(ways.model[way], ways.source[way], ways.made[way], units)
            self._allowances.enter(self._allowances.draws_of(self.model.row(way)), units)
