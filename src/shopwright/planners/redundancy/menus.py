"""Each subsystem's menu: the mixes of components that no other mix of it beats."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Floats, Ints
from shopwright.planners.redundancy.dominance import sample, unbeaten
from shopwright.planners.redundancy.problem import ACTIVE, STANDBY, Redundancy, Subsystem
from shopwright.planners.redundancy.totals import (
    RISK,
    Units,
    no_components,
    risk_of,
    standby_risks,
    with_one_more,
)
from shopwright.tables.schema import Row

_PRUNE_FROM = 3_000  # mixes; fewer are quicker to carry along than to compare
_MOST_NUMBERS = 30_000_000  # held at once for one subsystem


@dataclass(frozen=True)
class Menu:
    subsystem: Subsystem
    counts: NDArray[np.int16]  # a row a mix, a column a type
    standby: NDArray[np.bool_]
    totals: Floats
    complete: bool  # False if it holds only a sample, which proves nothing

    def __len__(self) -> int:
        return len(self.counts)

    def only(self, mixes: Ints) -> "Menu":
        return replace(
            self, counts=self.counts[mixes], standby=self.standby[mixes], totals=self.totals[:, mixes]
        )

    def joined(self, other: "Menu") -> "Menu":
        counts, standby = np.vstack([self.counts, other.counts]), np.append(self.standby, other.standby)
        return replace(self, counts=counts, standby=standby, totals=np.hstack([self.totals, other.totals]))

    def rows(self, mix: int) -> list[Row]:
        return design_rows(self.subsystem, self.counts[mix].tolist(), self.standby[mix])

    def find(self, design: list[Row]) -> int | None:
        """The mix that a design gives this subsystem, if it is on the menu."""
        counts, fits = dict.fromkeys(self.subsystem.components, 0), np.ones(len(self), bool)
        for row in design:
            if row["subsystem"] == self.subsystem.name and row["component"] in counts:
                counts[row["component"]] += row["count"]
                if row["count"] and row.get("spares"):
                    fits &= self.standby == (row["spares"] == STANDBY)
        found = np.flatnonzero(fits & (self.counts == list(counts.values())).all(axis=1))
        return int(found[self.totals[RISK, found].argmin()]) if len(found) else None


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


def design_rows(subsystem: Subsystem, counts: list[int], standby: bool = False) -> list[Row]:
    way = {"spares": STANDBY if standby else ACTIVE} if subsystem.names_spares else {}
    return [
        {"subsystem": subsystem.name, "component": name, "count": count} | way
        for name, count in zip(subsystem.components, counts, strict=True)
        if count
    ]


def count_ranges(subsystem: Subsystem) -> list[range]:
    """The counts that each type may have."""
    return [
        range(
            each.min_count,
            1 + (subsystem.most if each.max_count is None else min(each.max_count, subsystem.most)),
        )
        for each in subsystem.components.values()
    ]


def build_menus(
    model: Redundancy, running: Callable[[], bool] = lambda: True, keep_beaten: bool = False
) -> list[Menu] | None:
    """None if time ran out."""
    units, menus = Units.of(model), []
    limits = units.limits(model)
    for subsystem in model.subsystems:
        menu = _standby_menu(subsystem, units, keep_beaten)
        if ACTIVE in subsystem.spares and all(count_ranges(subsystem)):
            active = _active_menu(subsystem, model.mixing, units, limits, running, keep_beaten)
            if active is None:
                return None
            menu = active.joined(menu)
        menu = menu.only(np.flatnonzero((menu.totals <= limits[:, None]).all(axis=0)))
        menus.append(menu if keep_beaten else menu.only(unbeaten(menu.totals)))
    return menus


def _standby_menu(subsystem: Subsystem, units: Units, keep_beaten: bool) -> Menu:
    """Each count of each type that can stand by alone."""
    allowed, counts, totals = count_ranges(subsystem), [], []
    for place, each in enumerate(subsystem.components.values() if STANDBY in subsystem.spares else ()):
        if each.failures is None or sum(other.start for other in allowed) > each.min_count:
            continue
        risks, use = standby_risks(subsystem, each.failures), units.of_one(each)
        # Without a spare the two ways are one, and it is called active.
        same = ACTIVE in subsystem.spares and each.reliability >= math.exp(-each.failures) and not keep_beaten
        for count in range(
            max(allowed[place].start, subsystem.fewest, subsystem.required + same), allowed[place].stop
        ):
            counts.append(count * (np.arange(len(allowed)) == place))
            totals.append([*(count * use), risks[count - subsystem.required]])
    table = np.array(counts, np.int16).reshape(-1, len(allowed))
    return Menu(subsystem, table, np.ones(len(table), bool), np.reshape(totals, (-1, 3)).T, complete=True)


def _active_menu(
    subsystem: Subsystem,
    mixing: bool,
    units: Units,
    limits: Floats,
    running: Callable[[], bool],
    keep_beaten: bool,
) -> Menu | None:
    """Adds one type at a time. Every mix that is dropped is beaten, however the two are completed."""
    allowed = count_ranges(subsystem)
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
    mixes = mixes.only(mixes.size >= subsystem.fewest)
    return Menu(subsystem, mixes.counts, np.zeros(len(mixes.size), bool), mixes.totals(), complete)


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
