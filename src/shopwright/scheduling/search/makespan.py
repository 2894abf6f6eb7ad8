"""The makespan of a plain job shop: tabu search within a population, whose members are blended in pairs.

A blend of two schedules' times keeps every order that they share, as path relinking does. Members must lie
apart, by a distance that falls to nothing as time runs out (Constantino and Segura).
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import random_state
from shopwright.scheduling.archive import Archive
from shopwright.scheduling.calendar import NEVER
from shopwright.scheduling.instance import Instance
from shopwright.scheduling.schedule import Schedule, Slot, priced
from shopwright.scheduling.search.tabu import MODE, NODE, STATE, TABU_SIZE, tabu_search

_TENURE, _TENURE_SPREAD = 5, 7
_PATIENCE = 8000  # iterations without a record, before a descent ends
_FOUNDING, _MOST_MEMBERS = 0.1, 32  # the share of its life in which a population grows, and its limit
_APART = 0.3  # of the first members' distance


class Member(NamedTuple):
    makespan: int
    ends: Ints
    modes: Ints
    prev: Ints  # on each operation's machine


def is_job_shop(instance: Instance) -> bool:
    """Whether jobs are chains, and nothing but their order, releases and the machines limits the makespan."""
    chains = all(
        len(each.after) <= 1
        and len(later) <= 1
        and each.deadline == NEVER
        and len({one.wait for one in each.options}) == 1
        for each, later in zip(instance.operations, instance.successors, strict=True)
    )
    uncapped = instance.caps.cost == np.inf and instance.caps.off_time == NEVER
    return chains and uncapped and instance.is_plain and not instance.has_changeovers


class MakespanSearch:
    def __init__(self, archive: Archive) -> None:
        self.archive, self.search, operations = archive, archive.search, archive.instance.operations
        count = self.count = len(operations)
        self.ways = [
            (index, at, machine, option.duration)
            for index, each in enumerate(operations)
            for at, option in enumerate(each.options)
            for machine in option.machines
        ]
        owners, _, machines, durations = np.array(self.ways).T
        self.modes = np.zeros(len(owners), MODE)
        self.modes["machine"], self.modes["duration"] = machines, durations
        self.nodes = np.zeros(count + 1, NODE)
        own = self.nodes[:count]
        own["modes"], own["modes_end"] = (
            np.searchsorted(owners, np.arange(count), side) for side in ("left", "right")
        )
        own["before"] = [each.after[0] if each.after else count for each in operations]
        own["after"] = [later[0] if later else count for later in archive.instance.successors]
        own["lag"] = [operations[each.after[0]].options[0].wait if each.after else 0 for each in operations]
        own["release"] = [each.release for each in operations]
        self.finals = np.flatnonzero(own["after"] == count)
        self.chains = np.arange(count)
        for index, each in enumerate(operations):
            self.chains[index] = self.chains[each.after[0]] if each.after else index
        self.tabu, self.states = np.zeros(TABU_SIZE, np.int64), np.zeros(1, STATE)
        self.states["tenure"], self.states["spread"] = _TENURE, _TENURE_SPREAD
        self.random, self.rng = random_state(self.search.seed), np.random.default_rng(self.search.seed)

    def improve(self, iterations: float, seconds: float) -> None:
        """One population's life, of this many iterations, or of `seconds` if they end first."""
        search, state, start = self.search, self.states[0], self.archive.start
        began, first, members, apart = search.elapsed, state["iteration"], list[Member](), 0.0
        while self._is_open():
            progress = max(
                (state["iteration"] - first) / iterations, (search.elapsed - began) / max(seconds, 1e-9)
            )
            if progress >= 1:
                return
            if len(members) < 2 or (len(members) < _MOST_MEMBERS and progress < _FOUNDING):
                members.append(self._descend(*(self._scrambled(start) if members else self._of(start))))
                apart = _APART * np.mean([_distance(members[-1], other) for other in members[:-1]] or [0])
                continue
            one, other = (members[at] for at in self.rng.choice(len(members), 2, replace=False))
            members = _survivors([self._descend(*self._blend(one, other)), *members], apart * (1 - progress))

    def _is_open(self) -> bool:
        best = self.archive.best
        return self.search.running and (best is None or best.makespan > self.archive.bound)

    def _of(self, schedule: Schedule) -> tuple[Floats, Ints]:
        modes = [
            at for at, (index, *way, _) in enumerate(self.ways) if tuple(way) == schedule.slots[index][:2]
        ]
        return np.array([slot.end for slot in schedule.slots], float), np.array(modes)

    def _scrambled(self, schedule: Schedule) -> tuple[Floats, Ints]:
        """Each job is moved in time, as a whole."""
        ends, modes = self._of(schedule)
        return ends + self.rng.normal(0, 0.15 * schedule.makespan, self.count)[self.chains], modes

    def _blend(self, one: Member, other: Member) -> tuple[Floats, Ints]:
        shares = self.rng.uniform(0.3, 0.7) + self.rng.normal(0, 0.1, self.count)[self.chains]
        shares = np.clip(shares, 0, 1)
        middles = [each.ends - self.modes["duration"][each.modes] / 2 for each in (one, other)]
        modes = np.where(self.rng.random(self.count) < shares, one.modes, other.modes)
        return shares * middles[0] + (1 - shares) * middles[1], modes

    def _descend(self, times: Floats, modes: Ints) -> Member:
        """Tabu search, until it has long found nothing better. `times` rise along each job."""
        count, own, state = self.count, self.nodes[: self.count], self.states[0]
        order = np.argsort(times, kind="stable")
        own["mode"], own["machine"], own["duration"] = (
            modes,
            self.modes["machine"][modes],
            self.modes["duration"][modes],
        )
        own["place"][order] = np.arange(count)
        own["prev"], own["next"] = self._neighbours(order, modes), self._neighbours(order[::-1], modes)
        firsts = np.full(len(self.archive.instance.machines), count)
        firsts[own["machine"][own["prev"] == count]] = np.flatnonzero(own["prev"] == count)
        state["iteration"] += 100  # so that nothing is tabu
        state["best"], state["improved_at"] = NEVER, state["iteration"]
        best, scratch = np.zeros((2, count), np.int64), (np.zeros(count, np.int64), np.zeros(count, np.int64))
        iterations = min(2000, 1 + 4_000_000 // len(self.modes) // (1 + count // len(firsts) // 50))
        offered = self.search.elapsed
        while True:
            tabu_search(
                self.nodes, self.modes, firsts, self.finals, order, *scratch, self.tabu, self.states, best,
                self.random, iterations,
            )  # fmt: skip
            done = (
                state["iteration"] - state["improved_at"] > _PATIENCE or state["best"] <= self.archive.bound
            )
            if done or not self.search.running or self.search.elapsed > offered + 1:
                self._offer(*best)
                offered = self.search.elapsed
            if done or not self.search.running:
                return Member(
                    int(state["best"]), best[0], best[1], self._neighbours(np.argsort(best[0]), best[1])
                )

    def _neighbours(self, order: Ints, modes: Ints) -> Ints:
        """For each operation, the one before it in `order` that has the same machine."""
        machines = self.modes["machine"][modes]
        order, prev = order[np.argsort(machines[order], kind="stable")], np.full(self.count, self.count)
        prev[order[1:]] = np.where(machines[order[1:]] == machines[order[:-1]], order[:-1], self.count)
        return prev

    def _offer(self, ends: Ints, modes: Ints) -> None:
        if self.archive.best is None or ends.max() < self.archive.best.makespan:
            ways = [self.ways[mode] for mode in modes.tolist()]
            slots = [
                Slot(way[1], way[2], end - way[3], end) for way, end in zip(ways, ends.tolist(), strict=True)
            ]
            self.archive.add(priced(self.archive.instance, slots))


def _distance(one: Member, other: Member) -> int:
    return int(np.count_nonzero(one.prev != other.prev))


def _survivors(members: list[Member], apart: float) -> list[Member]:
    """The first is new. If another is too near it, the worse of the two goes, and otherwise the worst."""
    distances = [_distance(members[0], other) for other in members[1:]]
    nearest = 1 + int(np.argmin(distances))
    rivals = [nearest, 0] if distances[nearest - 1] <= apart else range(len(members) - 1, -1, -1)
    loser = max(rivals, key=lambda at: members[at].makespan)
    return members[:loser] + members[loser + 1 :]
