"""Dispatch lists as text, a list for each machine or bay, for `static/lists.js` to show and print."""

from collections import defaultdict

from shopwright.records.outcome import Outcome
from shopwright.report import words
from shopwright.shopfloor.board import Board
from shopwright.shopfloor.dispatch import dispatch_lists
from shopwright.tables.carrying import with_own_cells
from shopwright.tables.schema import Row


def lists_of(result: Outcome) -> Row | None:
    """None where the plan is no schedule, or is empty."""
    if not (rows := _rows(result)):
        return None
    noun, *columns = words.columns_of(rows)
    lanes = defaultdict(list)
    for row, texts in zip(rows, words.show_rows(rows, columns), strict=True):
        lanes[row[noun]].append(texts)
    unit = result.problem._tables.settings.get("time_unit")
    timed = ("from", "until") if unit and "day" not in columns else ()
    return {
        "noun": noun,
        "columns": [
            {
                "label": words.label(name) + f", {unit}" * (name in timed),
                "numeric": words.is_numeric(rows, name),
            }
            for name in columns
        ],
        "days": _days(rows),
        "lanes": [{"name": name, "rows": own} for name, own in lanes.items()],
    }


def _rows(result: Outcome) -> list[Row]:
    problem, plan = result.problem, result.plan
    if plan is None or problem._planner.board is None:
        return []
    if "dispatch" in plan:
        return plan["dispatch"]
    board = problem._planner.board(problem._model, plan)
    if not isinstance(board, Board):
        return []
    rows = dispatch_lists(board.clock, board.lanes, board.noun, lambda work: board.owners[work.owner].cells)
    return with_own_cells(problem._tables, {"dispatch": rows})["dispatch"]


def _days(rows: list[Row]) -> list[str]:
    """In order. Each is a weekday, then a date that sorts as text."""
    return sorted({row["day"] for row in rows if "day" in row}, key=lambda day: day.split()[-1])
