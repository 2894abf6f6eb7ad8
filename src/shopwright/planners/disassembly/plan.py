"""A disassembly plan as people read it."""

from collections import Counter

from shopwright.charts.axes import period_labels
from shopwright.engine.planner import Description
from shopwright.planners.disassembly.check import Ledger, cost_lines, ledger_of
from shopwright.planners.disassembly.highlights import highlights, totals
from shopwright.planners.disassembly.model import PRICES, Disassembly
from shopwright.tables.schema import Plan, Row


def describe(model: Disassembly, plan: Plan) -> Description:
    ledger = ledger_of(model, plan)
    runs = _runs(model, ledger.rows)
    tables = {"runs": runs}
    tables |= {
        table: _priced(model, ledger.rows, table) for table in ("purchases", "disposals", *model.shortages)
    }
    tables |= {
        "stock": _stock(model, ledger),
        "capacity": _capacity(model, ledger),
        "period_costs": [
            {"period": period} | {line: _tidy(ledger.costs[line][period]) for line in cost_lines(model)}
            for period in model.periods
        ],
        "modes_used": _modes_used(model, runs),
    }
    if model.shortages:
        tables["deliveries"] = _deliveries(model, ledger)
    return Description(tables, highlights(model, tables))


def _tidy(value: float) -> float:
    return value if isinstance(value, int) else float(f"{value:.13g}")


def _in_order(plan: Plan, table: str) -> list[Row]:
    return sorted(plan[table], key=lambda row: row["period"])


def _runs(model: Disassembly, plan: Plan) -> list[Row]:
    rows, set_up = [], set()
    has_lead_times = any(mode.lead_time for mode in model.modes.values())
    for row in _in_order(plan, "runs"):
        mode, period, quantity = model.modes[row["mode"]], row["period"], row["quantity"]
        setups = (mode.name, period) not in set_up
        set_up.add((mode.name, period))
        more: Row = {
            "cost": _tidy(quantity * mode.figures.cost + setups * mode.figures.setup_cost),
            "time": _tidy(quantity * mode.figures.time + setups * mode.figures.setup_time),
        }
        if model.has_centres:
            more["centre"] = ", ".join(filter(None, mode.work)) or None
        if has_lead_times:
            arrival = period + mode.lead_time
            more |= _dated(model, "yields_in", arrival if arrival in model.periods else None)
        if model.tables["modes"]:  # a derived mode's name says what it means
            more["meaning"] = mode.meaning
        rows.append(row | more)
    return rows


def _priced(model: Disassembly, plan: Plan, table: str) -> list[Row]:
    rows, is_ordered = [], table == "purchases" and any(item.lead_time for item in model.items.values())
    for row in _in_order(plan, table):
        item = model.items[row["item"]]
        order = _dated(model, "order_in", row["period"] - item.lead_time) if is_ordered else {}
        rows.append(row | order | {"cost": _tidy(row["quantity"] * getattr(item, PRICES[table]))})
    return rows


def _dated(model: Disassembly, column: str, period: int | None) -> Row:
    if (calendar := model.tables.calendar) is None:
        return {column: period}
    return {column: period, f"{column}_date": period and period_labels([period], calendar)[0]}


def _deliveries(model: Disassembly, ledger: Ledger) -> list[Row]:
    """The oldest demand is served first."""
    rows = []
    for (item, period), delivered in sorted(ledger.delivered.items(), key=lambda entry: entry[0][1]):
        late = min(delivered, ledger.backlog[item, period - 1])
        due = {"item": item, "period": period, "demand": model.demand.get((item, period), 0)}
        short = {"lost": ledger.lost[item, period], "backlog": ledger.backlog[item, period]}
        rows.append(due | {"on_time": delivered - late, "late": late} | short)
    return rows


def _stock(model: Disassembly, ledger: Ledger) -> list[Row]:
    return [
        {
            "item": item,
            "period": period,
            "quantity": _tidy(quantity),
            "holding_cost": _tidy(quantity * model.items[item].holding_cost),
        }
        for item, closing in ledger.stock.items()
        for period, quantity in enumerate(closing, 1)
        if quantity
    ]


def _capacity(model: Disassembly, ledger: Ledger) -> list[Row]:
    rows, in_use = [], {centre for mode in model.modes.values() for centre in mode.work}
    for centre, capacities in model.capacity.items():
        if centre is None and model.has_centres and centre not in in_use:
            continue
        for period, capacity in enumerate(capacities, 1):
            runs, setups = ledger.run_time[centre, period], ledger.setup_time[centre, period]
            times = {"run_time": _tidy(runs), "setup_time": _tidy(setups), "used": _tidy(runs + setups)}
            row = {"period": period, **times, "capacity": capacity.regular}
            overtime = _tidy(ledger.overtime[centre, period])
            rows.append({"centre": centre, **row, "overtime": overtime} if model.has_centres else row)
    return rows


def _modes_used(model: Disassembly, runs: list[Row]) -> list[Row]:
    units, setups = totals(runs, "mode"), Counter(row["mode"] for row in runs)
    return [
        {
            "mode": name,
            "input": mode.input,
            "meaning": mode.meaning,
            "runs": units[name],
            "setups": setups[name],
        }
        for name, mode in model.modes.items()
        if name in units
    ]
