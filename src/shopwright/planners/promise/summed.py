"""The rows that `limits` sum over: those that a plan has, and those that it could have."""

from shopwright.planners.promise.line import units_on_line
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import SOURCES
from shopwright.tables.schema import Plan, Row


def summed_rows(book: OrderBook, plan: Plan) -> Plan:
    """Units pass down the line whether or not a plan gives their order, so limits count them all the same."""
    made = units_on_line(plan.get("production", [])) if book.chained else {}
    launches = [
        {"period": period, "model": model, "order": order}
        for period, units in made.items()
        for order, model in units.elements()
    ]
    production = [row | {"made": row.get("made") or row["period"]} for row in plan.get("production", [])]
    return {"production": production, "sequence": launches}


def possible_rows(book: OrderBook, table: str) -> list[list[Row]]:
    lines = [{"order": row["order"], "model": row["model"]} for row in book.tables["lines"]]
    periods = [{"period": period + 1} for period in range(book.periods)]
    if table == "sequence":
        return [lines if book.chained else [], periods]
    timings = [
        {"period": period, "made": made}
        for period in range(1, book.periods + 1)
        for made in range(max(1, period - book.max_early), period + 1)
    ]
    return [lines, [{"source": source} for source in SOURCES], timings]
