"""What an earlier plan means for today's order book."""

from dataclasses import replace

from shopwright.engine import locks
from shopwright.engine.locks import Earlier
from shopwright.planners.promise.line import by_period, units_of, units_on_line
from shopwright.planners.promise.problem import OrderBook
from shopwright.tables.schema import Plan, Row, Schema
from shopwright.tables.wording import show_list


def carry_over(book: OrderBook, earlier: Earlier) -> Earlier:
    earlier = _with_gaps_closed(_without_emptied_lines(book, earlier))
    return earlier.changed(earlier.plan | {"production": _one_row_a_way(earlier.plan["production"])})


def broken_locks(schema: Schema, kept: locks.Locks, plan: Plan) -> list[str]:
    """A frozen period may gain the sequence that it lacked. Its units are frozen all the same."""
    production, sequence = schema.plan
    return locks.broken_locks(replace(schema, plan=(production, replace(sequence, clock=None))), kept, plan)


def _without_emptied_lines(book: OrderBook, earlier: Earlier) -> Earlier:
    """A line that is cut to no units is cancelled as much as one that is deleted."""
    emptied = {(row["order"], row["model"]) for row in book.tables["lines"] if not row["quantity"]}
    gone = emptied & {(row["order"], row["model"]) for row in earlier.plan["production"] if row["quantity"]}
    if not gone:
        return earlier
    plan = {
        name: [row for row in rows if (row["order"], row["model"]) not in gone]
        for name, rows in earlier.plan.items()
    }
    names = show_list((f"{model} for {order}" for order, model in sorted(gone)), joint="or")
    return earlier.changed(
        plan, f"No {names} is wanted any more, so those rows of the starting plan are dropped."
    )


def _with_gaps_closed(earlier: Earlier) -> Earlier:
    """Where a period's launches are only some of its units, their gaps are meant, and stay."""
    made, launches, closed = (
        units_on_line(earlier.plan["production"]),
        by_period(earlier.plan["sequence"]),
        [],
    )
    for period, rows in launches.items():
        places = sorted({row["position"] for row in rows})
        if len(places) == len(rows) < places[-1] and units_of(rows) == made.get(period):
            moved = {place: rank + 1 for rank, place in enumerate(places)}
            launches[period] = [row | {"position": moved[row["position"]]} for row in rows]
            closed.append(period)
    if not closed:
        return earlier
    plan = earlier.plan | {"sequence": [row for rows in launches.values() for row in rows]}
    return earlier.changed(
        plan, f"The starting sequence has gaps in period {show_list(closed)}: later units move up."
    )


def _one_row_a_way(production: list[Row]) -> list[Row]:
    """A lock holds all the units of one line, source and timing. Rows of 0 forbid, and so stay apart."""
    rows: dict[tuple, Row] = {}
    for row in production:
        key = (
            row["order"],
            row["model"],
            row["source"],
            row["period"],
            row["made"] or row["period"],
            not row["quantity"],
        )
        twin = rows.get(key, {"quantity": 0})
        rows[key] = twin | row | {"quantity": twin["quantity"] + row["quantity"]}
    return list(rows.values())
