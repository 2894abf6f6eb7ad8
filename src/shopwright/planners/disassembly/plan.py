"""A disassembly plan as people read it."""

from collections import Counter
from typing import cast

from shopwright.engine.planner import Description
from shopwright.planners.disassembly.check import COST_LINES, Ledger, ledger_of
from shopwright.planners.disassembly.model import Disassembly, Item, Mode
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_list

_FULL = 0.98


def describe(model: Disassembly, plan: Plan) -> Description:
    ledger = ledger_of(model, plan)
    runs = _runs(model, plan)
    tables = {
        "runs": runs,
        "purchases": _priced(model, plan, "purchases", "purchase_cost"),
        "disposals": _priced(model, plan, "disposals", "disposal_cost"),
        "stock": _stock(model, ledger),
        "capacity": _capacity(model, ledger),
        "period_costs": [
            {"period": period} | {line: _tidy(ledger.costs[line][period]) for line in COST_LINES}
            for period in model.periods
        ],
        "modes_used": _modes_used(model, runs),
    }
    return Description(tables, _highlights(model, tables))


def _tidy(value: float) -> float:
    return value if isinstance(value, int) else float(f"{value:.13g}")


def _in_order(plan: Plan, table: str) -> list[Row]:
    return sorted((row for row in plan.get(table, []) if row["quantity"]), key=lambda row: row["period"])


def _runs(model: Disassembly, plan: Plan) -> list[Row]:
    rows, set_up = [], set()
    for row in _in_order(plan, "runs"):
        mode, period, quantity = cast(Mode, model.mode_named(row["mode"])), row["period"], row["quantity"]
        setups = (mode.name, period) not in set_up
        set_up.add((mode.name, period))
        rows.append(
            {
                "mode": mode.name,
                "period": period,
                "quantity": quantity,
                "cost": _tidy(quantity * mode.figures.cost + setups * mode.figures.setup_cost),
                "time": _tidy(quantity * mode.figures.time + setups * mode.figures.setup_time),
            }
            # A derived mode's name says what it means.
            | ({"meaning": mode.meaning} if model.tables["modes"] else {})
        )
    return rows


def _priced(model: Disassembly, plan: Plan, table: str, price: str) -> list[Row]:
    rows = []
    for row in _in_order(plan, table):
        item = cast(Item, model.item_named(row["item"]))
        cost = _tidy(row["quantity"] * getattr(item, price))
        rows.append({"item": item.name, "period": row["period"], "quantity": row["quantity"], "cost": cost})
    return rows


def _stock(model: Disassembly, ledger: Ledger) -> list[Row]:
    return [
        {
            "item": item,
            "period": period,
            "quantity": quantity,
            "holding_cost": _tidy(quantity * model.items[item].holding_cost),
        }
        for item, closing in ledger.stock.items()
        for period, quantity in enumerate(closing, 1)
        if quantity
    ]


def _capacity(model: Disassembly, ledger: Ledger) -> list[Row]:
    return [
        {
            "period": period,
            "run_time": _tidy(ledger.run_time[period]),
            "setup_time": _tidy(ledger.setup_time[period]),
            "used": _tidy(ledger.run_time[period] + ledger.setup_time[period]),
            "capacity": capacity,
        }
        for period, capacity in enumerate(model.capacity, 1)
    ]


def _modes_used(model: Disassembly, runs: list[Row]) -> list[Row]:
    totals, setups = _totals(runs, "mode"), Counter(row["mode"] for row in runs)
    return [
        {
            "mode": name,
            "input": mode.input,
            "meaning": mode.meaning,
            "runs": totals[name],
            "setups": setups[name],
        }
        for name, mode in model.modes.items()
        if name in totals
    ]


def _totals(rows: list[Row], column: str) -> Counter[str]:
    totals = Counter[str]()
    for row in rows:
        totals[row[column]] += row["quantity"]
    return totals


def _highlights(model: Disassembly, tables: Plan) -> list[str]:
    def largest(totals: Counter[str]) -> str:
        return show_list((f"{count:,} × {item}" for item, count in totals.most_common()), most=4)

    bought, scrapped = _totals(tables["purchases"], "item"), _totals(tables["disposals"], "item")
    lines = [f"Buy {largest(bought)}." if bought else "Nothing needs to be bought."]
    if tables["runs"]:
        lines.append(
            f"Use {len(tables['modes_used']):,} of {counted(len(model.modes), 'mode')}, with "
            f"{counted(len(tables['runs']), 'setup')} in {counted(len(model.periods), 'period')}."
        )
    full = [
        row["period"]
        for row in tables["capacity"]
        if row["capacity"] and row["used"] >= _FULL * row["capacity"]
    ]
    if full:
        lines.append(
            f"Capacity is at least {_FULL:.0%} used in period{'s' * (len(full) > 1)} {show_list(full, 8)}."
        )
    if scrapped:
        lines.append(f"Dispose of {counted(scrapped.total(), 'unit')} that nothing needs.")
    left = _totals([row for row in tables["stock"] if row["period"] == model.periods[-1]], "item")
    if left:
        lines.append(f"The last period closes with {counted(left.total(), 'unit')} in stock.")
    return lines
