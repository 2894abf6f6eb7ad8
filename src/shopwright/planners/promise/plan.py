"""A plan as people read it."""

from collections import Counter

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.planner import Description
from shopwright.planners.promise.decisions import OUTCOMES, decisions
from shopwright.planners.promise.deliveries import Deliveries, from_rows
from shopwright.planners.promise.ledger import Ledger
from shopwright.planners.promise.line import SEQUENCING, Line, by_period, units_of
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import MADE, SCHEMA
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_list, show_number

_PRODUCTION_COLUMNS = tuple(SCHEMA.plan_table("production").by_name)


def describe(book: OrderBook, plan: Plan) -> Description:
    rows = [row for row in plan.get("production", []) if row["quantity"]]
    deliveries = from_rows(book, rows)
    ledger = Ledger(book, deliveries)
    tables = {
        "decisions": decisions(book, deliveries, ledger),
        "production": _production(book, rows, deliveries),
    }
    if book.chained and "sequence" in plan:
        tables |= _line_tables(book, plan["sequence"])
    tables["load"] = _load(book, ledger)
    if book.plant.materials:
        tables["material_stock"] = _material_stock(book, ledger)
    highlights = [
        *_about_orders(tables["decisions"]),
        *_about_plant(book, ledger),
        *_about_line(tables.get("line", [])),
    ]
    return Description(tables, highlights)


def _production(book: OrderBook, rows: list[Row], deliveries: Deliveries) -> list[Row]:
    line, late, source, quantity = deliveries
    price = book.revenue[line, late, source]
    margin = (price - book.plant.plain_cost[book.lines.model[line], source]) * quantity
    return [
        {name: row[name] for name in _PRODUCTION_COLUMNS} | {"unit_price": each, "margin": earned}
        for row, each, earned in zip(rows, _tidy(price), _tidy(margin), strict=True)
    ]


def _line_tables(book: OrderBook, given: list[Row]) -> Plan:
    line, sequence, totals = Line(book.tables), [], []
    cycle = book.tables.settings["cycle_time"]
    for period, launches in sorted(by_period(given).items()):
        verdict = SEQUENCING.check(line.problem(period, units_of(launches)), {"sequence": launches})
        costs = {f"{name}_cost": round(cost, 9) for name, cost in verdict.costs.items()}
        totals.append({"period": period, "units": len(launches), "cost": round(verdict.objective, 9)} | costs)
        sequence += [
            {name: row[name] for name in ("period", "position", "model", "order")}
            | {"launch": round((row["position"] - 1) * cycle, 9)}
            for row in sorted(launches, key=lambda row: row["position"])
        ]
    return {"sequence": sequence, "line": totals}


def _load(book: OrderBook, ledger: Ledger) -> list[Row]:
    plant = book.plant
    period, station, source = np.nonzero(plant.capacity.swapaxes(1, 2))
    capacity, spare = plant.capacity[period, source, station], ledger.spare[period, source, station]
    columns = {
        "period": (period + 1).tolist(),
        "station": [plant.stations[index] for index in station.tolist()],
        "source": [MADE[index] for index in source.tolist()],
        "load": _tidy(capacity - spare),
        "capacity": _tidy(capacity),
        "load_percent": (100 * (capacity - spare) / capacity + 0.0).round(1).tolist(),
    }
    return _rows(columns)


def _material_stock(book: OrderBook, ledger: Ledger) -> list[Row]:
    plant = book.plant
    columns: dict[str, list] = {
        "period": np.repeat(np.arange(book.periods) + 1, len(plant.materials)).tolist(),
        "material": plant.materials * book.periods,
        "received": _tidy(plant.receipts),
        "used": _tidy(plant.receipts - np.diff(ledger.closing, axis=0, prepend=0)),
        "closing_stock": _tidy(ledger.closing),
    }
    return _rows(columns)


def _about_orders(rows: list[Row]) -> list[str]:
    if not rows:
        return ["There are no orders."]
    counts = Counter(row["decision"] for row in rows)
    outcomes = show_list(f"{counts[outcome]:,} {outcome}" for outcome in OUTCOMES if counts[outcome])
    ordered, declined = (sum(row[name] for row in rows) for name in ("ordered", "declined"))
    served = f"That serves {ordered - declined:,} of {counted(ordered, 'unit')}."
    return [f"{counted(len(rows), 'order')}: {outcomes}. {served}"]


def _about_plant(book: OrderBook, ledger: Ledger) -> list[str]:
    """Names what has too little left for one unit of some model that needs it."""
    plant, sentences = book.plant, []
    full = (ledger.spare[:, 0] < plant.time[:, 0].max(axis=0, initial=0)) & (plant.capacity[:, 0] > 0)
    if stations := _most_often(plant.stations, full):
        sentences.append(f"Regular time runs out at {stations}.")
    if materials := _most_often(plant.materials, ledger.closing < plant.usage.max(axis=0, initial=0)):
        sentences.append(f"Materials run out: {materials}.")
    return sentences


def _most_often(names: list[str], short: np.ndarray) -> str:
    counts = short.sum(axis=0)
    return show_list(
        (
            f"{names[index]} (period {short[:, index].argmax() + 1})"
            if counts[index] == 1
            else f"{names[index]} ({counts[index]} periods)"
            for index in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        ),
        most=4,
    )


def _about_line(totals: list[Row]) -> list[str]:
    if not totals:
        return []
    units, cost = (sum(row[name] for row in totals) for name in ("units", "cost"))
    return [
        f"The line launches {counted(units, 'unit')} in {counted(len(totals), 'period')} "
        f"at a cost of {show_number(cost)}, which is not taken off the profit."
    ]


def _tidy(values: Floats) -> list[float]:
    return (values.round(9) + 0.0).ravel().tolist()


def _rows(columns: dict[str, list]) -> list[Row]:
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
