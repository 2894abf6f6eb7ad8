"""Making, changing and checking stored problems."""

from collections.abc import Mapping
from typing import NamedTuple

from shopwright._library.files import example, known_planner
from shopwright._library.problem import Problem, read
from shopwright.limits.binding import with_limits
from shopwright.planners import NAMES, example_data, planner_named
from shopwright.tables import reading
from shopwright.tables.dated import with_dates, with_typed_dates
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Data, Row
from shopwright.web.encoding import refusal, to_json
from shopwright.web.store import Store


class Intake(NamedTuple):
    kind: str
    tables: Data
    findings: Row  # on the source, in its own places


def from_example(store: Store, name: str, kind: str, which: str | None) -> str:
    planner = known_planner(kind)
    example(kind, which)  # refuses an unknown name
    book = reading.load(example_data(planner.name, which or planner.examples[0]))
    name = name or f"{planner.title} example" + (f": {which}" if which in planner.examples[1:] else "")
    data = with_dates(planner.schema, reading.raw_data(book, planner.schema))
    return in_full(store, store.problems.add(name, planner.name, data))


def from_tables(store: Store, name: str, tables: Data) -> str:
    kind, tables, _ = take_in(reading.load(tables))
    return in_full(store, store.problems.add(name or planner_named(kind).title, kind, tables))


def take_in(book: reading.Book, kind: str | None = None) -> Intake:
    """The book as tables to edit. It is refused unless all its faults would still stand in them."""
    planner = planner_named(kind or reading.planner_name(book, NAMES))
    try:
        tables = reading.read_tables(book, planner.schema)
        with_limits(planner, tables, planner.build(tables))
    except InputError as error:
        data = with_dates(planner.schema, reading.raw_data(book, planner.schema))
        misspelt = data.keys() - {"settings", *(table.name for table in planner.schema.tables)}
        shown = review(planner.name, data)
        if misspelt or len(shown["errors"]) + shown["more_errors"] < len(error.faults) + error.more:
            raise
        return Intake(planner.name, data, refusal(error) | {"notices": []})
    notices = [vars(notice) for notice in tables.notices]
    data = tables.to_data()
    if tables.calendar:
        data = with_typed_dates(planner.schema, data, reading.raw_data(book, planner.schema))
    return Intake(planner.name, with_dates(planner.schema, data), refusal(None) | {"notices": notices})


def in_full(store: Store, number: int) -> str:
    return with_revision(store, number)[0]


def with_revision(store: Store, number: int) -> tuple[str, int]:
    problem = store.problems.get(number)
    return to_json(problem | review(problem["kind"], problem["tables"])), problem["revision"]


def change(
    store: Store, number: int, name: str | None, tables: Data, seen: list[int] | None
) -> tuple[str, int]:
    for key, table in tables.items():
        if table is not None and isinstance(table, Mapping) != (key == "settings"):
            raise InputError(f"Cannot use {key}: the settings are one object, and a table is a list of rows.")
    problem = store.problems.change(number, name, tables, seen)
    entry = {key: problem[key] for key in ("id", "name", "kind", "updated", "revision")}
    return to_json(entry | review(problem["kind"], problem["tables"])), problem["revision"]


def read_as(kind: str, tables: Data) -> Problem:
    """A stored problem keeps its planner, whatever its settings come to say."""
    return read(tables, settings={"problem": kind})


def review(kind: str, tables: Data) -> Row:
    try:
        notices = read_as(kind, tables)._tables.notices
    except InputError as error:
        return refusal(error) | {"notices": []}
    return refusal(None) | {"notices": [vars(notice) for notice in notices]}
