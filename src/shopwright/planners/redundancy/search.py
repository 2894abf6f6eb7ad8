"""Dynamic programming along the series.

After each subsystem, the designs kept are the unbeaten ones of the subsystems so far: a beaten start
cannot lead to an unbeaten whole. Each remembers only the design it grew from and the mix it added.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.planners.redundancy.dominance import unbeaten
from shopwright.planners.redundancy.menus import Menu
from shopwright.tables.schema import Plan, Row

# (subsystems settled, totals of the unbeaten designs) -> those worth going on with
Narrow = Callable[[int, Floats], Ints]

_BATCH = 250_000  # pairs of a design and a mix


@dataclass(frozen=True)
class Designs:
    menus: list[Menu]
    totals: Floats
    origins: list[Ints]  # for each subsystem: earlier design * len(menu) + mix

    def __len__(self) -> int:
        return self.totals.shape[1]

    def plans(self, chosen: Ints) -> list[Plan]:
        """Plans with the same mix share its rows, which keeps a large front small."""
        designs: list[list[Row]] = [[] for _ in chosen]
        for menu, mixes in zip(self.menus, self._mixes(chosen), strict=True):
            rows = {mix: menu.rows(mix) for mix in set(mixes)}
            for design, mix in zip(designs, mixes, strict=True):
                design += rows[mix]
        return [{"design": design} for design in designs]

    def _mixes(self, chosen: Ints) -> list[list[int]]:
        backwards = []
        for menu, origins in zip(self.menus[::-1], self.origins[::-1], strict=True):
            chosen, mixes = np.divmod(origins[chosen], len(menu))
            backwards.append(mixes.tolist())
        return backwards[::-1]


def combine(menus: list[Menu], limits: Floats, narrow: Narrow, running: Callable[[], bool]) -> Designs | None:
    """The unbeaten designs within the limits, as far as `narrow` lets them through. None if time ran out."""
    still_needed = sums_from([menu.totals.min(axis=1) for menu in menus], 3)
    totals, origins = np.zeros((3, 1)), []
    for settled, menu in enumerate(menus, 1):
        room = limits - still_needed[settled]
        batches, held, step = [], 0, max(1, _BATCH // len(menu))
        for first in range(0, totals.shape[1], step):
            if not running():
                return None
            batches.append(_extended(totals[:, first : first + step], menu, room, first))
            held += len(batches[-1][1])
            if held > 4 * _BATCH + 2 * len(batches[0][1]):
                batches = [_merged(batches, narrow, settled)]
                held = len(batches[0][1])
        totals, origin = _merged(batches, narrow, settled)
        origins.append(origin)
        if len(origin) == 0:
            break
    return Designs(menus, totals, origins)


def sums_from(rows: list[Floats], width: int) -> Floats:
    """Row k is the sum of rows k and later; one more row holds zeros."""
    return np.cumsum([np.zeros(width), *rows[::-1]], axis=0)[::-1]


def _extended(totals: Floats, menu: Menu, room: Floats, first: int) -> tuple[Floats, Ints]:
    pairs = (totals[:, :, None] + menu.totals[:, None, :]).reshape(3, -1)
    if np.isfinite(room).any():
        fitting = np.flatnonzero((pairs <= room[:, None]).all(axis=0))
        kept = fitting[unbeaten(pairs.take(fitting, axis=1))]
    else:
        kept = unbeaten(pairs)
    return pairs.take(kept, axis=1), kept + first * len(menu)


def _merged(batches: list[tuple[Floats, Ints]], narrow: Narrow, settled: int) -> tuple[Floats, Ints]:
    totals, origins = (np.concatenate(part, axis=-1) for part in zip(*batches, strict=True))
    kept = unbeaten(totals) if len(batches) > 1 else np.arange(len(origins))
    kept = kept[narrow(settled, totals.take(kept, axis=1))]
    return totals.take(kept, axis=1), origins[kept]
