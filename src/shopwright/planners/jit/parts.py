"""A bound from groups of jobs, each solved as if it had the machine to itself.

The groups' least costs add up to a bound, and it loses little if they are cut where the machine has a
lull. Neighbours whose plans collide are joined and solved again. Together their plans outline a good one.
"""

import math

import numpy as np

from shopwright.planners.jit.archive import Archive
from shopwright.planners.jit.beam import just_below
from shopwright.planners.jit.greedy import from_outline
from shopwright.planners.jit.machine import Machine, Whole
from shopwright.planners.jit.question import Question

_FEWEST, _MOST = 10, 30  # jobs in a first group, if there is a lull between
_LULL = 4  # the most that the two sides of a cut may push into each other, in mean durations
_MOST_JOINED = 150
_MOST_STEPS = 50_000


class _Part:
    def __init__(self, archive: Archive, members: Whole, floor: float = 0.0) -> None:
        self.members, self.floor = np.sort(members), floor
        self.pieces: Whole | None = None
        self._archive, self._machine = archive, archive.machine.part(self.members)
        self._question: Question | None = Question(self._machine, archive.search)
        self._cost = math.inf

    @property
    def solved(self) -> bool:
        return self._question is None

    def advance(self, effort: int) -> None:
        if self._question is None:
            return
        best, question = self._archive.best, self._question
        if best is not None and best.costs[self.members].sum() < self._cost:
            self._cost = float(best.costs[self.members].sum())
            self.pieces = best.pieces[np.isin(best.pieces[:, 0], self.members)]
        cutoff = math.inf if self.pieces is None else just_below(self._machine, self._cost)
        if self.floor <= cutoff:
            *_, floor = question.ask(self._machine.caps._replace(cost=cutoff), effort, share=0.1)
            if question.pieces is not None:
                self._cost, self.pieces = question.cost, question.pieces
                self.pieces[:, 0] = self.members[self.pieces[:, 0]]
            self.floor = max(self.floor, min(floor, self._cost))
        if self.floor >= self._cost or self.floor > just_below(self._machine, self._cost):
            self._question = None

    def outline(self) -> Whole:
        """Its plan, with only the last piece of each floating job."""
        if self.pieces is None:
            return np.zeros((0, 3), np.int64)
        jobs = self.pieces[:, 0]
        is_last = np.zeros(len(jobs), bool)
        is_last[len(jobs) - 1 - np.unique(jobs[::-1], return_index=True)[1]] = True
        return self.pieces[is_last | ~np.isin(jobs, self.members[self._machine.floating])]


class Parts:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._parts = [_Part(archive, members) for members in _groups(archive.machine)]

    @property
    def floor(self) -> float:
        return sum(part.floor for part in self._parts)

    def advance(self, effort: int) -> None:
        archive, search = self._archive, self._archive.search
        if all(part.solved for part in self._parts) and not self._join_colliding():
            return
        for part in self._parts:
            if not search.running:
                return
            part.advance(effort)
            search.bound(self.floor)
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
                parts[-1], joined = _Part(self._archive, members, before.floor + part.floor), True
            else:
                parts.append(part)
        self._parts = parts
        return joined


def _collide(one: _Part, other: _Part) -> bool:
    pieces = np.concatenate([one.outline(), other.outline()])
    pieces = pieces[np.argsort(pieces[:, 1])]
    return bool((pieces[1:, 1] < pieces[:-1, 2]).any())


def _groups(machine: Machine) -> list[Whole]:
    """The jobs in order of due time, cut at lulls. None where that would only repeat the whole problem."""
    count = len(machine.jobs)
    if machine.sooner_is_better or machine.caps.off_time < count or machine.caps.makespan > _MOST_STEPS:
        return []
    floating, order = machine.part(np.arange(count)).floating, np.argsort(machine.jobs["due"], kind="stable")
    due, lengths = (
        machine.open_before(machine.jobs["due"][order]),
        np.where(floating, 1, machine.jobs["work"])[order],
    )
    # If no job ended early, where would each end; and if none ended late, where would each start?
    done = np.cumsum(lengths)
    ends = done + np.maximum.accumulate(due - done)
    starts = done - lengths + np.minimum.accumulate((due - done)[::-1])[::-1]
    pushing = np.r_[np.inf, ends[:-1] - starts[1:]]
    cuts, first = [], _FEWEST
    while first <= count - _FEWEST:
        cut = first + int(np.argmin(pushing[first : min(first + _MOST - _FEWEST, count - _FEWEST + 1)]))
        if pushing[cut] <= _LULL * lengths.mean():
            cuts.append(cut)
        first = cut + _FEWEST if cut in cuts[-1:] else first + _MOST - _FEWEST
    return np.split(order, cuts) if cuts or (floating.any() and count > _FEWEST) else []
