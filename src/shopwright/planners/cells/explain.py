"""Why no plan exists: the exact model with its limits made elastic, stretched as little as will do."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.highs import Answer, run_mip
from shopwright.engine.search import Search
from shopwright.engine.solver import Solver
from shopwright.engine.tolerance import budget, fits
from shopwright.planners.cells.arrays import to_arrays
from shopwright.planners.cells.decisions import Design
from shopwright.planners.cells.first import generous_design
from shopwright.planners.cells.milp import MOST_DECISIONS, ExactModel
from shopwright.planners.cells.milp.blocks import at_most
from shopwright.planners.cells.problem import Cells
from shopwright.planners.cells.scope import keeping_locks
from shopwright.tables.wording import counted, show_list, show_number

Advice = tuple[str, Change]
_CUT = 100.0  # the cost of a unit of demand, where doubling a limit costs 1
_MOST_REASONS = 20
_NOTHING_HELPS = "No further capacity, room or budget would let the kept rows stand."


def explain(model: Cells, search: Search) -> Diagnosis:
    shop = to_arrays(model)
    tireless = shop.floors._replace(capacity=np.full(shop.floors.capacity.shape, np.inf))
    if (scope := keeping_locks(replace(shop, floors=tireless), search.locks)) is None:
        return Diagnosis([_NOTHING_HELPS])
    if scope.size > MOST_DECISIONS:
        return Diagnosis(
            ["The plants and warehouses cannot meet demand, and the problem is too large to say where."]
        )
    elastic = _Elastic(model, ExactModel(shop, scope), bool(search.locks))
    answer = elastic.least_stretch(search, generous_design(shop, scope))
    if answer.status == "infeasible":
        return Diagnosis([_NOTHING_HELPS])
    if answer.values is None or elastic.is_premature(answer):
        return Diagnosis(
            ["The plants and warehouses cannot meet demand; a longer time limit may show where."]
        )
    advice = list(elastic.advice(answer.values))
    reasons = [reason for reason, _ in advice]
    if len(reasons) > _MOST_REASONS:
        reasons[_MOST_REASONS:] = [f"... and {counted(len(reasons) - _MOST_REASONS, 'more change')}."]
    return Diagnosis(reasons, [change for _, change in advice])


class _Elastic:
    """Each stretch costs its share of the limit. Cutting demand is the last resort."""

    def __init__(self, model: Cells, formulation: ExactModel, locked: bool) -> None:
        self._locked = locked
        self._model, self._formulation, self._shop = model, formulation, formulation.shop
        milp, floors, network = formulation.milp, self._shop.floors, formulation.network
        self._priced = milp.column_count
        self._empty = milp.variables("empty places", floors.least.shape, 1.0, upper=floors.least, whole=True)
        milp.add(formulation.layout.cell_size, self._empty[:, None, :])
        self._add_time()
        limits = self._shop.network
        self._room = milp.variables("more room", len(limits.room), 1 / np.maximum(limits.room, 1), whole=True)
        milp.add(network.room, self._room[:, None], -1)
        milp.add(network.most_open, milp.variables("more warehouses", (), 0.5), -1)
        milp.add(network.budget, milp.variables("more budget", (), 1e-4), -1)
        self._due = np.nonzero(limits.demand)
        self._short = milp.variables("short", len(self._due[0]), _CUT, whole=True)
        milp.add(network.demand[self._due], self._short)

    def _add_time(self) -> None:
        milp, production, counts = (
            self._formulation.milp,
            self._formulation.production,
            self._formulation.layout.counts,
        )
        plant, period, _, machine = counts.places
        floors = self._shop.floors
        stretch = milp.variables("more capacity", floors.initial[:, 0].shape, 1.0)
        capacity = np.maximum(floors.capacity[plant, period, machine], 1)
        overtime = milp.variables("more time", len(plant), 0.01 / capacity)
        rows = at_most(
            milp, "time of each machine", overtime, stretch[plant, machine], capacity * counts.upper
        )
        self._shared_time = (rows, stretch[plant, machine], capacity)
        in_plant = milp.rows("time of all machines", floors.available.shape, upper=0)
        milp.add(in_plant[plant, period, machine], overtime, 1 / capacity)
        milp.add(in_plant, stretch[:, None, :], -floors.available)
        milp.add(production.capacity, overtime, -1)
        most = np.bincount(production.station, production.work.upper * production.time, len(plant))
        at_most(milp, "time needs a machine", overtime, counts.variables, most)

    def least_stretch(self, search: Search, design: Design | None) -> Answer:
        """Without the `design` to start from, a large problem would end with most of its demand cut."""
        matrix = self._formulation.milp.matrix()
        stretches = matrix.changed(cost=matrix.cost * (np.arange(len(matrix.cost)) >= self._priced))
        highs = Solver(stretches, mip_rel_gap=0.01, mip_feasibility_tolerance=1e-8)
        start, layout = np.full(len(matrix.cost), np.nan), self._formulation.layout.counts
        if design is not None:
            start[layout.variables] = design.counts[layout.places]
        answer = run_mip(highs, search, start if design else None, 0.6 * search.remaining)
        if (values := answer.values) is None:
            return answer
        # So far one machine could take the extra time of several. With the layout fixed, each has its own.
        stations = self._formulation.layout.counts.variables
        counts = np.rint(values[stations])
        highs.changeColsBounds(len(stations), stations.astype(np.int32), counts, counts)
        for row, stretch, capacity, count in zip(*self._shared_time, counts, strict=True):
            highs.changeCoeff(row, stretch, -capacity * count)
        evened = run_mip(highs, search, seconds=0.6 * search.remaining)
        return answer if evened.values is None else replace(answer, values=evened.values)

    def is_premature(self, answer: Answer) -> bool:
        """Whether time ran out while demand was still cut by far more than is proven to be needed."""
        cut = _CUT * answer.values[self._short].sum() if answer.values is not None else 0
        return answer.status == "stopped" and cut > 2 * max(answer.bound or 0, 0) + _CUT / 2

    def advice(self, values: Floats) -> Iterator[Advice]:
        yield from self._cells(values)
        yield from self._machines(values)
        yield from self._warehouses(values)
        yield from self._demand(values)

    def _cells(self, values: Floats) -> Iterator[Advice]:
        names = self._shop.names
        for (plant, cell), row in self._model.cells.items():
            if empty := round(values[self._empty[names.plants[plant], names.cells[plant, cell]]]):
                least = row["min_machines"]
                yield (
                    f"{plant} has too few machines available to put {least} in {cell}: "
                    f"lower its min_machines to {least - empty}, or raise available.",
                    Change("cells", "min_machines", least - empty, {"plant": plant, "cell": cell}),
                )

    def _machines(self, values: Floats) -> Iterator[Advice]:
        """One change for each row of `machines`, enough for its busiest period."""
        production, counts = self._formulation.production, self._formulation.layout.counts
        load = np.bincount(production.station, np.rint(values[production.work.variables]) * production.time)
        names = {
            (self._shop.names.plants[pair[0]], number): pair
            for pair, number in self._shop.names.machines.items()
        }
        needs: dict[tuple, tuple[float, int, float]] = {}
        for station in np.flatnonzero(load):
            plant, period, _, machine = (int(axis[station]) for axis in counts.places)
            row = self._model.machines.row(*names[plant, machine], period + 1) or {}
            each = load[station] / round(values[counts.variables[station]])
            key = (row["plant"], row["machine"], row["period"])
            if not fits(each, row["capacity"]):
                needs[key] = max(needs.get(key, (0, 0, 0)), (each, period + 1, row["capacity"]))
        for (plant_name, name, own_period), (each, period, capacity) in needs.items():
            parts = 10 ** max(2, 2 - math.floor(math.log10(each)))
            enough = math.ceil(each * parts * (1 - 1e-12)) / parts
            yield (
                f"In period {period} each {name} at {plant_name} needs {show_number(enough)} of time and has "
                f"{show_number(capacity)}: raise its capacity to {show_number(enough)}, "
                "or allow outsourcing.",
                Change(
                    "machines",
                    "capacity",
                    enough,
                    {"plant": plant_name, "machine": name, "period": own_period},
                ),
            )

    def _warehouses(self, values: Floats) -> Iterator[Advice]:
        settings, network = self._model.tables.settings, self._formulation.network
        stock = np.zeros(network.room.shape)
        np.add.at(stock, network.stock.places[:2], np.rint(values[network.stock.variables]))
        initial = self._shop.network.initial.sum(axis=1)
        opened = {
            name: row
            for (name, row), held, stocked in zip(self._model.warehouses.items(), stock, initial, strict=True)
            if held.any() or stocked
        }
        for (name, row), held in zip(self._model.warehouses.items(), stock, strict=True):
            if not fits(peak := int(held.max(initial=0)), row["capacity"]):
                yield (
                    f"{name} must hold {counted(peak, 'unit')} at the close of period {held.argmax() + 1} "
                    f"and has room for {show_number(row['capacity'])}: raise its capacity to {peak:,}.",
                    Change("warehouses", "capacity", peak, {"warehouse": name}),
                )
        cost = sum(row["opening_cost"] for row in opened.values())
        needs = "Initial stock and demand need" if initial.any() else "Demand needs"
        for setting, need in (("max_warehouses", len(opened)), ("warehouse_budget", cost)):
            if settings[setting] is not None and need > budget(settings[setting]):
                yield (
                    f"{needs} {show_list(opened)} open: raise {setting} from "
                    f"{show_number(settings[setting])} to {show_number(need)}.",
                    Change("settings", setting, need),
                )

    def _demand(self, values: Floats) -> Iterator[Advice]:
        parts, markets = list(self._shop.names.parts), list(self._model.markets)
        remedy = "add a direct lane from a plant that can buy it"
        remedy = "let the part be outsourced" if self._model.delivers_itself else remedy
        for entry in np.flatnonzero(values[self._short] > 0.5):
            period, part, market = due = tuple(int(axis[entry]) for axis in self._due)
            wanted = int(self._shop.network.demand[due])
            possible = wanted - round(values[self._short[entry]])
            where = {"market": markets[market], "part": parts[part], "period": period + 1}
            yield (
                f"{markets[market]} needs {wanted:,} of {parts[part]} in period {period + 1}, but "
                f"{self._cause(period, part, market)}: lower that demand to {possible:,}, "
                f"give it a lost_cost, or {remedy}.",
                Change("demand", "quantity", possible, where),
            )

    def _cause(self, period: int, part: int, market: int) -> str:
        network = self._shop.network
        direct, outbound = (
            network.lead_time[lanes[lanes >= 0]].tolist()
            for lanes in (network.direct[:, market], network.outbound[:, market])
        )
        if self._locked:
            return "the kept rows leave no way to deliver it"
        if (quickest := min(direct or outbound, default=0)) > period:
            return f"goods for it are on the way for {counted(quickest, 'period')} or more"
        if direct:
            return "no plant can make or buy it in time"
        if period == 0 and not network.initial[:, part].any():
            return "it is served only through warehouses, which start empty"
        if network.longest_stay == 0:
            return "it is served only through warehouses, and max_storage_periods is 0"
        if period == 0:
            return "it is served only through warehouses, which start with too little"
        return "none can be made or bought in time to pass through a warehouse"
