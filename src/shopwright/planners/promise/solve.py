"""The default method: accept orders for the most profit, then sequence what each period makes."""

from shopwright.engine.search import Search
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.sequencing import Sequencer
from shopwright.planners.promise.stage import ProfitStage

_PROFIT_SHARE = 0.4  # of the time limit, where a line is to be sequenced too


def auto(book: OrderBook, search: Search) -> None:
    sequencer = Sequencer(book, search)
    stage = ProfitStage(book, search, sequencer.offer)
    stage.run(until=search.time_limit * (_PROFIT_SHARE if book.chained else 1.0))
    if not book.chained or search.best_value is None:
        return
    began = search.elapsed
    all_sequenced = sequencer.improve(together=not stage.proven)
    if all_sequenced and not stage.proven:
        # The line was quick, so the profit gets the rest but for the time to sequence once more.
        stage.run(until=search.time_limit - 2 * (search.elapsed - began) - 0.2)
        sequencer.improve(together=not stage.proven)
