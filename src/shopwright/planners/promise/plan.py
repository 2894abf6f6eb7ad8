"""A plan as people read it."""

from collections import Counter

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.planner import Description
from shopwright.planners.promise.decisions import OUTCOMES, decisions, tidy_money
from shopwright.planners.promise.deliveries import Deliveries, from_rows
from shopwright.planners.promise.ledger import Ledger
from shopwright.planners.promise.line import SEQUENCING, Line, by_period, units_of
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import MADE
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_list, show_number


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
    if book.max_early:
        tables["built_ahead"] = _built_ahead(book, deliveries)
    highlights = [
        *_about_orders(tables["decisions"]),
        *_about_building_ahead(book, deliveries),
        *_about_plant(book, ledger),
        *_about_line(tables.get("line", [])),
    ]
    return Description(tables, highlights)


def _production(book: OrderBook, rows: list[Row], deliveries: Deliveries) -> list[Row]:
    line, late, source, early, quantity = deliveries
    price, model = book.price(line, late) + book.surcharge(line, source), book.lines.model[line]
    margin = (
        price - book.plant.plain_cost[model, source] - early * book.plant.unit_holding[model]
    ) * quantity
    return [
        {name: row[name] for name in ("order", "model", "source", "period")}
        | ({"made": row.get("made") or row["period"]} if book.max_early else {})
        | {"quantity": row["quantity"], "unit_price": each, "margin": earned}
        for row, each, earned in zip(rows, tidy_money(book, price), tidy_money(book, margin), strict=True)
    ]


def _line_tables(book: OrderBook, given: list[Row]) -> Plan:
    line, sequence, totals = Line(book.tables), [], []
    cycle = book.tables.settings["cycle_time"]
    for period, launches in sorted(by_period(given).items()):
        verdict = SEQUENCING.check(line.problem(period, units_of(launches)), {"sequence": launches})
        costs = {f"{name}_cost": _significant(cost) for name, cost in verdict.costs.items()}
        totals.append(
            {"period": period, "units": len(launches), "cost": _significant(verdict.objective)} | costs
        )
        sequence += [
            {name: row[name] for name in ("period", "position", "model", "order")}
            | {"launch": round((row["position"] - 1) * cycle, 9)}
            for row in sorted(launches, key=lambda row: row["position"])
        ]
    return {"sequence": sequence, "line": totals}


def _load(book: OrderBook, ledger: Ledger) -> list[Row]:
    plant = book.plant
    period, station, source = np.nonzero(plant.capacity.swapaxes(1, 2))
    capacity, load = plant.capacity[period, source, station], ledger.load[period, source, station]
    columns = {
        "period": (period + 1).tolist(),
        "station": [plant.stations[index] for index in station.tolist()],
        "source": [MADE[index] for index in source.tolist()],
        "load": _tidy(load),
        "capacity": _tidy(capacity),
        "load_percent": (100 * load / capacity + 0.0).round(1).tolist(),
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


def _built_ahead(book: OrderBook, deliveries: Deliveries) -> list[Row]:
    """The units that wait for their delivery, wherever there are or were any."""
    ahead = deliveries.only(deliveries.early > 0)
    made, delivered = np.zeros((2, book.periods, len(book.plant.models)), np.int64)
    np.add.at(made, (ahead.made(book), book.lines.model[ahead.line]), ahead.quantity)
    np.add.at(delivered, (ahead.period(book), book.lines.model[ahead.line]), ahead.quantity)
    waiting = (made - delivered).cumsum(axis=0)
    period, model = np.nonzero(waiting + delivered)
    columns = {
        "period": (period + 1).tolist(),
        "model": [book.plant.models[index] for index in model.tolist()],
        "built": made[period, model].tolist(),
        "delivered": delivered[period, model].tolist(),
        "closing_stock": waiting[period, model].tolist(),
    }
    return _rows(columns)


def _about_building_ahead(book: OrderBook, deliveries: Deliveries) -> list[str]:
    if not (units := int(deliveries.quantity[deliveries.early > 0].sum())):
        return []
    holding = book.plant.unit_holding[book.lines.model[deliveries.line]]
    cost = show_number(float(holding @ (deliveries.early * deliveries.quantity)))
    return [f"{counted(units, 'unit is', 'units are')} made early, at a holding cost of {cost}."]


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
    full = (ledger.time_room[:, 0] < plant.time[:, 0].max(axis=0, initial=0)) & (plant.capacity[:, 0] > 0)
    if stations := _most_often(plant.stations, full):
        sentences.append(f"Regular time runs out at {stations}.")
    if materials := _most_often(plant.materials, ledger.material_room < plant.usage.max(axis=0, initial=0)):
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


def _significant(amount: float) -> float:
    return float(f"{amount:.12g}")


def _rows(columns: dict[str, list]) -> list[Row]:
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
