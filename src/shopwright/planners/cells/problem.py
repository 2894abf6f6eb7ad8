"""A cells problem: its tables, indexed by the user's names."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import product

from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row

Pair = tuple[str, str]


class ByPeriod:
    """Rows of a table in which a row without a period serves every period that has none of its own."""

    def __init__(self, rows: list[Row], owner: str, item: str) -> None:
        self._rows = {(row[owner], row[item], row["period"]): row for row in rows}
        self.pairs: dict[Pair, None] = dict.fromkeys((row[owner], row[item]) for row in rows)

    def row(self, owner: str, item: str, period: int) -> Row | None:
        return self._rows.get((owner, item, period)) or self._rows.get((owner, item, None))

    def value(self, owner: str, item: str, period: int, column: str) -> float:
        """Zero where no row serves the period."""
        row = self.row(owner, item, period)
        return 0 if row is None else row[column]


@dataclass(frozen=True)
class Cells:
    tables: Tables
    periods: int
    plants: dict[str, None]
    markets: dict[str, None]
    warehouses: dict[str, Row]
    cells: dict[Pair, Row]  # by plant and cell
    machines: ByPeriod  # by plant and machine
    parts: ByPeriod  # by plant and part
    storage: ByPeriod  # by warehouse and part
    routings: dict[Pair, dict[int, dict[str, float]]]  # plant and part -> step, in order -> machine -> time
    materials: dict[Pair, float]  # by plant and part
    lanes: dict[Pair, float]  # the cost of a unit, by origin and destination
    lead_times: dict[Pair, int]  # of the lanes that have one
    initial_stock: dict[Pair, int]  # by warehouse and part, where there is any
    lost_costs: dict[tuple[str, str, int], float]  # by market, part and period, where losing is allowed

    @property
    def horizon(self) -> range:
        return range(1, self.periods + 1)

    @property
    def delivers_itself(self) -> bool:
        """A single plant without lanes. Its plans need no shipments."""
        return len(self.plants) == 1 and not self.tables["lanes"]

    def first_rows(self, table: str, *columns: str) -> dict[tuple, int]:
        first: dict[tuple, int] = {}
        for index, row in enumerate(self.tables[table]):
            first.setdefault(tuple(row[column] for column in columns), index)
        return first

    def stuck_steps(self) -> list[tuple[str, str, int]]:
        """The plant, part and number of each step whose machines are never available."""
        present = {(row["plant"], row["machine"]) for row in self.tables["machines"] if row["available"]}
        return [
            (plant, part, step)
            for (plant, part), steps in self.routings.items()
            for step, times in steps.items()
            if not any((plant, machine) in present for machine in times)
        ]


def indexed(tables: Tables) -> Cells:
    model = Cells(
        tables=tables,
        periods=max((row["period"] for row in tables["demand"]), default=0),
        plants=dict.fromkeys(row["plant"] for row in tables["cells"] + tables["parts"]),
        markets=dict.fromkeys(row["market"] for row in tables["demand"]),
        warehouses={row["warehouse"]: row for row in tables["warehouses"]},
        cells={(row["plant"], row["cell"]): row for row in tables["cells"]},
        machines=ByPeriod(tables["machines"], "plant", "machine"),
        parts=ByPeriod(tables["parts"], "plant", "part"),
        storage=ByPeriod(tables["storage"], "warehouse", "part"),
        routings=_routings(tables),
        materials=_materials(tables),
        lanes={(row["origin"], row["destination"]): row["distance"] * row["rate"] for row in tables["lanes"]},
        lead_times={
            (row["origin"], row["destination"]): row["lead_time"]
            for row in tables["lanes"]
            if row["lead_time"]
        },
        initial_stock={
            (row["warehouse"], row["part"]): row["quantity"]
            for row in tables["initial_stock"]
            if row["quantity"]
        },
        lost_costs={
            (row["market"], row["part"], row["period"]): row["lost_cost"]
            for row in tables["demand"]
            if row["lost_cost"] is not None
        },
    )
    if model.delivers_itself:
        model.lanes.update(dict.fromkeys(product(model.plants, model.markets), 0))
    return model


def _routings(tables: Tables) -> dict[Pair, dict[int, dict[str, float]]]:
    routings: dict[Pair, dict[int, dict[str, float]]] = defaultdict(dict)
    for row in tables["routings"]:
        routings[row["plant"], row["part"]].setdefault(row["step"], {})[row["machine"]] = row["time"]
    return {made: dict(sorted(steps.items())) for made, steps in routings.items()}


def _materials(tables: Tables) -> dict[Pair, float]:
    costs: dict[Pair, float] = defaultdict(float)
    for row in tables["materials"]:
        costs[row["plant"], row["part"]] += row["cost"]
    return dict(costs)
