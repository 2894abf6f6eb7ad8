"""Prices a plan from the tables alone, and lists the rules it breaks."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from shopwright.engine.tolerance import ample, fits, lean
from shopwright.engine.verdict import Verdict, Violation
from shopwright.planners.promise.line import SEQUENCING, Line, by_period, units_of, units_on_line
from shopwright.planners.promise.problem import OrderBook
from shopwright.planners.promise.schema import MADE, SOURCES
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_list, show_number

_MAKING = {"regular": "regular_time", "overtime": "overtime", "subcontract": "subcontracting"}
_COSTS = ("revenue", *_MAKING.values(), "materials", "holding", "lost_sales")


def check(book: OrderBook, plan: Plan) -> Verdict:
    audit = _Audit(book)
    for index, row in enumerate(plan.get("production", [])):
        audit.deliver(index, row)
    audit.close()
    verdict = Verdict(math.fsum(audit.costs.values()), audit.costs, audit.violations)
    return _with_line(book, plan, verdict) if book.chained else verdict


class _Audit:
    def __init__(self, book: OrderBook) -> None:
        self.costs = dict.fromkeys(_COSTS, 0.0)
        self.violations: list[Violation] = []
        self._tables, self._periods = book.tables, book.periods
        self._orders = {row["order"]: row for row in book.tables["orders"]}
        self._models = {row["model"]: row for row in book.tables["models"]}
        self._lines = {(row["order"], row["model"]): row for row in book.tables["lines"]}
        self._served = Counter[tuple[str, str]]()
        self._made = Counter[tuple[str, str, int]]()  # by model, source and period of making
        self._deliveries: dict[str, list[Row]] = defaultdict(list)
        self._times = _grouped(book.tables["times"], "model")

    def deliver(self, index: int, row: Row) -> None:
        name, model, source, period, units = (
            row["order"],
            row["model"],
            row["source"],
            row["period"],
            row["quantity"],
        )
        if units == 0:
            return
        line = self._lines.get((name, model))
        if line is None or source not in SOURCES or units < 0:
            what = f"{model}" if line is None else f"{units} of {model} from {source}"
            self.violations.append(
                Violation("line", f"Order {name} does not ask for {what}.", "production", index)
            )
            return
        order = self._orders[name]
        if fault := self._timing_fault(order, period):
            self.violations.append(Violation("period", f"Order {name} {fault}.", "production", index))
        if source != "regular" and (fault := self._source_fault(order, model, source)):
            self.violations.append(Violation("source", fault, "production", index))
        made = row.get("made") or period
        if made != period and (fault := self._making_fault(source, made, period)):
            self.violations.append(Violation("made", f"Order {name} {fault}.", "production", index))
        surcharge = line["surcharge"] if source in ("overtime", "subcontract") else 0
        self.costs["revenue"] += units * (_price(line, period - order["period"]) + surcharge)
        self.costs["holding"] -= units * max(0, period - made) * self._models[model]["holding_cost"]
        self._served[name, model] += units
        self._made[model, source, made] += units
        self._deliveries[name].append(row)

    def close(self) -> None:
        for (model, source, _), units in self._made.items():
            if source in MADE:
                self.costs[_MAKING[source]] -= units * (self._models[model][f"{source}_cost"] or 0)
        checks = (
            self._quantities(),
            self._order_terms(),
            self._finished_stock(),
            self._stations(),
            self._materials(),
        )
        self.violations += [Violation(rule, message) for found in checks for rule, message in found]

    def _timing_fault(self, order: Row, period: int) -> str | None:
        due = order["period"]
        if period == due:
            return None
        if not 1 <= period <= self._periods:
            return f"is served in period {period}, outside periods 1 to {self._periods}"
        if not due < period <= due + order["max_late"]:
            most = f", may be {counted(order['max_late'], 'period')} late" * (period > due)
            return f"is due in period {due}{most} and cannot be served in period {period}"
        if order["priority"] or not order["accepts_late"]:
            why = "has priority" if order["priority"] else "accepts no late delivery"
            return f"{why}, so it cannot be served in period {period}, after period {due}"
        return None

    def _making_fault(self, source: str, made: int, period: int) -> str | None:
        if source == "stock":
            return f"gets finished stock, which is not made in period {made}: leave made blank"
        what, most = f"gets units in period {period} that are made", self._tables.settings["max_early"]
        if made > period:
            return f"{what} only in period {made}"
        return f"{what} in period {made}, and max_early is {most:,}" if period - made > most else None

    def _source_fault(self, order: Row, model: str, source: str) -> str | None:
        if source == "stock":
            return None
        if not (order["priority"] and order["accepts_surcharge"]):
            why = "accepts no surcharge" if order["priority"] else "has no priority"
            return f"Order {order['order']} {why}, so it cannot use {_MAKING[source]}."
        if self._models[model][f"{source}_cost"] is None:
            return f"Model {model} has no {source}_cost, so order {order['order']} cannot get it that way."
        return None

    def _quantities(self) -> Iterator[tuple[str, str]]:
        for (name, model), line in self._lines.items():
            served, wanted = self._served.get((name, model), 0), line["quantity"]
            if served == wanted:
                continue
            self.costs["lost_sales"] -= max(0, wanted - served) * line["lost_cost"]
            order = self._orders[name]
            if served > wanted:
                yield "quantity", f"Order {name} gets {served:,} of {model} but asks for {wanted:,}."
            elif order["committed"]:
                yield "committed", f"Order {name} is committed but gets {served:,} of its {wanted:,} {model}."
            elif order["whole"] and name in self._deliveries:
                yield "whole", f"Order {name} must come whole but gets {served:,} of its {wanted:,} {model}."

    def _order_terms(self) -> Iterator[tuple[str, str]]:
        work = {
            (model, source): sum(_time(row, source) for row in rows)
            for model, rows in self._times.items()
            for source in MADE
        }
        for name, rows in self._deliveries.items():
            order = self._orders[name]
            if order["whole"] and len(periods := {row["period"] for row in rows}) > 1:
                yield (
                    "whole",
                    f"Order {name} must come whole but is spread over periods {show_list(sorted(periods))}.",
                )
            if order["max_work"] is not None:
                total = sum(row["quantity"] * work.get((row["model"], row["source"]), 0) for row in rows)
                if not fits(total, order["max_work"]):
                    most = show_number(order["max_work"])
                    yield (
                        "max_work",
                        f"Order {name} takes {show_number(total)} of work; its max_work is {most}.",
                    )

    def _finished_stock(self) -> Iterator[tuple[str, str]]:
        drawn = Counter[str]()
        for (model, source, _), units in self._made.items():
            drawn[model] += units if source == "stock" else 0
        for model, units in drawn.items():
            if units > (stock := self._models[model]["initial_stock"]):
                yield "stock", f"The plan takes {units:,} of {model} from a finished stock of {stock:,}."

    def _stations(self) -> Iterator[tuple[str, str]]:
        load: dict[tuple[int, str, str], float] = defaultdict(float)
        for (model, source, period), units in self._made.items():
            if source in MADE and 1 <= period <= self._periods:
                for row in self._times.get(model, ()):
                    load[period, row["station"], source] += units * _time(row, source)
        rows = {(row["station"], row["period"]): row for row in self._tables["stations"]}
        for (period, station, source), time in sorted(load.items()):
            given = rows.get((station, period)) or rows.get((station, None))
            capacity = given[f"{source}_capacity"] if given else 0
            if not fits(time, capacity):
                needs = f"needs {show_number(time)} of {_MAKING[source].replace('_', ' ')} in period {period}"
                yield "capacity", f"Station {station} {needs} and has {show_number(capacity)}."

    def _materials(self) -> Iterator[tuple[str, str]]:
        """Money follows the figures as they are typed, and what fits follows the tolerance."""
        usage = _grouped(self._tables["usage"], "model")
        used: dict[tuple[str, int], float] = defaultdict(float)
        needed: dict[tuple[str, int], float] = defaultdict(float)
        for (model, source, period), units in self._made.items():
            for row in usage.get(model, ()) if source in MADE else ():
                used[row["material"], period] += units * row["quantity"]
                needed[row["material"], period] += units * lean(row["quantity"])
        receipts = {(row["material"], row["period"]): row["quantity"] for row in self._tables["receipts"]}
        for row in self._tables["materials"]:
            material, stock, arrived, need, faults = row["material"], 0.0, 0.0, 0.0, list[str]()
            for period in range(1, self._periods + 1):
                received, spent = receipts.get((material, period), 0), used.get((material, period), 0)
                stock, arrived = stock + received - spent, arrived + ample(received)
                need += needed.get((material, period), 0)
                self.costs["materials"] -= row["cost"] * spent
                if fits(need, arrived):
                    self.costs["holding"] -= row["holding_cost"] * stock
                elif not faults:
                    uses = f"uses {show_number(need)} of {material}"
                    faults.append(
                        f"By period {period} the plan {uses}, and {show_number(arrived)} has arrived."
                    )
            yield from (("material", fault) for fault in faults)


def _with_line(book: OrderBook, plan: Plan, verdict: Verdict) -> Verdict:
    """A plan with no sequence at all is a first stage alone: it is valid, and loses every tie."""
    made, launched = units_on_line(plan.get("production", [])), by_period(plan.get("sequence", []))
    if made and not launched:
        return replace(verdict, tiebreak=math.inf)
    line, costs, violations = Line(book.tables), [], list(verdict.violations)
    for period in sorted(made.keys() | launched.keys()):
        wanted, launches = made.get(period, Counter()), launched.get(period, [])
        found = units_of(launches)
        faults = [
            f"Order {order} has {counted(found[order, model], 'unit')} of {model} in the sequence and "
            f"{wanted[order, model]:,} in regular time and overtime."
            for order, model in wanted | found
            if found[order, model] != wanted[order, model]
        ]
        if verdict.feasible and not faults:
            priced = SEQUENCING.check(line.problem(period, wanted), {"sequence": launches})
            costs.append(priced.objective)
            faults = [violation.message for violation in priced.violations]
        violations += [Violation("sequence", f"Period {period}: {fault}") for fault in faults]
    if violations:
        return replace(verdict, violations=violations)
    cost = float(f"{math.fsum(costs):.12g}")
    return replace(verdict, figures={"line_cost": cost}, tiebreak=cost)


def _time(row: Row, source: str) -> float:
    own = None if source == "regular" else row[f"{source}_time"]
    return lean(row["time"] if own is None else own)


def _price(line: Row, delay: int) -> float:
    if delay <= 0:
        return line["price"]
    return (line["price"] if line["late_price"] is None else line["late_price"]) - (delay - 1) * line[
        "late_cost"
    ]


def _grouped(rows: list[Row], name: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[name]].append(row)
    return dict(groups)
