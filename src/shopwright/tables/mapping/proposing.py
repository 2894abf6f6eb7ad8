"""Guesses a mapping. It is only ever shown: reading applies none that it was not given."""

from typing import NamedTuple

from shopwright.tables.book import Book
from shopwright.tables.findings import Findings
from shopwright.tables.layout import preview
from shopwright.tables.mapping.exports import Export, exports_of
from shopwright.tables.mapping.fitting import Fit, fit_by_name, offered_by
from shopwright.tables.mapping.form import Feed, Map, TableMap
from shopwright.tables.mapping.guessed_settings import guess_settings
from shopwright.tables.mapping.matching import Offered
from shopwright.tables.mapping.sheets import completed
from shopwright.tables.mapping.vetting import TIMED
from shopwright.tables.names import Vocabulary
from shopwright.tables.schema import Schema, Table
from shopwright.tables.settings import settings_frame
from shopwright.tables.sheets import GUIDE, find_sheets, table_name
from shopwright.tables.wording import quoted

_MOST_KEPT = 6  # own columns of a table, since each widens the printed plan


class Proposal(NamedTuple):
    mapping: Map
    doubts: list[str]
    score: float  # for choosing among planners


def propose(book: Book, schema: Schema) -> Proposal:
    exports = exports_of(book)
    ours = {name: export for export in exports if (name := _as_it_is(export, schema))}
    foreign = [
        each for each in exports if each.headings and all(each is not other for other in ours.values())
    ]
    fits = _fits([table for table in schema.tables if table.name not in ours], foreign)
    _drop_unsupported(fits, set(ours))
    sheet = find_sheets(book, ["settings"], Findings()).get("settings")
    given = (
        settings_frame(sheet, Table("", "", schema.settings), [schema.name], Findings()).cells
        if sheet
        else {}
    )
    settings, doubts = guess_settings(list(fits.values()), {name: cells[0] for name, cells in given.items()})
    tables = {table.name: _table_map(fits[table.name], fits) for table in schema.tables if table.name in fits}
    doubts += [
        f"{name}.{column} is taken from {quoted(offered.heading)} only because of what it holds."
        for name, fit in fits.items()
        for column, offered in fit.pairs.items()
        if column not in fit.likeness
    ]
    absent = sum(not table.optional and table.name not in (*fits, *ours) for table in schema.tables)
    score = sum(fit.score for fit in fits.values() if not fit.distinct) + 4 * len(ours) - 2 * absent
    return Proposal(completed(Map(schema.name, settings, tables), exports, schema), doubts, score)


def _as_it_is(export: Export, schema: Schema) -> str | None:
    """The name under which a sheet can be read with no mapping."""
    names = Vocabulary([GUIDE, "settings", *(table.name for table in schema.tables)])
    name = names.find(table_name(export.sheet))
    if name is None or name in (GUIDE, "settings"):
        return name
    table = schema.table(name)
    frame = preview(export.sheet, table)
    if (
        frame is None
        or frame.misspelt
        or any(c.required and c.name not in frame.cells for c in table.columns)
    ):
        return None
    fit = fit_by_name(table, export, offered_by(export))
    return None if any(each.heading in frame.own for each in fit.pairs.values()) else name


def _fits(tables: list[Table], exports: list[Export]) -> dict[str, Fit]:
    """Sheets go to the tables that they suit best by name. Contents then fill what is still lacking."""
    offers = [(export, offered_by(export)) for export in exports]
    trials = sorted(
        (fit_by_name(table, *offer) for table in tables for offer in offers), key=lambda fit: -fit.score
    )
    fits: dict[str, Fit] = {}

    def take(fit: Fit) -> None:
        if fit.table.name not in fits and all(fit.export is not other.export for other in fits.values()):
            fits[fit.table.name] = fit

    for fit in (fit for fit in trials if fit.is_likely):
        take(fit)
    for fit in (fit for fit in trials if not fit.table.optional):
        take(fit)
    names: dict[str, set[str]] = {}
    for fit in (fits[table.name] for table in tables if table.name in fits):
        fit.pair_by_contents(names, with_usual=len(fits) == 1 and not fit.table.optional)
        names |= {f"{fit.table.name}.{name}": set(each.names) for name, each in fit.pairs.items()}
    for table in (table for table in tables if table.name not in fits):
        if master := next(filter(None, (_master(table, detail) for detail in fits.values())), None):
            fits[table.name] = master
    return fits


def _master(table: Table, detail: Fit) -> Fit | None:
    """A sheet with a row for each step also lists the jobs, in the columns that no job's rows differ in."""
    key = {name: detail.pairs[name] for name in table.key if name in detail.pairs}
    is_referred = any(detail.table.by_name[name].refers == (f"{table.name}.{name}",) for name in key)
    if not is_referred or any(table.by_name[name].required and name not in key for name in table.key):
        return None
    master = Fit(table, detail.export, [], key, dict.fromkeys(key, 1.0), distinct=True)
    keys, fixed = (
        master.keys,
        {each.heading for name, each in detail.pairs.items() if _is_its_own(detail, name)},
    )
    master.offered = [
        each
        for each in detail.offered
        if each.heading not in fixed and len(set(zip(keys, each.names, strict=True))) == len(set(keys))
    ]
    master.pair_by_name(master.offered)
    for name in [name for name in detail.pairs if not _is_its_own(detail, name)]:
        if any(detail.pairs[name] is each for each in master.pairs.values()):
            del detail.pairs[name]
    return master


def _is_its_own(fit: Fit, name: str) -> bool:
    return fit.table.by_name[name].required or name in fit.table.key


def _drop_unsupported(fits: dict[str, Fit], ours: set[str]) -> None:
    """A column that counts only with a table that is not there is one of the user's own."""
    for fit in fits.values():
        for column in fit.table.columns:
            if column.needs and not any(target.split(".")[0] in (*fits, *ours) for target in column.needs):
                fit.pairs.pop(column.name, None)


def _table_map(fit: Fit, fits: dict[str, Fit]) -> TableMap:
    columns = {
        column.name: Feed(
            offered.heading,
            conversion=offered.time_unit if column.kind in TIMED and not offered.dates else None,
        )
        for column in fit.table.columns
        if (offered := fit.pairs.get(column.name))
    }
    sharing = [other for other in fits.values() if other.export is fit.export and other is not fit]
    taken: list[Offered] = [each for other in sharing for each in other.pairs.values()]
    taken += [each for other in sharing if other.distinct and not fit.distinct for each in other.offered]
    spare = [each for each in fit.spare if each.sample and all(each is not other for other in taken)]
    kept = {each.heading for each in sorted(spare, key=lambda each: not each.holds("text"))[:_MOST_KEPT]}
    keep = [each.heading for each in spare if each.heading in kept]
    return TableMap(fit.export.label, columns, distinct=fit.distinct, grid=fit.is_grid, keep=keep)
