"""The default method: accept orders for the most profit, then sequence what each period makes."""

from shopwright.engine.search import Search
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.sequencing import Sequencer
from shopwright.planners.promise.stage import ProfitStage

_PROFIT_SHARE = 0.4  # of the time limit, where a line is to be sequenced too
_REASON_SECONDS = 2e-5  # an order: writing the reasons of a large book must fit into the limit as well


def auto(book: OrderBook, search: Search) -> None:
    sequencer = Sequencer(book, search)
    stage = ProfitStage(book, search, sequencer.plan_of)
    reasons = min(_REASON_SECONDS * len(book.orders.names), search.time_limit / 10)
    stage.run(until=search.time_limit * _PROFIT_SHARE if book.chained else search.time_limit - reasons)
    if not book.chained or search.best_value is None:
        return
    began = search.elapsed
    all_sequenced = sequencer.improve(together=not stage.proven)
    if all_sequenced and not stage.proven:
        # The line was quick, so the profit gets the rest but for the time to sequence once more.
        stage.run(until=search.time_limit - 2 * (search.elapsed - began) - 0.2)
        sequencer.improve(together=not stage.proven)
