"""A run's plan, or an edit of it, as the planning board draws it."""

from functools import lru_cache
from typing import NamedTuple

from shopwright._library.checking import read_plan
from shopwright._library.result import Result
from shopwright.report.dispatch import lists_of
from shopwright.shopfloor.board import Board, Strip
from shopwright.tables.collector import collector_paused
from shopwright.tables.dated import dated_rows, is_in_dates
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Kind, Plan, Row, Table
from shopwright.web.encoding import to_json
from shopwright.web.store import Store
from shopwright.web.work import pricing
from shopwright.web.work.layouts import as_gantt, as_strip
from shopwright.web.work.results import ended, result_of
from shopwright.web.work.views import editable

_NO_LAYOUT: Row = {"gantt": None, "strip": None}


class _Opened(NamedTuple):
    result: Result
    plan: Plan  # as the table editor shows it
    typed: Plan
    in_dates: bool
    times: dict[str, float]  # of the dates in `plan`


@collector_paused()
def of_run(store: Store, number: int) -> str:
    result, plan, typed, _, _ = _opened(store, number)
    verdict = pricing.judged(result, plan, typed)
    return to_json({"plan": plan, "verdict": verdict} | _layout(result, plan, typed))


@collector_paused()
def of_plan(store: Store, number: int, plan: Plan, moves: list[Row], lay_out: bool) -> str:
    opened = _opened(store, number)
    try:
        typed = _read(opened, plan)
    except InputError as error:
        if moves:
            raise
        return to_json({"verdict": pricing.unread(opened.result, error), "changes": []} | _NO_LAYOUT)
    changes = _carry_out(opened, plan, typed, moves) if moves else []
    answer = {"verdict": pricing.judged(opened.result, plan, typed), "changes": changes}
    return to_json(answer | (_layout(opened.result, plan, typed) if lay_out else _NO_LAYOUT))


def lists(store: Store, number: int) -> str:
    found = lists_of(result_of(store, number))
    return to_json(found or {"noun": "", "columns": [], "days": [], "lanes": []})


def _opened(store: Store, number: int) -> _Opened:
    return _open(store, number, ended(store, number)["point"])


@lru_cache(maxsize=2)
def _open(store: Store, number: int, point: int | None) -> _Opened:
    result = result_of(store, number)
    if result.plan is None or result.problem._planner.board is None:
        raise InputError(f"Run {number} has no schedule or sequence to show on a board.")
    schema = result.problem._tables.schema
    in_dates = is_in_dates(schema, store.runs.document(number, "tables"))
    plan, typed = editable(result, in_dates), read_plan(result.problem, result)
    times = {
        shown[name]: row[name]
        for table in schema.plan
        for name in _moments(table)
        for shown, row in zip(plan[table.name], typed[table.name], strict=True)
        if isinstance(shown[name], str)
    }
    return _Opened(result, plan, typed, in_dates, times)


def _moments(table: Table) -> list[str]:
    return [column.name for column in table.columns if column.kind is Kind.MOMENT]


def _read(opened: _Opened, sent: Plan) -> Plan:
    """Reading dates takes longer than all the rest of a move, so the run's own are looked up."""
    plan, times = dict(sent), opened.times
    for table in opened.result.problem._tables.schema.plan:
        for name in _moments(table) if times and table.name in plan else ():
            plan[table.name] = [
                row | {name: times.get(cell, cell)} if isinstance(cell := row.get(name), str) else row
                for row in plan[table.name]
            ]
    return read_plan(opened.result.problem, plan)


def _board(result: Result, typed: Plan) -> Board | Strip:
    planner = result.problem._planner
    assert planner.board is not None
    return planner.board(result.problem._model, typed)


def _carry_out(opened: _Opened, sent: Plan, typed: Plan, moves: list[Row]) -> list[Row]:
    """Changes `typed`, and gives the new cells as the table editor shows them."""
    result, changes = opened.result, []
    table = result.problem._tables.schema.plan[0]
    places = pricing.filled(table, sent.get(table.name, []))
    rows = {at: typed[table.name][row] for row, at in places.items()}
    for move in moves:
        # Only the rows concerned are laid out.
        own = [rows[at] for at in (move["row"], move["behind"]) if at in rows and move["row"] in rows]
        board = _board(result, typed | {table.name: own})
        if not isinstance(board, Board):
            raise InputError("A sequence has no lanes. Give its rows other positions.")
        cells = board.moved(0, move["lane"], move["start"], behind=1)
        own[0] |= cells
        shown = dated_rows(result.problem._tables.settings, table, [cells])[0] if opened.in_dates else cells
        changes.append({"row": move["row"], "cells": shown})
    return changes


def _layout(result: Result, sent: Plan, typed: Plan) -> Row:
    board, table = _board(result, typed), result.problem._tables.schema.plan[0]
    places = pricing.filled(table, sent.get(table.name, []))
    if isinstance(board, Board):
        return _NO_LAYOUT | {"gantt": as_gantt(result.problem._tables, board, places)}
    return _NO_LAYOUT | {"strip": as_strip(result.problem._tables, board, places)}
