"""What one run of a mode gives and takes, once the good shares are drawn."""

from typing import Any, NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.planners.disassembly.model import Centre, Disassembly, Mode, good_units
from shopwright.risk.draws import Draws


class Drawn(NamedTuple):
    """Each figure is a number, or a column with one for each simulated run."""

    usable: dict[str, Any]
    cost: Any
    time: dict[Centre, Any]


class Yields:
    def __init__(self, model: Disassembly, draws: Draws) -> None:
        self._tables = model.tables
        self._table, owner, item = (
            ("structure", "parent", "child") if model.tables["structure"] else ("yields", "mode", "item")
        )
        self.are_uncertain = draws.uncertainty.touches(self._table, "good_share")
        self._rows: dict[str, dict[str, int]] = {}  # of each item, by parent or given mode
        for index, row in enumerate(model.tables[self._table] if self.are_uncertain else ()):
            self._rows.setdefault(row[owner], {})[row[item]] = index
        self._factors = draws.factors(self._table, "good_share", None if self.are_uncertain else [])

    def of(self, mode: Mode) -> Drawn:
        time = {centre: work.time for centre, work in mode.work.items()}
        if not self.are_uncertain:
            return Drawn(mode.usable, mode.figures.cost, time)
        if self._table == "yields":
            return self._series(mode)
        rows = self._rows[self._tables["structure"][mode.steps[0].row]["parent"]]
        usable = {item: self._good(rows[item]) if item in rows else 1.0 for item in mode.yields}
        return Drawn(usable, mode.figures.cost, time)

    def _series(self, mode: Mode) -> Drawn:
        """Complete disassembly joins given modes, and each works on what those before it left usable."""
        usable: dict[str, Any] = {mode.input: 1.0}
        cost: Any = 0.0
        time: dict[Centre, Any] = dict.fromkeys(mode.work, 0.0)
        for step in mode.steps:
            given = self._tables["modes"][step.row]
            times = usable.pop(given["input"], 0.0)
            cost = cost + times * step.figures.cost
            time[step.centre] = time[step.centre] + times * step.figures.time
            for item, row in self._rows.get(given["mode"], {}).items():
                if self._tables["yields"][row]["quantity"]:
                    usable[item] = usable.get(item, 0.0) + times * self._good(row)
        return Drawn(usable, cost, time)

    def _good(self, index: int) -> Floats:
        row = self._tables[self._table][index]
        return np.minimum(float(good_units(row)) * self._factors[:, index, None], row["quantity"])
