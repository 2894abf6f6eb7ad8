"""Names the station or material that keeps some units from being made."""

from functools import cache

import numpy as np

from shopwright.planners.promise.ledger import Ledger
from shopwright.planners.promise.plant import Plant
from shopwright.planners.promise.schema import STOCK
from shopwright.tables.wording import show_number

Units = tuple[tuple[int, int], ...]  # models, each with its units


class Shortages:
    def __init__(self, plant: Plant, ledger: Ledger) -> None:
        self._plant, self._ledger = plant, ledger
        self._spare, self._closing = plant.capacity - ledger.load, ledger.closing
        # Stations, then materials, by source and model.
        self._needs = [np.hstack([plant.time[:, source], plant.usage]) for source in range(STOCK)]
        self.of, self._left = cache(self._find), cache(self._find_left)

    def _find(self, units: Units, source: int, period: int, who: str, made_now: int | None = None) -> str:
        """What has the least share of what is needed, if anything is short.

        Units that are brought forward from the period `made_now` hand their material back from then on.
        """
        plant, (rooms, left) = self._plant, self._left(source, period, made_now)
        needs = np.sum([count * self._needs[source][model] for model, count in units], axis=0).tolist()
        short = [(left[at] / need, at) for at, need in enumerate(needs) if need and need > rooms[at]]
        if not short:
            return ""
        _, at = min(short)
        amount = show_number(left[at]) if left[at] else ""
        if at < len(plant.stations):
            time = "time" if source else "regular time"
            where = f"station {plant.stations[at]} has {f'{amount} of' if amount else 'no'} {time} left"
        else:
            where = f"material {plant.materials[at - len(plant.stations)]} has {amount or 'none'} to spare"
        return f"{where} in period {period + 1} and {who} needs {show_number(needs[at])}"

    def _find_left(self, source: int, period: int, made_now: int | None) -> tuple[list[float], list[float]]:
        """With the tolerance, and as people would count it."""
        ledger, span = self._ledger, slice(period, made_now)
        rooms = np.append(ledger.time_room[period, source], ledger.material_room[span].min(axis=0))
        left = np.append(self._spare[period, source], self._closing[span].min(axis=0))
        return rooms.tolist(), left.round(8).clip(0).tolist()
