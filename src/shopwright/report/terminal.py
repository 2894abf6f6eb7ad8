"""Results and checks in the terminal. All text goes out as `Text`, so that none is read as markup."""

import re

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from shopwright.engine.verdict import Verdict
from shopwright.records.outcome import Outcome
from shopwright.records.problem import Problem
from shopwright.report import summary
from shopwright.report.words import (
    columns_of,
    is_numeric,
    label,
    show_amounts,
    show_cell,
    show_rows,
    show_value,
)
from shopwright.tables.schema import Row

_MOST_ROWS = 12
_MOST_VIOLATIONS = 30
_STATUS_STYLES = {
    "optimal": "bold green",
    "feasible": "bold cyan",
    "infeasible": "bold red",
    "no_plan": "bold red",
}
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def plain(text: object, style: str = "") -> Text:
    """Text as typed, but for control characters, which could drive the terminal."""
    return Text(_CONTROLS.sub("\ufffd", str(text)), style=style)


def say(console: Console, text: object, style: str = "") -> None:
    console.print(plain(text, style), soft_wrap=True)


def print_result(console: Console, result: Outcome) -> None:
    say(console, result.problem._planner.title, "bold")
    say(console, summary.headline(result), _STATUS_STYLES[result.status])
    if result.plan is not None:
        say(console, "   ".join(f"{name} {value}" for name, value in summary.key_figures(result)))
        _print_costs(console, result.costs, summary.other_figures(result))
    for sentence in summary.sentences(result):
        say(console, sentence)
    tables = summary.side_tables(result)
    if result.front:
        print_table(console, "front", _front_excerpt(result, tables.pop("front")), len(result.front))
    plan = result.plan or {}
    for name, rows in ({name: plan[name] for name in _tables_to_show(result)} | tables).items():
        print_table(console, name, rows[:_MOST_ROWS], len(rows))


def print_verdict(console: Console, problem: Problem, verdict: Verdict) -> None:
    if verdict.feasible:
        say(console, "The plan keeps every rule.", "bold green")
    else:
        say(console, f"The plan breaks rules in {len(verdict.violations):,} place(s):", "bold red")
    for violation in verdict.violations[:_MOST_VIOLATIONS]:
        say(console, f"  {violation}")
    if len(verdict.violations) > _MOST_VIOLATIONS:
        say(console, f"  ... and {len(verdict.violations) - _MOST_VIOLATIONS:,} more, which --json lists.")
    objective = problem._goal.objective
    say(console, f"{label(objective.name)} {show_value(objective, verdict.objective)}", "bold")
    others = {name: value for name, value in verdict.figures.items() if name != objective.name}
    _print_costs(console, verdict.costs, others)


def print_table(console: Console, title: str, rows: list[Row], total: int | None = None) -> None:
    """`total` counts the rows of the whole table, where these are only some."""
    if not rows:
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    columns = columns_of(rows)
    for column in columns:
        table.add_column(
            plain(column), justify="right" if is_numeric(rows, column) else "left", overflow="fold"
        )
    for cells in show_rows(rows, columns):
        table.add_row(*map(plain, cells))
    part = f" ({len(rows)} of {total:,} rows)" if total and total > len(rows) else ""
    console.print()
    say(console, label(title) + part, "bold")
    console.print(table)


def _print_costs(console: Console, costs: dict[str, float], figures: dict[str, float]) -> None:
    table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
    table.add_column()
    table.add_column(justify="right")
    for (line, amount), shown in zip(costs.items(), show_amounts(list(costs.values())), strict=True):
        table.add_row(plain(label(line)), shown, style="" if amount else "dim")
    if costs and figures:
        table.add_row()
    for name, value in figures.items():
        table.add_row(plain(label(name)), show_cell(value))
    console.print("", table, "")


def _tables_to_show(result: Outcome) -> list[str]:
    """A planner puts first what people read first: the decisions, or a derived table that explains them."""
    plan = result.plan or {}
    declared = {table.name for table in result.problem._planner.schema.plan}
    return [name for index, name in enumerate(plan) if index == 0 or name in declared]


def _front_excerpt(result: Outcome, rows: list[Row]) -> list[Row]:
    spread = {round(step * (len(rows) - 1) / (_MOST_ROWS - 1)) for step in range(_MOST_ROWS)}
    return [
        {"point": rows[index]["point"]}
        | {each.name: show_value(each, rows[index][each.name]) for each in result.problem._goal.front}
        | {"": "shown" if index + 1 == result.point else ""}
        for index in sorted(spread | {(result.point or 1) - 1})
    ]
