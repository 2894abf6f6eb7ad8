"""Each subsystem's menu: the mixes of components that no other mix of it beats."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.locks import Locks
from shopwright.planners.redundancy.dominance import sample, unbeaten
from shopwright.planners.redundancy.problem import Component, Redundancy, Subsystem
from shopwright.planners.redundancy.totals import RISK, Units, no_components, risk_of, with_one_more
from shopwright.tables.schema import Row

_PRUNE_FROM = 3_000  # mixes; fewer are quicker to carry along than to compare
_MOST_NUMBERS = 30_000_000  # held at once for one subsystem


@dataclass(frozen=True)
class Menu:
    subsystem: Subsystem
    counts: NDArray[np.int16]  # a row a mix, a column a type
    totals: Floats
    complete: bool  # False if it holds only a sample, which proves nothing

    def __len__(self) -> int:
        return len(self.counts)

    def only(self, mixes: Ints) -> "Menu":
        return replace(self, counts=self.counts[mixes], totals=self.totals[:, mixes])

    def rows(self, mix: int) -> list[Row]:
        return design_rows(self.subsystem, self.counts[mix].tolist())

    def find(self, design: list[Row]) -> int | None:
        """The mix that a design gives this subsystem, if it is on the menu."""
        counts = dict.fromkeys(self.subsystem.components, 0)
        for row in design:
            if row["subsystem"] == self.subsystem.name and row["component"] in counts:
                counts[row["component"]] += row["count"]
        return next(iter(np.flatnonzero((self.counts == list(counts.values())).all(axis=1))), None)


class _Mixes(NamedTuple):
    """Mixes of the types seen so far, one a row."""

    counts: NDArray[np.int16]
    size: Ints
    use: Floats  # cost and weight
    chances: Floats

    def only(self, rows: NDArray) -> "_Mixes":
        return _Mixes(self.counts[rows], self.size[rows], self.use[rows], self.chances[rows])

    def totals(self) -> Floats:
        return np.vstack([self.use.T, risk_of(self.chances)])


def design_rows(subsystem: Subsystem, counts: list[int]) -> list[Row]:
    return [
        {"subsystem": subsystem.name, "component": name, "count": count}
        for name, count in zip(subsystem.components, counts, strict=True)
        if count
    ]


def count_ranges(model: Redundancy, locks: Locks) -> list[list[range]] | None:
    """For each subsystem, the counts that each type may have. None if some type may have none."""
    ranges = {
        (subsystem.name, each.name): range(each.min_count, most_of(each, subsystem) + 1)
        for subsystem in model.subsystems
        for each in subsystem.components.values()
    }
    for row in locks["design"]:
        key, count = (row["subsystem"], row["component"]), row["count"]
        if count not in ranges.get(key, range(1)):
            return None
        ranges[key] = range(count, count + 1)
    if not all(ranges.values()):
        return None
    return [[ranges[subsystem.name, name] for name in subsystem.components] for subsystem in model.subsystems]


def most_of(component: Component, subsystem: Subsystem) -> int:
    return subsystem.most if component.max_count is None else min(component.max_count, subsystem.most)


def build_menus(
    model: Redundancy,
    ranges: list[list[range]],
    running: Callable[[], bool] = lambda: True,
    keep_beaten: bool = False,
) -> list[Menu] | None:
    """None if time ran out."""
    units, menus = Units.of(model), []
    limits = units.limits(model)
    for subsystem, allowed in zip(model.subsystems, ranges, strict=True):
        menu = _menu(subsystem, allowed, model.mixing, units, limits, running, keep_beaten)
        if menu is None:
            return None
        menus.append(menu if keep_beaten else menu.only(unbeaten(menu.totals)))
    return menus


def _menu(
    subsystem: Subsystem,
    allowed: list[range],
    mixing: bool,
    units: Units,
    limits: Floats,
    running: Callable[[], bool],
    keep_beaten: bool,
) -> Menu | None:
    """Adds one type at a time. Every mix that is dropped is beaten, however the two are completed."""
    types, complete = len(allowed), True
    nothing = no_components(1, subsystem.required)
    mixes = _Mixes(np.zeros((1, types), np.int16), np.zeros(1, np.intp), np.zeros((1, 2)), nothing)
    for place, (component, counts) in enumerate(zip(subsystem.components.values(), allowed, strict=True)):
        if not running():
            return None
        most = _MOST_NUMBERS // (len(counts) * (subsystem.required + 8 + types // 4))
        if len(mixes.size) > min(most, _PRUNE_FROM) and not keep_beaten:
            mixes = _size_by_size(mixes, _unbeaten_mixes)
        if len(mixes.size) > most:
            mixes, complete = _sampled(mixes, most), False
        room = subsystem.most - sum(later.start for later in allowed[place + 1 :])
        use, grown = units.of_one(component), []
        for count in range(counts.stop):
            mixes = mixes.only((mixes.size <= room) & (mixes.use <= limits[:RISK]).all(axis=1))
            mixes.counts[:, place] = count
            if count in counts:
                grown.append(mixes)
            if not mixing:
                mixes = mixes.only(mixes.size == count)
            mixes = _Mixes(
                mixes.counts, mixes.size + 1, mixes.use + use, with_one_more(mixes.chances, component)
            )
        mixes = _Mixes(*map(np.concatenate, zip(*grown, strict=True)))
    totals = mixes.totals()
    menu = Menu(subsystem, mixes.counts, totals, complete)
    return menu.only(np.flatnonzero((mixes.size >= subsystem.fewest) & (totals[RISK] <= limits[RISK])))


def _size_by_size(mixes: _Mixes, choose: Callable[[_Mixes], Ints]) -> _Mixes:
    """Only mixes of one size are rivals: they leave the same room for the types to come."""
    order = np.argsort(mixes.size, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(mixes.size[order])) + 1)
    return mixes.only(np.concatenate([group[choose(mixes.only(group))] for group in groups]))


def _unbeaten_mixes(mixes: _Mixes) -> Ints:
    if mixes.chances.shape[1] == 2:
        return unbeaten(mixes.totals())
    import moocore

    # Where several must work, a better mix is less likely to fall short by any number.
    at_most = np.cumsum(mixes.chances[:, :-1], axis=1)
    if at_most.shape[1] > 20 or len(at_most) > 50_000:  # comparing would take longer than it saves
        return np.arange(len(at_most))
    return np.flatnonzero(moocore.is_nondominated(np.hstack([mixes.use, at_most])))


def _sampled(mixes: _Mixes, most: int) -> _Mixes:
    each = max(4, most // len(np.unique(mixes.size)))
    return _size_by_size(mixes, lambda group: sample(group.totals(), each))
