"""Reading another system's export through a mapping, and showing beforehand what that gives."""

from collections.abc import Sequence
from typing import NamedTuple

from shopwright.limits.binding import with_limits
from shopwright.planners import NAMES, planner_named
from shopwright.tables import reading
from shopwright.tables.dated import with_dates
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.findings import Findings
from shopwright.tables.mapping.applying import mapped_book
from shopwright.tables.mapping.exports import Files, load_files
from shopwright.tables.mapping.form import Map, MapSource, load_map
from shopwright.tables.mapping.sheets import exports_for, find_exports, share_found
from shopwright.tables.schema import Plan, Schema
from shopwright.tables.wording import did_you_mean, quoted


class Preview(NamedTuple):
    tables: Plan  # the mapped ones, as they are understood
    error: InputError | None
    notices: list[Fault]


def load_mapped(source: Files, encoding: str | None, map: MapSource) -> reading.Book:
    mapping = load_map(map)
    return through(mapping, load_files(source, encoding))


def through(mapping: Map, book: reading.Book) -> reading.Book:
    findings = Findings()
    mapped = mapped_book(book, mapping, schema_of(mapping), findings)
    findings.refuse_any()
    return mapped


def schema_of(mapping: Map) -> Schema:
    if (name := reading.canonical(mapping.problem)) not in NAMES:
        message = f"There is no planner called {quoted(mapping.problem)}. {did_you_mean(name, NAMES)}"
        raise InputError([mapping.fault("problem", message)])
    return planner_named(name).schema


def likeness(mapping: Map, book: reading.Book) -> float:
    """The share of the mapping's headings that the book has, from 0 to 1."""
    found = find_exports(exports_for(book, mapping), mapping)
    shares = [share_found(export, mapping.tables[name]) for name, export in found.items()]
    return sum(shares) / max(1, len(mapping.tables))


def belong_together(sources: Sequence[Files], encoding: str | None, map: MapSource) -> bool:
    """Whether these are the parts of one export, and not an export each."""
    mapping = load_map(map)
    try:
        books = [load_files(source, encoding) for source in sources]
    except InputError:
        return False
    return sum(len(find_exports(exports_for(book, mapping), mapping)) for book in books) <= len(
        mapping.tables
    )


def preview(mapping: Map, book: reading.Book) -> Preview:
    """As much as can be read, with all that would keep it from being solved."""
    findings = Findings()
    tables: Plan = {}
    try:
        schema = schema_of(mapping)
        mapped, planner = mapped_book(book, mapping, schema, findings), planner_named(schema.name)
        data = with_dates(schema, reading.raw_data(mapped, schema))
        tables = {name: data[name] for name in mapping.tables if name in data}
        findings.refuse_any()
        typed = reading.read_tables(mapped, schema)
        with_limits(planner, typed, planner.build(typed))
    except InputError as error:
        return Preview(tables, error, findings.notices)
    return Preview(tables, None, typed.notices)
