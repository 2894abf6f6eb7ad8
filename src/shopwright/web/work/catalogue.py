"""The planners' declarations, from which the page builds its tables and forms."""

from functools import cache

from shopwright.engine.choice import methods_of
from shopwright.engine.planner import Planner
from shopwright.planners import NAMES, planner_named
from shopwright.report.words import label
from shopwright.tables.pages import blank_meaning, column_help
from shopwright.tables.schema import LOCKED, Column, Row, Table
from shopwright.web.encoding import to_json


@cache
def planners() -> str:
    return to_json([_planner(planner_named(name)) for name in NAMES])


def _planner(planner: Planner) -> Row:
    return {
        "kind": planner.name,
        "title": planner.title,
        "decision": planner.decision,
        "examples": planner.examples,
        "has_board": planner.board is not None,
        "has_lists": bool(planner.schema.handed_out),
        "methods": {name: method.help for name, method in methods_of(planner).items()},
        "robust": bool(planner.risk and planner.risk.robust),
        "settings": [_column(column) for column in planner.schema.settings],
        "tables": [_table(table) for table in planner.schema.tables],
        "plan": [_table(table, LOCKED) for table in planner.schema.plan],
    }


def _table(table: Table, *further: Column) -> Row:
    return {
        "name": table.name,
        "label": label(table.name),
        "help": table.help.replace("`", ""),
        "optional": table.optional,
        "key": table.key,
        "clock": table.clock,
        "columns": [_column(column) for column in (*table.columns, *further)],
    }


def _column(column: Column) -> Row:
    return {
        "name": column.name,
        "label": label(column.name),
        "kind": column.kind,
        "about": column.help.replace("`", "") + (f" Unit: {column.unit}." if column.unit else ""),
        "help": column_help(column),
        "required": column.required,
        "added": column.added,
        "blank": blank_meaning(column),
        "choices": column.choices,
        "refers": column.refers,
    }
