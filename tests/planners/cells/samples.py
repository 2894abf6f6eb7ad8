"""Problems and in-process searches for the tests."""

import json
from pathlib import Path

import shopwright
from shopwright.engine.locks import Locks
from shopwright.engine.search import Job, Search
from shopwright.planners import example_data
from shopwright.planners.cells import PLANNER
from shopwright.planners.cells.arrays import to_arrays
from shopwright.planners.cells.scope import keeping_locks


def case(name):
    return json.loads((Path(__file__).parent / "cases" / f"{name}.json").read_text(encoding="utf-8"))


def two_cells(**settings):
    data = example_data("cells", "two-cells")
    data["settings"] |= settings
    return data


def changed(data, table, column, value, **where):
    rows = [row | {column: value} if where.items() <= row.items() else row for row in data[table]]
    return data | {table: rows}


def prepared(data, locks=None, hint=None):
    """The arrays, the scope and a search that fails the test on any rejected plan."""

    def send(kind, *content):
        assert kind != "fault", content

    model, locks = shopwright.read(data)._model, locks or Locks()
    shop = to_arrays(model)
    return (
        shop,
        keeping_locks(shop, locks),
        Search(Job(PLANNER, model, 600, hint=hint, locks=locks), send=send),
    )


def times_money(data, factor):
    def scaled(row):
        money = (name for name in row if name.endswith(("cost", "rate", "budget")) and row[name] is not None)
        return row | {name: row[name] * factor for name in money}

    return {
        name: scaled(rows) if name == "settings" else list(map(scaled, rows)) for name, rows in data.items()
    }
