"""What the user's `limits` need to know of a disassembly plan."""

from dataclasses import asdict

from shopwright.planners.disassembly.check import ledger_of
from shopwright.planners.disassembly.model import PRICES, Disassembly, Mode
from shopwright.tables.schema import FIGURES, Plan, Row


def counted_rows(model: Disassembly, plan: Plan) -> Plan:
    """The plan's rows as the checker reads them, in the problem's spelling, and the closing stock."""
    ledger = ledger_of(model, plan)
    stock = [
        {"item": item, "period": period, "quantity": quantity}
        for item, closing in ledger.stock.items()
        for period, quantity in enumerate(closing, 1)
        if quantity
    ]
    return ledger.rows | {"stock": stock}


def possible_rows(model: Disassembly, table: str) -> list[list[Row]]:
    periods: list[Row] = [{"period": period} for period in model.periods]
    if table == "runs":
        return [[{"mode": name} for name in model.modes], periods]
    price = "holding_cost" if table == "stock" else PRICES[table]
    items = [name for name, item in model.items.items() if getattr(item, price) is not None]
    return [[{"item": name} for name in items], periods]


def lookups(model: Disassembly) -> Plan:
    """A row for every item and mode, derived ones included. A residual takes after its parent."""
    listed = {row["item"]: row for row in model.tables["items"]}
    items = [
        listed.get(name) or listed[item.residual_of[0]] | asdict(item) | {"item": name}
        for name, item in model.items.items()
    ]
    source = "structure" if model.tables["structure"] else "modes"
    modes = [_row_of(mode, model, source) for mode in model.modes.values()]
    return {"items": items, "modes": modes, source: modes}


def _row_of(mode: Mode, model: Disassembly, source: str) -> Row:
    """The user's own columns add up over the rows that one run does."""
    steps, sums = [(model.tables[source][step.row], step.times) for step in mode.steps], {}
    for column in model.tables.schema.table(source).columns:
        if column.kind in FIGURES:
            sums[column.name] = sum(times * (row[column.name] or 0) for row, times in steps)
    return sums | mode.figures._asdict() | {"mode": mode.name, "lead_time": mode.lead_time}
