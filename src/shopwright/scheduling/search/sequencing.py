"""Rounds of annealing for shops in which only the order of jobs on identical machines matters."""

from collections.abc import Iterator

import numpy as np

from shopwright.engine.annealing import cooled
from shopwright.engine.kernels import random_state
from shopwright.scheduling.archive import Archive
from shopwright.scheduling.calendar import NEVER
from shopwright.scheduling.instance import Caps, Instance
from shopwright.scheduling.schedule import Slot, priced, sequences
from shopwright.scheduling.search.graph import CHANGEOVER
from shopwright.scheduling.search.lines import JOB, PLACE, RANGE, anneal_lines
from shopwright.scheduling.search.listing import anneal_list
from shopwright.scheduling.search.single_line import iterate_line

_MOST_PLACES = 1_000_000
_MOST_FOR_DESCENT = 150  # jobs; its neighbourhood grows with their cube
_STAGES = 50
_KICKS_A_JOB, _USUAL_MOVES_A_SECOND = 30, 5e6


def is_sequencing(instance: Instance) -> bool:
    everywhere = tuple(range(len(instance.machines)))
    lone = all(
        not (
            each.after
            or each.release
            or each.deadline < NEVER
            or each.end_cost + each.start_cost
            or each.start_cost > 0
        )
        and len(each.options) == 1
        and each.options[0].machines == everywhere
        and len(each.dues) <= 1
        and not any(due.late_fee for due in each.dues)
        for each in instance.operations
    )
    alike = len({machine.changeovers for machine in instance.machines}) == 1
    fits = (
        len(everywhere) * len(instance.operations) <= _MOST_PLACES
        and instance.caps._replace(cost=np.inf) == Caps()
    )
    return lone and alike and fits and instance.is_plain and instance.is_regular


