"""Builds the model of a disassembly problem from its tables."""

from dataclasses import fields, replace

from shopwright.engine.planner import Alternative
from shopwright.planners.disassembly import review
from shopwright.planners.disassembly.complete import complete_modes
from shopwright.planners.disassembly.model import (
    Capacity,
    Centre,
    Disassembly,
    Figures,
    Item,
    Mode,
    Step,
    good_units,
    links_of,
    parents_first,
)
from shopwright.planners.disassembly.notices import add_notices
from shopwright.planners.disassembly.structure import derive
from shopwright.tables.faults import InputError
from shopwright.tables.names import fold
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row


def build(tables: Tables) -> Disassembly:
    if faults := review.table_faults(tables):
        raise InputError(faults)
    items = {row["item"]: _item(row) for row in tables["items"]}
    periods = range(1, max((row["period"] for row in (*tables["periods"], *tables["demand"])), default=1) + 1)
    demand, returns = _quantities(tables["demand"], periods), _quantities(tables["returns"], periods)
    if tables["structure"]:
        residuals, modes = derive(tables, items)
        modes = _add_residuals(items, residuals, modes)
    else:
        modes = _given_modes(tables)
    items = {name: items[name] for name in parents_first(items, links_of(modes))}
    if tables["modes"] and not tables.settings["partial"]:
        modes = complete_modes(items, modes, demand, returns)
    rank = {name: place for place, name in enumerate(items)}
    modes.sort(key=lambda mode: rank[mode.input])
    model = Disassembly(
        tables, items, {mode.name: mode for mode in modes}, demand, returns, _capacity(tables, periods)
    )
    if faults := review.size_faults(model) or review.salvage_faults(model):
        raise InputError(faults)
    add_notices(model)
    tables.derived_names.update(mode=list(model.modes), item=list(items))
    return model


def alternatives(model: Disassembly) -> list[Alternative]:
    """The same problem without partial disassembly, where that is a different problem."""
    if not model.tables.settings["partial"]:
        return []
    modes = list(model.modes.values())
    if model.tables["structure"]:
        differs = any(item.residual_of for item in model.items.values())
    else:
        differs = complete_modes(model.items, modes, model.demand, model.returns) != modes
    data = model.tables.to_data()
    data["settings"]["partial"] = False
    return [Alternative("Complete disassembly only", data)] if differs else []


def _item(row: Row) -> Item:
    return Item(row["item"], **{field.name: row[field.name] for field in fields(Item)[1:-1]})


def _add_residuals(items: dict[str, Item], residuals: list[Item], modes: list[Mode]) -> list[Mode]:
    """A residual that has a row in `items` takes that row's figures and spelling."""
    listed = {fold(name): item for name, item in items.items()}
    spelling = {}
    for residual in residuals:
        item = replace(listed.get(fold(residual.name), residual), residual_of=residual.residual_of)
        items[item.name] = item
        if item.name != residual.name:
            spelling[residual.name] = item.name
    if not spelling:
        return modes
    return [
        replace(
            mode,
            input=spelling.get(mode.input, mode.input),
            yields={spelling.get(item, item): count for item, count in mode.yields.items()},
            good={spelling.get(item, item): count for item, count in mode.good.items()},
        )
        for mode in modes
    ]


def _given_modes(tables: Tables) -> list[Mode]:
    modes = {
        row["mode"]: Mode(
            row["mode"],
            row["input"],
            {},
            {},
            (Step(index, Figures.of(row), row["centre"]),),
            row["lead_time"],
        )
        for index, row in enumerate(tables["modes"])
    }
    for row in tables["yields"]:
        if row["quantity"]:
            mode = modes[row["mode"]]
            mode.yields[row["item"]], mode.good[row["item"]] = row["quantity"], good_units(row)
    return list(modes.values())


def _quantities(rows: list[Row], periods: range) -> dict[tuple[str, int], int]:
    return {
        (row["item"], row["period"]): row["quantity"]
        for row in rows
        if row["quantity"] and row["period"] in periods
    }


def _capacity(tables: Tables, periods: range) -> dict[Centre, list[Capacity]]:
    given: dict[Centre, dict[int | None, Capacity]] = {None: {None: Capacity(tables.settings["capacity"])}}
    given[None] |= {
        row["period"]: Capacity(row["capacity"]) for row in tables["periods"] if row["capacity"] is not None
    }
    for row in tables["centres"]:
        rows = given.setdefault(row["centre"], {None: Capacity(None)})
        rows[row["period"]] = Capacity(row["capacity"], row["overtime"], row["overtime_cost"])
    return {centre: [rows.get(period, rows[None]) for period in periods] for centre, rows in given.items()}
