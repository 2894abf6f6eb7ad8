"""Prices a plan and lists the rules it breaks, from the tables alone."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from shopwright.engine.tolerance import budget, fits, lean
from shopwright.engine.verdict import Verdict, Violation
from shopwright.planners.cells.problem import Cells
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_list, show_number

COST_LINES = (
    *("upkeep", "operating", "intercell", "intracell", "installation", "removal", "split"),
    *("materials", "outsourcing", "plant_to_market", "plant_to_warehouse", "warehouse_to_market"),
    *("holding", "opening"),
)


def check(model: Cells, plan: Plan) -> Verdict:
    audit = Audit(model, plan)
    return Verdict(sum(audit.costs.values()), audit.costs, audit.violations)


class Audit:
    """Walks through a plan once. Its totals are keyed by names, with the period last."""

    def __init__(self, model: Cells, plan: Plan) -> None:
        self.model, self.plan = model, plan
        self.costs = dict.fromkeys(COST_LINES + ("lost_sales",) * bool(model.lost_costs), 0.0)
        self.violations: list[Violation] = []
        self.counts: Counter[tuple] = Counter()  # plant, cell, machine
        self.load: dict[tuple, float] = defaultdict(float)  # plant, cell, machine
        self._lean_load: dict[tuple, float] = defaultdict(float)
        self.made: Counter[tuple] = Counter()  # plant, part
        self.bought: Counter[tuple] = Counter()  # plant, part
        self.moves: dict[tuple, tuple[float, float]] = {}  # plant, part: between cells and within them
        self.sent: Counter[tuple] = Counter()  # origin, part
        self.received: Counter[tuple] = Counter()  # destination, part, by the period of arrival
        self.lost: Counter[tuple] = Counter()  # market, part
        self.stock: Counter[tuple] = Counter()  # warehouse, part
        self.opened: list[str] = []
        self._layout()
        self._layout_limits()
        self._rebuilding()
        self._production()
        self._capacity()
        self._outsourcing()
        self._lost_sales()
        if model.delivers_itself and not plan.get("shipments"):
            self.plan = plan | {"shipments": self._implied_shipments()}
        self._shipments()
        self._balances()
        self._warehouses()

    def _break(self, rule: str, message: str, table: str | None = None, index: int | None = None) -> None:
        self.violations.append(Violation(rule, message, table, index))

    def _rows(self, table: str, amount: str = "quantity") -> Iterator[tuple[int, Row]]:
        """The rows that decide something. Repeated rows add up."""
        for index, row in enumerate(self.plan.get(table, [])):
            if row[amount] < 0 or row[amount] % 1:
                self._break("whole", f"{table} has a {amount} of {row[amount]}, not 0, 1, 2...", table, index)
            elif row[amount] and not 1 <= row["period"] <= self.model.periods:
                message = f"{table} has period {row['period']}, but the plan ends with {self.model.periods}"
                self._break("period", message, table, index)
            elif row[amount]:
                yield index, row

    def _layout(self) -> None:
        for index, row in self._rows("layout", "count"):
            plant, cell, machine, period = row["plant"], row["cell"], row["machine"], row["period"]
            if (plant, cell) not in self.model.cells:
                self._break("cell", f"{plant} has no cell {cell}", "layout", index)
            elif (plant, machine) not in self.model.machines.pairs:
                self._break("machine", f"{plant} has no machine {machine}", "layout", index)
            else:
                self.counts[plant, cell, machine, period] += row["count"]

    def _layout_limits(self) -> None:
        in_cell: Counter[tuple] = Counter()
        of_type = defaultdict(list)
        for (plant, cell, machine, period), count in self.counts.items():
            in_cell[plant, cell, period] += count
            of_type[plant, machine, period].append(count)
        for (plant, cell), row in self.model.cells.items():
            least, most = row["min_machines"], row["max_machines"]
            for period in self.model.horizon:
                if not least <= (count := in_cell[plant, cell, period]) <= most:
                    held = f"{cell} at {plant} holds {counted(count, 'machine')} in period {period}"
                    self._break("cell size", f"{held}, but must hold {least} to {most}")
        for (plant, machine, period), counts in of_type.items():
            row = self.model.machines.row(plant, machine, period) or {}
            self.costs["upkeep"] += row["upkeep_cost"] * sum(counts)
            self.costs["split"] += row["split_cost"] * (len(counts) - 1)
            if sum(counts) > row["available"]:
                used = f"{plant} uses {sum(counts)} of {machine} in period {period}"
                self._break("available", f"{used}, but has {row['available']}")

    def _rebuilding(self) -> None:
        initial = {
            (r["plant"], r["cell"], r["machine"]): r["count"] for r in self.model.tables["initial_layout"]
        }
        for plant, cell, machine in dict.fromkeys([*initial, *(key[:3] for key in self.counts)]):
            before = initial.get((plant, cell, machine), 0)
            for period in self.model.horizon:
                row = self.model.machines.row(plant, machine, period) or {}
                count = self.counts[plant, cell, machine, period]
                self.costs["installation"] += row["install_cost"] * max(count - before, 0)
                self.costs["removal"] += row["removal_cost"] * max(before - count, 0)
                before = count

    def _production(self) -> None:
        done: dict[tuple, dict[int, Counter[tuple]]] = defaultdict(lambda: defaultdict(Counter))
        for index, row in self._rows("work"):
            plant, cell, machine, part = row["plant"], row["cell"], row["machine"], row["part"]
            step, period = row["step"], row["period"]
            time = self.model.routings.get((plant, part), {}).get(step, {}).get(machine)
            if time is None:
                self._break("routing", f"{machine} at {plant} cannot do step {step} of {part}", "work", index)
                continue
            if not self.counts[plant, cell, machine, period]:
                message = f"{cell} at {plant} works on {machine} in period {period}, but holds none"
                self._break("no machine", message, "work", index)
            done[plant, part, period][step][cell, machine] += row["quantity"]
            self.load[plant, cell, machine, period] += time * row["quantity"]
            self._lean_load[plant, cell, machine, period] += lean(time) * row["quantity"]
        for (plant, part, period), steps in done.items():
            self._batch(plant, part, period, {step: steps[step] for step in self.model.routings[plant, part]})

    def _batch(self, plant: str, part: str, period: int, steps: dict[int, Counter[tuple]]) -> None:
        totals = {step: places.total() for step, places in steps.items()}
        made = self.made[plant, part, period] = max(totals.values())
        for step, total in totals.items():
            if total < made:
                begun = f"{plant} works on {made:,} of {part} in period {period}"
                self._break("steps", f"{begun}, but does step {step} for only {total:,}")
        between = within = 0.0
        for earlier, later in pairwise(steps.values()):
            by_cell: dict[str, int] = defaultdict(int)
            for place in earlier.keys() | later.keys():
                change = later.get(place, 0) - earlier.get(place, 0)
                by_cell[place[0]] += change
                within += abs(change) / 2
            between += sum(map(abs, by_cell.values())) / 2
        within -= between
        self.moves[plant, part, period] = between, within
        self.costs["intercell"] += between * self.model.parts.value(plant, part, period, "intercell_cost")
        self.costs["intracell"] += within * self.model.parts.value(plant, part, period, "intracell_cost")
        self.costs["materials"] += made * self.model.materials.get((plant, part), 0)

    def _capacity(self) -> None:
        for (plant, cell, machine, period), load in self.load.items():
            row = self.model.machines.row(plant, machine, period) or {}
            self.costs["operating"] += load * row["operating_cost"]
            count = self.counts[plant, cell, machine, period]
            if count and not fits(self._lean_load[plant, cell, machine, period] / count, row["capacity"]):
                needs = f"{machine} in {cell} at {plant} has {show_number(load)} of work in period {period}"
                self._break("capacity", f"{needs}, but time for {show_number(count * row['capacity'])}")

    def _outsourcing(self) -> None:
        for index, row in self._rows("outsourced"):
            plant, part, period = row["plant"], row["part"], row["period"]
            self.bought[plant, part, period] += row["quantity"]
            price = (self.model.parts.row(plant, part, period) or {}).get("outsource_cost")
            if price is None:
                self._break(
                    "outsourcing", f"{plant} cannot buy {part} in period {period}", "outsourced", index
                )
            else:
                self.costs["outsourcing"] += price * row["quantity"]

    def _lost_sales(self) -> None:
        for index, row in self._rows("lost"):
            market, part, period = key = row["market"], row["part"], row["period"]
            self.lost[key] += row["quantity"]
            if (price := self.model.lost_costs.get(key)) is None:
                message = f"{market} has no lost_cost for {part} in period {period}, so none may be lost"
                self._break("lost", message, "lost", index)
            else:
                self.costs["lost_sales"] += price * row["quantity"]

    def _implied_shipments(self) -> list[Row]:
        (plant,) = self.model.plants
        return [
            {"origin": plant, "destination": row["market"], "part": row["part"], "period": row["period"]}
            | {"quantity": max(row["quantity"] - self.lost[row["market"], row["part"], row["period"]], 0)}
            for row in self.model.tables["demand"]
        ]

    def _shipments(self) -> None:
        warehouses = self.model.warehouses
        for index, row in self._rows("shipments"):
            origin, destination, quantity = row["origin"], row["destination"], row["quantity"]
            self.sent[origin, row["part"], row["period"]] += quantity
            arrival = row["period"] + self.model.lead_times.get((origin, destination), 0)
            if arrival > self.model.periods:
                goods = f"{row['part']} sent from {origin} to {destination} in period {row['period']}"
                message = f"{goods} arrives in period {arrival}, but the plan ends with {self.model.periods}"
                self._break("lead time", message, "shipments", index)
            else:
                self.received[destination, row["part"], arrival] += quantity
            if (cost := self.model.lanes.get((origin, destination))) is None:
                self._break("lane", f"no lane leads from {origin} to {destination}", "shipments", index)
            elif origin in warehouses:
                self.costs["warehouse_to_market"] += cost * quantity
            else:
                line = "plant_to_warehouse" if destination in warehouses else "plant_to_market"
                self.costs[line] += cost * quantity

    def _balances(self) -> None:
        for key in dict.fromkeys([*self.made, *self.bought, *self.sent]):
            plant, part, period = key
            output = self.made[key] + self.bought[key]
            if plant in self.model.plants and output != self.sent[key]:
                has = f"{plant} makes and buys {output:,} of {part} in period {period}"
                verb = "must deliver" if self.model.delivers_itself else "ships"
                self._break("output", f"{has}, but {verb} {self.sent[key]:,}")
        demand = {(r["market"], r["part"], r["period"]): r["quantity"] for r in self.model.tables["demand"]}
        for key in demand | self.received | self.lost:
            market, part, period = key
            if self.received[key] + self.lost[key] != demand.get(key, 0) and market in self.model.markets:
                needs = f"{market} needs {demand.get(key, 0):,} of {part} in period {period}"
                lost = f" and loses {self.lost[key]:,}" if self.lost[key] else ""
                self._break("demand", f"{needs}, but gets {self.received[key]:,}{lost}")

    def _warehouses(self) -> None:
        warehouses = self.model.warehouses
        moved = [*self.model.initial_stock, *self.received, *self.sent]
        stored = dict.fromkeys(key[:2] for key in moved if key[0] in warehouses)
        for warehouse, part in stored:
            self._stock(warehouse, part)
        held: Counter[tuple] = Counter()
        for (warehouse, _, period), stock in self.stock.items():
            held[warehouse, period] += stock
        for (warehouse, period), stock in held.items():
            if not fits(stock, room := warehouses[warehouse]["capacity"]):
                holds = f"{warehouse} holds {stock:,} at the close of period {period}"
                self._break("warehouse capacity", f"{holds}, but has room for {show_number(room)}")
        used = {warehouse for warehouse, _ in stored}
        self.opened = [warehouse for warehouse in warehouses if warehouse in used]
        self._opening()

    def _stock(self, warehouse: str, part: str) -> None:
        initial = self.model.initial_stock.get((warehouse, part), 0)
        stock = staying = initial  # the latter: as much of the initial stock as is never needed
        for period in self.model.horizon:
            key = (warehouse, part, period)
            if self.sent[key] > stock:
                ships = f"{warehouse} ships {self.sent[key]:,} of {part} in period {period}"
                self._break("stock", f"{ships}, but starts it with {stock:,}")
            stock = max(stock - self.sent[key], 0)
            staying = min(staying, stock)
            if stock := stock + self.received[key]:
                self.stock[key] = stock
                self.costs["holding"] += stock * self.model.storage.value(*key, "holding_cost")
        if stock > staying:
            besides = ", besides its initial stock" if staying else ""
            self._break(
                "final stock", f"{warehouse} is left with {stock - staying:,} of {part} at the end{besides}"
            )
        self._storage_time(warehouse, part, initial, staying)

    def _storage_time(self, warehouse: str, part: str, initial: int, staying: int) -> None:
        """Oldest goods leave first, so what is still to leave must be no more than the recent arrivals."""
        if (longest := self.model.tables.settings["max_storage_periods"]) is None:
            return
        arrived = [0]
        for period in range(self.model.periods):
            key = (warehouse, part, period)
            arrived.append(arrived[-1] + (self.received[key] if period else initial - staying))
            to_leave = (self.stock[key] if period else initial) - staying
            if (old := to_leave - arrived[-1] + arrived[max(period + 1 - longest, 0)]) > 0:
                keeps = f"{warehouse} keeps {old:,} of {part} beyond period {period}"
                self._break("storage time", f"{keeps}, longer than {counted(longest, 'period')}")

    def _opening(self) -> None:
        settings, names = self.model.tables.settings, show_list(self.opened)
        cost = self.costs["opening"] = float(
            sum(self.model.warehouses[w]["opening_cost"] for w in self.opened)
        )
        most, cap = settings["max_warehouses"], settings["warehouse_budget"]
        if most is not None and len(self.opened) > most:
            self._break("max_warehouses", f"the plan opens {names}, but at most {most} may open")
        if cap is not None and cost > budget(cap):
            message = f"opening {names} costs {show_number(cost)}, over the budget of {show_number(cap)}"
            self._break("warehouse_budget", message)