class Sequencer:
    def __init__(self, archive: Archive) -> None:
        self.archive, self.search, self.instance = archive, archive.search, archive.instance
        operations, table = self.instance.operations, self.instance.machines[0].changeovers
        self.changeovers = np.zeros((1, 1) if table is None else table.time.shape, CHANGEOVER)
        if table is not None:
            self.changeovers["time"], self.changeovers["cost"] = (
                np.roll(table.time, 1, (0, 1)),
                np.roll(table.cost, 1, (0, 1)),
            )
        self.jobs = np.zeros(len(operations) + 1, JOB)  # the last closes a single line
        self.jobs["duration"][:-1] = [each.options[0].duration for each in operations]
        self.jobs["due"][:-1] = [each.dues[0].time if each.dues else 0 for each in operations]
        self.jobs["weight"][:-1] = [each.dues[0].tardiness if each.dues else 0 for each in operations]
        self.places = np.zeros((len(self.instance.machines), len(operations) + 2), PLACE)
        if table is not None:
            self.jobs["family"][:-1] = [each.family + 1 for each in operations]
            self.places["family"][:, 0] = [machine.initial_family + 1 for machine in self.instance.machines]
        self.best, self.least = np.zeros((2, len(operations)), np.int64), np.full(1, np.inf)
        self.spare = np.zeros((2, len(operations) + 2), np.int64)
        self.random, self.rng = random_state(self.search.seed), np.random.default_rng(self.search.seed)

    def improve(self, effort: float, seconds: float) -> None:
        """Cool again and again, for about as long as a round of the general search with this effort."""
        search, count, until = self.search, len(self.jobs) - 1, self.search.elapsed + seconds - 0.05
        is_short, is_alone = 2 < count <= _MOST_FOR_DESCENT, len(self.places) == 1
        descends = is_short and is_alone and self.instance.has_changeovers
        lists = is_short and not is_alone and not self.instance.has_changeovers
        steps = effort * (150_000 / count**2 if descends else 10_000 * count)
        while steps >= 1 and search.running and search.elapsed < until:
            lines = sequences(self.instance, self.archive.start.slots)
            for at, line in enumerate(lines):
                self.places["job"][at, 1 : len(line) + 2] = [*line, count]
            self.lengths, self.least[0] = np.array([len(line) for line in lines]), np.inf
            length = int(min(steps, _KICKS_A_JOB * count if descends else self._spread(30) * count**2))
            cool = (
                self._iterate
                if descends
                else self._list
                if lists and self.rng.random() < 0.5
                else self._anneal
            )
            cool(length, until - search.elapsed)
            self._offer()
            steps -= length

    def _anneal(self, steps: int, seconds: float) -> None:
        count, unit = len(self.jobs), self._unit()
        moves = min(steps, seconds * _USUAL_MOVES_A_SECOND) / count**2
        hot = self._spread(0.6) * unit * min(1.0, moves / 10) ** 0.5
        arrays = (self.places, self.lengths, self.jobs, self.changeovers, np.zeros(4, RANGE), self.spare[0])
        for progress, size in self._stages(steps, seconds, 20_000_000 // count):
            anneal_lines(*arrays, self.best, self.least, self.random, cooled(hot, hot / 30, progress), size)

    def _list(self, steps: int, seconds: float) -> None:
        order, hot = (
            np.argsort([slot.start for slot in self.archive.start.slots]),
            self._spread(0.6) * self._unit(),
        )
        rows = (2, len(order) + 1)
        arrays = (order, self.jobs, np.zeros((*rows, len(self.places)), np.int64), np.zeros(rows), self.best)
        for progress, size in self._stages(steps, seconds, 200_000):
            anneal_list(*arrays, self.least, self.random, cooled(hot, hot / 15, progress), size)

    def _iterate(self, steps: int, seconds: float) -> None:
        line, count, hot = self.places[0], len(self.jobs) - 1, self._spread(0.3) * self._unit()
        if self.rng.random() < 0.7:
            line["job"][1:-1] = self.rng.permutation(count)
        self.jobs["weight"][-1] = self._spread(0.3) * self.instance.mean_rate
        arrays = (line, self.jobs, self.changeovers, self.spare[0], self.spare[1], self.best, self.least)
        for progress, size in self._stages(steps, seconds, 20_000_000 // count**3):
            longest = int(np.quantile(self.changeovers["time"], self.rng.uniform(0.15, 0.5)))
            iterate_line(*arrays, self.random, cooled(hot, hot / 10, progress), longest, size)

    def _spread(self, middle: float) -> float:
        """No one setting suits every problem, so each round draws its own."""
        return middle * 3 ** self.rng.uniform(-1, 1)

    def _unit(self) -> float:
        """About what a poor changeover costs, with all the late work behind it, or else a poor swap."""
        instance, slots = self.instance, self.archive.start.slots
        late = self.jobs["weight"][:-1] @ (np.array([slot.end for slot in slots]) > self.jobs["due"][:-1])
        changeover = (
            self.changeovers["time"].mean() * late / len(self.places) / 2 + self.changeovers["cost"].mean()
        )
        return float(changeover + 0.1 * instance.mean_rate * instance.mean_duration)

    def _stages(self, steps: int, seconds: float, most: int) -> Iterator[tuple[float, int]]:
        """The progress from 0 to 1, and the steps to take at it. News is offered once a second."""
        search, size = self.search, 1 + min(steps // _STAGES, most)
        began = offered = search.elapsed
        for done in range(0, steps, size):
            if (
                progress := max(done / steps, (search.elapsed - began) / max(seconds, 1e-9))
            ) >= 1 or not search.running:
                return
            yield progress, size
            if search.elapsed > offered + 1 or self.least[0] + self.instance.fixed_cost <= self.archive.bound:
                self._offer()
                offered = search.elapsed

    def _offer(self) -> None:
        if self.least[0] + self.instance.fixed_cost < self.archive.start.cost:
            ends = zip(*self.best.tolist(), self.jobs["duration"][:-1].tolist(), strict=True)
            self.archive.add(
                priced(self.instance, [Slot(0, line, end - duration, end) for line, end, duration in ends])
            )
