"""Recomputes a plan's stock, capacity and cost from its tables alone."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from shopwright.engine.tolerance import fits
from shopwright.engine.verdict import Verdict, Violation
from shopwright.planners.disassembly.model import Disassembly, Item, Mode
from shopwright.tables.schema import Plan
from shopwright.tables.wording import show_number

_Subject = TypeVar("_Subject", Item, Mode)
COST_LINES = ("purchase", "setup", "run", "holding", "disposal")


@dataclass
class Ledger:
    """All that follows from a plan, period by period."""

    costs: dict[str, dict[int, float]] = field(
        default_factory=lambda: {line: defaultdict(int) for line in COST_LINES}
    )
    change: dict[str, Counter[int]] = field(default_factory=lambda: defaultdict(Counter))  # of stock
    stock: dict[str, list[int]] = field(default_factory=dict)  # closing, of items that have or move any
    run_time: dict[int, float] = field(default_factory=lambda: defaultdict(int))
    setup_time: dict[int, float] = field(default_factory=lambda: defaultdict(int))
    rows: Plan = field(default_factory=dict)  # those that count, in the problem's spelling
    violations: list[Violation] = field(default_factory=list)


def check(model: Disassembly, plan: Plan) -> Verdict:
    ledger = ledger_of(model, plan)
    costs = {line: sum(by_period.values()) for line, by_period in ledger.costs.items()}
    return Verdict(sum(costs.values()), costs, ledger.violations)


def ledger_of(model: Disassembly, plan: Plan) -> Ledger:
    ledger = Ledger()
    _enter_runs(model, plan, ledger)
    _enter_purchases(model, plan, ledger)
    _enter_disposals(model, plan, ledger)
    for (name, period), quantity in model.demand.items():
        ledger.change[name][period] -= quantity
    for name, item in model.items.items():
        if item.initial_stock or name in ledger.change:
            _follow_stock(model, item, ledger)
    _check_capacity(model, ledger)
    return ledger


def _entries(
    model: Disassembly,
    plan: Plan,
    table: str,
    column: str,
    named: Callable[[str], _Subject | None],
    ledger: Ledger,
) -> Iterator[tuple[int, _Subject, int, int]]:
    """The rows of a table that do something and make sense; the rest are violations."""
    counted = ledger.rows[table] = []
    for index, row in enumerate(plan.get(table, [])):
        name, period, quantity = row[column], row["period"], row["quantity"]
        if (subject := named(name)) is None:
            rule, message = column, f"there is no {column} named {name}"
        elif quantity < 0 or quantity != int(quantity):
            rule, message = (
                "quantity",
                f"{name} has a quantity of {quantity} in period {period}: use a whole number, 0 or more",
            )
        elif quantity and period not in model.periods:
            rule, message = (
                "period",
                f"{name} is in period {period}, but periods run from 1 to {len(model.periods)}",
            )
        else:
            if quantity:
                counted.append({column: subject.name, "period": period, "quantity": quantity})
                yield index, subject, period, int(quantity)
            continue
        ledger.violations.append(Violation(rule, message, table, index))


def _enter_runs(model: Disassembly, plan: Plan, ledger: Ledger) -> None:
    set_up = set()
    for _, mode, period, quantity in _entries(model, plan, "runs", "mode", model.mode_named, ledger):
        if (mode.name, period) not in set_up:
            set_up.add((mode.name, period))
            ledger.costs["setup"][period] += mode.figures.setup_cost
            ledger.setup_time[period] += mode.figures.setup_time
        ledger.costs["run"][period] += mode.figures.cost * quantity
        ledger.run_time[period] += mode.figures.time * quantity
        ledger.change[mode.input][period] -= quantity
        for item, count in mode.yields.items():
            ledger.change[item][period] += count * quantity


def _enter_purchases(model: Disassembly, plan: Plan, ledger: Ledger) -> None:
    bought = Counter[tuple[str, int]]()
    for index, item, period, quantity in _entries(model, plan, "purchases", "item", model.item_named, ledger):
        ledger.change[item.name][period] += quantity
        ledger.costs["purchase"][period] += (item.purchase_cost or 0) * quantity
        bought[item.name, period] += quantity
        if item.purchase_cost is None:
            message = (
                f"{item.name} is bought in period {period}, but has no purchase_cost and cannot be bought"
            )
            ledger.violations.append(Violation("purchase", message, "purchases", index))
        elif item.purchase_limit is not None and bought[item.name, period] > item.purchase_limit:
            message = (
                f"period {period} buys {bought[item.name, period]:,} of {item.name}, "
                f"and the limit is {item.purchase_limit:,}"
            )
            ledger.violations.append(Violation("purchase limit", message, "purchases", index))


def _enter_disposals(model: Disassembly, plan: Plan, ledger: Ledger) -> None:
    for index, item, period, quantity in _entries(model, plan, "disposals", "item", model.item_named, ledger):
        ledger.change[item.name][period] -= quantity
        ledger.costs["disposal"][period] += (item.disposal_cost or 0) * quantity
        if item.disposal_cost is None:
            message = (
                f"{item.name} is disposed of in period {period}, but has no disposal_cost and must be kept"
            )
            ledger.violations.append(Violation("disposal", message, "disposals", index))


def _follow_stock(model: Disassembly, item: Item, ledger: Ledger) -> None:
    stock, change, closing = item.initial_stock, ledger.change[item.name], []
    for period in model.periods:
        stock += change.get(period, 0)
        if stock < 0:
            message = f"{item.name} is {-stock:,} short in period {period}"
            ledger.violations.append(Violation("stock", message))
            stock = 0  # so that each shortage is reported once
        ledger.costs["holding"][period] += item.holding_cost * stock
        closing.append(stock)
    ledger.stock[item.name] = closing


def _check_capacity(model: Disassembly, ledger: Ledger) -> None:
    for period, capacity in enumerate(model.capacity, 1):
        used = ledger.run_time[period] + ledger.setup_time[period]
        if capacity is not None and not fits(used, capacity):
            message = f"period {period} needs {show_number(used)} of capacity and has {show_number(capacity)}"
            ledger.violations.append(Violation("capacity", message))
