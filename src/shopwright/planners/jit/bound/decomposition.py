"""A bound from groups of jobs, each solved as if it had the machine to itself.

The groups' least costs add up to a bound, and it loses little if they are cut where the machine has a
lull. Neighbours whose plans collide are joined and solved again. Together their plans outline a good one.
"""

import math

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.planners.jit.archive import Archive
from shopwright.planners.jit.bound.beam import just_below
from shopwright.planners.jit.bound.capped import CappedProblem
from shopwright.planners.jit.machine import Machine
from shopwright.planners.jit.outline import from_outline

_FEWEST = 10  # jobs in a first group
_REACH = 20  # jobs among which the deepest lull is taken
_LULL = 4  # the most that the two sides of a cut may push into each other
_MOST_JOINED = 150
_LONGEST = 40  # mean duration, in steps: beyond it no group is solved exactly


class _Part:
    def __init__(self, archive: Archive, members: Ints, bound: float = 0.0) -> None:
        self.members, self.bound, self.solved = np.sort(members), bound, False
        self.pieces: Ints | None = None
        self._archive, self._cost, self._origin = archive, math.inf, 0
        self._capped: CappedProblem | None = None

    def advance(self, effort: int) -> None:
        machine, best = self._archive.machine, self._archive.best
        if best is not None and best.costs[self.members].sum() < self._cost:
            self._cost = float(best.costs[self.members].sum())
            self.pieces = best.pieces[np.isin(best.pieces[:, 0], self.members)]
        if self.bound <= (cutoff := just_below(machine, self._cost)):
            if self._capped is None:
                self._origin = _origin(machine, self.members, self._cost)
                self._capped = CappedProblem(machine.part(self.members, self._origin), self._archive.search)
            capped = self._capped
            *_, bound = capped.solve(capped.machine.caps._replace(cost=cutoff), effort, share=0.1)
            if capped.pieces is not None:
                jobs, times = capped.pieces[:, 0], capped.pieces[:, 1:]
                self._cost = capped.cost
                self.pieces = np.column_stack([self.members[jobs], times + self._origin])
            self.bound = max(self.bound, min(bound, self._cost))
        if self.bound >= self._cost or self.bound > just_below(machine, self._cost):
            self.solved, self._capped = True, None

    def outline(self) -> Ints:
        """Its plan, with only the last piece of each floating job."""
        if self.pieces is None:
            return np.zeros((0, 3), np.int64)
        jobs = self.pieces[:, 0]
        is_last = np.zeros(len(jobs), bool)
        is_last[len(jobs) - 1 - np.unique(jobs[::-1], return_index=True)[1]] = True
        return self.pieces[is_last | ~self._archive.machine.may_float[jobs]]


class Decomposition:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._parts = [_Part(archive, members) for members in _groups(archive.machine)]

    @property
    def bound(self) -> float:
        return sum(part.bound for part in self._parts)

    def advance(self, effort: int) -> None:
        archive, search = self._archive, self._archive.search
        if all(part.solved for part in self._parts) and not self._join_colliding():
            return
        for part in self._parts:
            if not search.running:
                return
            if not part.solved:
                part.advance(effort)
                search.bound(self.bound)
        if all(part.pieces is not None for part in self._parts):
            archive.sketch = from_outline(
                archive.machine, np.concatenate([part.outline() for part in self._parts])
            )
            archive.add(archive.sketch)
        self._join_colliding()

    def _join_colliding(self) -> bool:
        parts, joined = self._parts[:1], False
        for part in self._parts[1:]:
            before = parts[-1]
            members = np.r_[before.members, part.members]
            if before.solved and part.solved and len(members) <= _MOST_JOINED and _collide(before, part):
                parts[-1], joined = _Part(self._archive, members, before.bound + part.bound), True
            else:
                parts.append(part)
        self._parts = parts
        return joined


def _origin(machine: Machine, members: Ints, cost: float) -> int:
    """A time before which a plan of these jobs that costs no more than `cost` has no work."""
    jobs = machine.jobs[members]
    waits = machine.splits & ~machine.may_float[members]
    rates = np.where(waits, np.minimum(jobs["earliness"], jobs["wip"]), jobs["earliness"])
    if not (rates > 0).all():
        return 0
    soonest = np.maximum(jobs["due"] - jobs["duration"] - cost / rates - 1, jobs["release"])
    return int(max(0, np.minimum(soonest, jobs["kept_start"]).min()))


def _collide(one: _Part, other: _Part) -> bool:
    pieces = np.concatenate([one.outline(), other.outline()])
    pieces = pieces[np.argsort(pieces[:, 1])]
    return bool((pieces[1:, 1] < pieces[:-1, 2]).any())


def _groups(machine: Machine) -> list[Ints]:
    """The jobs in order of due time, cut at lulls. None where that would only repeat the whole problem."""
    count = len(machine.jobs)
    if (
        machine.sooner_is_better
        or machine.caps.off_time < count
        or machine.jobs["duration"].mean() > _LONGEST
    ):
        return []
    floating, order = machine.may_float, np.argsort(machine.jobs["due"], kind="stable")
    due, lengths = (
        machine.open_before(machine.jobs["due"][order]),
        np.where(floating, 1, machine.jobs["work"])[order],
    )
    # If no job ended early, where would each end; and if none ended late, where would each start?
    done = np.cumsum(lengths)
    ends = done + np.maximum.accumulate(due - done)
    starts = done - lengths + np.minimum.accumulate((due - done)[::-1])[::-1]
    cuts = _cuts(np.r_[np.inf, ends[:-1] - starts[1:]] / max(1.0, lengths.mean()))
    return np.split(order, cuts) if cuts or (floating.any() and _FEWEST < count <= _MOST_JOINED) else []


def _cuts(pushing: Floats) -> list[int]:
    """A cut before each job would have its two sides push this far into each other, in mean durations."""
    cuts, first, last = [], _FEWEST, len(pushing) - _FEWEST
    while first <= last:
        cut = first + int(np.argmin(pushing[first : min(first + _REACH, last + 1)]))
        if pushing[cut] <= _LULL:
            cuts.append(cut)
        first = cut + _FEWEST if pushing[cut] <= _LULL else first + _REACH
    return cuts
