"""Recomputes a plan's stock, capacity and cost from its tables alone."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from shopwright.engine.tolerance import ample, fits
from shopwright.engine.verdict import Verdict, Violation
from shopwright.planners.disassembly.model import Centre, Disassembly, Item, Mode
from shopwright.tables.schema import Plan
from shopwright.tables.wording import counted, show_number

_Subject = TypeVar("_Subject", Item, Mode)
_ByPeriod = dict[int, float]
_Loads = dict[tuple[Centre, int], float]


def _sums() -> dict:
    return defaultdict(int)


@dataclass
class Ledger:
    """All that follows from a plan, period by period."""

    costs: dict[str, _ByPeriod]
    change: dict[str, _ByPeriod] = field(default_factory=lambda: defaultdict(_sums))  # of stock
    stock: dict[str, list[float]] = field(default_factory=dict)  # closing, of items that have or move any
    run_time: _Loads = field(default_factory=_sums)
    setup_time: _Loads = field(default_factory=_sums)
    overtime: _Loads = field(default_factory=_sums)
    backlog: Counter[tuple[str, int]] = field(default_factory=Counter)  # by item and period
    lost: Counter[tuple[str, int]] = field(default_factory=Counter)
    delivered: dict[tuple[str, int], int] = field(default_factory=dict)
    rows: Plan = field(default_factory=dict)  # those that count, in the problem's spelling
    violations: list[Violation] = field(default_factory=list)

    def refuse(self, rule: str, message: str, table: str | None = None, index: int | None = None) -> None:
        self.violations.append(Violation(rule, message, table, index))


def check(model: Disassembly, plan: Plan) -> Verdict:
    ledger = ledger_of(model, plan)
    costs = {line: sum(ledger.costs[line].values()) for line in cost_lines(model)}
    return Verdict(sum(costs.values()), costs, ledger.violations)


def cost_lines(model: Disassembly) -> list[str]:
    shortages = [{"backlog": "backorder", "lost": "lost_sales"}[table] for table in model.shortages]
    return ["purchase", "setup", "run", "holding", "disposal", *["overtime"] * model.has_centres, *shortages]


def ledger_of(model: Disassembly, plan: Plan) -> Ledger:
    ledger = Ledger(defaultdict(_sums))
    _enter_returns(model, ledger)
    _enter_runs(model, plan, ledger)
    _enter_purchases(model, plan, ledger)
    _enter_disposals(model, plan, ledger)
    _enter_lost_sales(model, plan, ledger)
    _enter_backlog(model, plan, ledger)
    _enter_deliveries(model, ledger)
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
    kept = ledger.rows[table] = []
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
                kept.append({column: subject.name, "period": period, "quantity": quantity})
                yield index, subject, period, int(quantity)
            continue
        ledger.refuse(rule, message, table, index)


def _enter_returns(model: Disassembly, ledger: Ledger) -> None:
    for (name, period), quantity in model.returns.items():
        ledger.change[name][period] += quantity


def _enter_runs(model: Disassembly, plan: Plan, ledger: Ledger) -> None:
    set_up = set()
    for _, mode, period, quantity in _entries(model, plan, "runs", "mode", model.mode_named, ledger):
        setups = (mode.name, period) not in set_up
        set_up.add((mode.name, period))
        ledger.costs["setup"][period] += mode.figures.setup_cost * setups
        ledger.costs["run"][period] += mode.figures.cost * quantity
        for centre, work in mode.work.items():
            ledger.setup_time[centre, period] += work.setup_time * setups
            ledger.run_time[centre, period] += work.time * quantity
        ledger.change[mode.input][period] -= quantity
        for item, count in mode.usable.items():
            ledger.change[item][period + mode.lead_time] += count * quantity


def _enter_purchases(model: Disassembly, plan: Plan, ledger: Ledger) -> None:
    bought = Counter[tuple[str, int]]()
    for index, item, period, quantity in _entries(model, plan, "purchases", "item", model.item_named, ledger):
        ledger.change[item.name][period] += quantity
        ledger.costs["purchase"][period] += (item.purchase_cost or 0) * quantity
        bought[item.name, period] += quantity
        if item.purchase_cost is None:
            why = "has no purchase_cost and cannot be bought"
            ledger.refuse(
                "purchase", f"{item.name} is bought in period {period}, but {why}", "purchases", index
            )
        elif period <= item.lead_time:
            why = f"takes {counted(item.lead_time, 'period')} to arrive"
            ledger.refuse(
                "lead time", f"{item.name} is bought for period {period}, but {why}", "purchases", index
            )
        elif item.purchase_limit is not None and (total := bought[item.name, period]) > item.purchase_limit:
            message = (
                f"period {period} buys {total:,} of {item.name}, and the limit is {item.purchase_limit:,}"
            )
            ledger.refuse("purchase limit", message, "purchases", index)


def _enter_disposals(model: Disassembly, plan: Plan, ledger: Ledger) -> None:
    for index, item, period, quantity in _entries(model, plan, "disposals", "item", model.item_named, ledger):
        ledger.change[item.name][period] -= quantity
        ledger.costs["disposal"][period] += (item.disposal_cost or 0) * quantity
        if item.disposal_cost is None:
            message = (
                f"{item.name} is disposed of in period {period}, but has no disposal_cost and must be kept"
            )
            ledger.refuse("disposal", message, "disposals", index)


def _enter_lost_sales(model: Disassembly, plan: Plan, ledger: Ledger) -> None:
    for index, item, period, quantity in _entries(model, plan, "lost", "item", model.item_named, ledger):
        ledger.lost[item.name, period] += quantity
        ledger.costs["lost_sales"][period] += (item.lost_sale_cost or 0) * quantity
        said = f"period {period} gives up {ledger.lost[item.name, period]:,} of {item.name}"
        if item.lost_sale_cost is None:
            ledger.refuse("lost", f"{said}, which has no lost_sale_cost and must be delivered", "lost", index)
        elif ledger.lost[item.name, period] > (wanted := model.demand.get((item.name, period), 0)):
            ledger.refuse("lost", f"{said}, and its demand is {wanted:,}", "lost", index)


def _enter_backlog(model: Disassembly, plan: Plan, ledger: Ledger) -> None:
    for index, item, period, quantity in _entries(model, plan, "backlog", "item", model.item_named, ledger):
        ledger.backlog[item.name, period] += quantity
        ledger.costs["backorder"][period] += (item.backorder_cost or 0) * quantity
        said = f"period {period} closes with {quantity:,} of {item.name} owed"
        if item.backorder_cost is None:
            ledger.refuse(
                "backlog", f"{said}, which has no backorder_cost and may not be late", "backlog", index
            )
        elif period == model.periods[-1]:
            ledger.refuse("backlog", f"{said}, and is the last", "backlog", index)


def _enter_deliveries(model: Disassembly, ledger: Ledger) -> None:
    following = [(name, period + 1) for name, period in ledger.backlog]
    for name, period in dict.fromkeys([*model.demand, *ledger.backlog, *following]):
        due = ledger.backlog[name, period - 1] + model.demand.get((name, period), 0)
        due, owed = max(0, due - ledger.lost[name, period]), ledger.backlog[name, period]
        if owed > due:
            message = f"period {period} closes with {owed:,} of {name} owed, and only {due:,} are due by then"
            ledger.refuse("backlog", message)
        ledger.delivered[name, period] = due - owed
        ledger.change[name][period] -= due - owed


def _follow_stock(model: Disassembly, item: Item, ledger: Ledger) -> None:
    stock: float = item.initial_stock
    change, closing = ledger.change[item.name], []
    for period in model.periods:
        stock += change.get(period, 0)
        if stock < 0:
            if not fits(-stock, 0):
                ledger.refuse("stock", f"{item.name} is {show_number(-stock)} short in period {period}")
            stock = 0  # so that each shortage is reported once
        elif not isinstance(stock, int) and abs(stock - round(stock)) < 1e-9:  # fractions have added up
            stock = round(stock)
        ledger.costs["holding"][period] += item.holding_cost * stock
        closing.append(stock)
    ledger.stock[item.name] = closing


def _check_capacity(model: Disassembly, ledger: Ledger) -> None:
    for (centre, period), run_time in sorted(ledger.run_time.items(), key=lambda load: load[0][1]):
        capacity, used = model.capacity[centre][period - 1], run_time + ledger.setup_time[centre, period]
        if (
            capacity.overtime
            and capacity.regular is not None
            and round(used - ample(capacity.regular), 9) > 0
        ):
            ledger.overtime[centre, period] = used - ample(capacity.regular)
            ledger.costs["overtime"][period] += capacity.overtime_cost * ledger.overtime[centre, period]
        if not fits(used, capacity.most):
            where, included = (
                f" at {centre}" * (centre is not None),
                ", overtime included" * bool(capacity.overtime),
            )
            needs = f"needs {show_number(used)} of capacity{where} and has {show_number(capacity.most)}"
            ledger.refuse("capacity", f"period {period} {needs}{included}")
