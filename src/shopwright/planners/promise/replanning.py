"""What an earlier plan means for today's order book."""

from dataclasses import replace

from shopwright.engine import locks
from shopwright.planners.promise.line import by_period, units_of, units_on_line
from shopwright.planners.promise.problem import OrderBook
from shopwright.tables.schema import Plan, Row, Schema
from shopwright.tables.wording import show_list


def carry_over(book: OrderBook, plan: Plan) -> tuple[Plan, list[str]]:
    """A line that is cut to no units is cancelled too, and the launches behind cancelled ones move up."""
    emptied = {(row["order"], row["model"]) for row in book.tables["lines"] if not row["quantity"]}
    gone = [
        f"{row['model']} for {row['order']}"
        for row in plan["production"]
        if _is_of(row, emptied) and row["quantity"]
    ]
    production, sequence = (
        [row for row in plan[name] if not _is_of(row, emptied)] for name in ("production", "sequence")
    )
    made, launches, closed = units_on_line(production), by_period(sequence), []
    for period, rows in launches.items():
        places = sorted({row["position"] for row in rows})
        # Where the launches are only some of the period's units, their gaps are meant.
        if len(places) == len(rows) < places[-1] and units_of(rows) == made.get(period):
            moved = {place: rank + 1 for rank, place in enumerate(places)}
            launches[period] = [row | {"position": moved[row["position"]]} for row in rows]
            closed.append(period)
    notices = [
        f"No {show_list(dict.fromkeys(gone), joint='or')} is wanted any more, so those rows are dropped."
    ] * bool(gone)
    notices += [f"The starting sequence has gaps in period {show_list(closed)}: later units move up."] * bool(
        closed
    )
    sequence = [row for rows in launches.values() for row in rows]
    return {"production": _one_row_a_way(production), "sequence": sequence}, notices


def broken_locks(schema: Schema, kept: locks.Locks, plan: Plan) -> list[str]:
    """A frozen period may gain the sequence that it lacked. Its units are frozen all the same."""
    production, sequence = schema.plan
    return locks.broken_locks(replace(schema, plan=(production, replace(sequence, clock=None))), kept, plan)


def _is_of(row: Row, lines: set[tuple[str, str]]) -> bool:
    return (row["order"], row["model"]) in lines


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
