"""Each job's steps, from `operations`, from `routings`, or else from its own duration."""

from collections import defaultdict
from typing import NamedTuple

from shopwright.planners.jit.shop.machines import Park
from shopwright.tables.faults import Fault
from shopwright.tables.parsed import Tables
from shopwright.tables.references import Names
from shopwright.tables.schema import Row
from shopwright.tables.wording import quoted

ONLY_STEP = 1  # of a job without operations
_PLAIN: Row = {"wait": 0, "can_pause": True, "crew": None, "people": None, "due": None}


class Way(NamedTuple):
    """A row that says how a step can be done."""

    table: str
    index: int  # type: ignore[assignment]
    row: Row
    machine: str | None  # or group


Steps = dict[float, list[Way]]  # in rising order


class Routes:
    """Adds to `faults` the jobs that have no work, and the machines that do not exist."""

    def __init__(self, tables: Tables, park: Park, faults: list[Fault]) -> None:
        self._tables, self._park, self._faults = tables, park, faults
        self.of_job, self.of_product = self._ways("operations", "job"), self._ways("routings", "product")

    def steps(self, job: int) -> Steps:
        row = self._tables["jobs"][job]
        if steps := self.of_job.get(row["job"]) or self.of_product.get(row["product"]):
            return steps
        if row["duration"] is not None:
            return {ONLY_STEP: [Way("jobs", job, _PLAIN | {"duration": row["duration"]}, None)]}
        if row["product"] is not None and self.of_product:
            hint = Names(self.of_product).suggestion(row["product"]) if len(self._faults) < 50 else ""
            message, column = f"{quoted(row['product'])} is not in routings. {hint}", "product"
        else:
            others = ", unless the job has operations or a product with a routing"
            message, column = (
                f"This is blank but needs a value{others}. The machine time it needs.",
                "duration",
            )
        self._faults.append(self._tables.fault(message, "jobs", job, column))
        return {}

    def _ways(self, table: str, owner: str) -> dict[str, Steps]:
        found: dict[str, Steps] = defaultdict(dict)
        for index, row in enumerate(self._tables[table]):
            way = Way(table, index, row, self._park.spelt(table, index))
            found[row[owner]].setdefault(row["step"], []).append(way)
        return {name: dict(sorted(steps.items())) for name, steps in found.items()}
