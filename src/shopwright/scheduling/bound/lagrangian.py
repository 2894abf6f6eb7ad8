"""A Lagrangian bound on the cost (Luh and Hoitomt): multipliers on each work centre's and crew's capacity.

Capacity is counted in buckets of time. The jobs' cheapest ways also say when each operation should start.
"""

import math
from collections.abc import Iterator

import numpy as np

from shopwright.engine.arrays import Floats, Ints, Records
from shopwright.engine.search import Search
from shopwright.engine.subgradient import Ascent, Relaxed, diminishing_steps
from shopwright.scheduling.bound.floors import Floors
from shopwright.scheduling.bound.priced_jobs import CELL, PRICE, TASK, WAY, cheapest_ways
from shopwright.scheduling.calendar import Calendar
from shopwright.scheduling.instance import NONE, Instance
from shopwright.scheduling.schedule import Schedule
from shopwright.scheduling.search.graph import DUE, lay_out
from shopwright.scheduling.windows import tails

_MOST_BUCKETS, _MOST_PRICES, _FEWEST_CELLS = 1024, 200_000, 24
_ROUNDING = 1e-11  # of the terms that cancel in the bound


class Lagrangian:
    """`schedule` need not be feasible. It only gives the span of time to price, and the prices' scale."""

    def __init__(self, instance: Instance, floors: Floors, schedule: Schedule) -> None:
        self.instance, self.floors = instance, floors
        self.value = -math.inf  # the best bound so far; infinite if there is no schedule
        self.starts = np.zeros(len(instance.operations))  # a running mean over the subproblems
        self._until = max(
            1,
            min(
                schedule.makespan,
                50 * max(window.end for window in floors.soonest) * len(instance.operations),
            ),
        )
        self._until += self._until // 16
        self._lanes: dict[tuple[int, int, int], int] = {}  # by centre, crew and people
        self._centres = _centres(instance)
        self._order, self._tasks, self._ways, self._dues = self._trees()
        self._hours = [instance.calendar(self._machine(centre), crew) for centre, crew, _ in self._lanes]
        self._spans = self._worthwhile_spans(schedule)
        links: list[int] = []
        self._stretches, self._calendars = lay_out(self._hours, 2 * self._until + 1, links)
        self._links = np.array(links, np.int64)
        work = sum(each.options[0].duration for each in instance.operations)
        self._scale = max(schedule.cost - floors.cost, instance.mean_rate * instance.mean_duration) / max(
            1, work
        )
        self._multipliers, self._shift = np.zeros((len(self._centres) + len(instance.crews), 1)), 62

    def ascend(self, search: Search, cells: int, rounds: int, seconds: float) -> Iterator[float]:
        """Yields each better bound. A subproblem has about this many `cells`. A later call resumes."""
        warm = self._shift < 62
        self._choose_grid(cells)
        ascent = Ascent(self._relax, self._multipliers, deflection=0.3)
        first = self._scale * (0.08 if warm else 0.6)
        for done, size in enumerate(diminishing_steps(search, first, first / 30, rounds, seconds)):
            ascent.evaluate()
            self.starts[self._order] += max(0.05, 1 / (done + 1)) * (
                self._tasks["start"] - self.starts[self._order]
            )
            self._multipliers = ascent.multipliers
            if ascent.value > self.value:
                self.value = ascent.value
                yield self.value
            if ascent.value == math.inf:
                return
            ascent.adam_step(size + (0.05 if warm else 0.12) * size / first * ascent.trial)

    def _worthwhile_spans(self, schedule: Schedule) -> Ints:
        """The time that each tree's cells cover: until it would sooner pay a price than be later."""
        operations, tasks = self.instance.operations, self._tasks
        share = 4 * (schedule.cost - self.floors.cost) / np.count_nonzero(tasks["parent"] == NONE)
        ends = np.zeros(len(tasks), np.int64)
        for at in np.flatnonzero(tasks["parent"] == NONE).tolist():
            index = self._order[at]
            end = max(schedule.slots[index].end, 0, *(due.time for due in operations[index].dues))
            rate = sum(due.tardiness for due in operations[index].dues) + operations[index].end_cost
            ends[at] = min(
                self._until, end + 8 * self.instance.mean_duration + share / rate if rate else math.inf
            )
        return (np.maximum(0, ends - tasks["offset"]))[tasks["root_of"]] + self._lengths

    def _machine(self, centre: int) -> int:
        return NONE if centre == NONE else self._centres[centre][0]

    def _relax(self, multipliers: Floats) -> Relaxed:
        prices = self._prices
        prices["rate"][:, :-1] = self._loads.T @ multipliers
        prices["paid"][:, 1:] = np.cumsum(prices["rate"][:, :-1] * np.diff(prices["worked"]), axis=1)
        prices["used"] = 0
        paid = cheapest_ways(
            self._tasks, self._ways, self._dues, self._stretches, self._calendars, self._links, prices,
            self._shift, self._step, self._cells,
        )  # fmt: skip
        earned = float((multipliers * self._capacity).sum())
        value = paid - earned + self.instance.fixed_cost + sum(self.floors.changeovers.values())
        noise = _ROUNDING * (earned + float(np.abs(self._tasks["start_cost"]).sum()) * self._until)
        return Relaxed(value - noise, self._loads @ prices["used"][:, :-1] - self._capacity)

    def _choose_grid(self, cells: int) -> None:
        instance, tasks, until = self.instance, self._tasks, self._until
        spans = self._spans
        ways = tasks["ways_end"] - tasks["ways"]
        self._step = step = 1 + int((spans * ways).sum()) // max(cells, _FEWEST_CELLS * int(ways.sum()))
        tasks["cells"] = spans // step + 2
        ends = tasks["cells"].cumsum()
        opens = np.concatenate([[True], tasks["parent"][:-1] == NONE])
        tasks["row"] = (
            ends - tasks["cells"] - np.maximum.accumulate(np.where(opens, ends - tasks["cells"], 0))
        )
        size = int((tasks["row"] + tasks["cells"]).max())
        self._cells = np.zeros(size, CELL)

        most = max(8, min(_MOST_BUCKETS, _MOST_PRICES // (len(self._lanes) + len(self._multipliers))))
        shift = max(until // most, step - 1, int(instance.mean_duration / 8)).bit_length()
        edges = np.arange((until >> shift) + 2) << shift
        known = np.minimum(edges[:-1] >> self._shift, self._multipliers.shape[1] - 1)
        self._multipliers, self._shift = self._multipliers[:, known], shift
        worked: dict[Calendar, list[int]] = {}

        def worked_by(calendar: Calendar) -> list[int]:
            if calendar not in worked:
                worked[calendar] = [calendar.worked(edge) for edge in edges.tolist()]
            return worked[calendar]

        self._prices = np.zeros((len(self._lanes), len(edges)), PRICE)
        self._prices["worked"] = [worked_by(calendar) for calendar in self._hours]
        hands = [(len(machines), instance.calendar(machines[0])) for machines in self._centres]
        hands += [(crew.people, instance.calendar(NONE, index)) for index, crew in enumerate(instance.crews)]
        self._capacity = np.array([count * np.diff(worked_by(calendar)) for count, calendar in hands], float)
        self._loads = np.zeros((len(hands), len(self._lanes)))
        for lane, (centre, crew, people) in enumerate(self._lanes):
            self._loads[centre, lane] += centre != NONE
            self._loads[len(self._centres) + crew, lane] += people

    def _trees(self) -> tuple[list[int], Records, Records, Records]:
        """An operation's parent is its successor with the longest way to go."""
        instance, floors, operations = self.instance, self.floors, self.instance.operations
        to_go = [
            tail + each.options[0].duration for tail, each in zip(tails(instance), operations, strict=True)
        ]
        parents = [max(later, key=to_go.__getitem__, default=NONE) for later in instance.successors]
        roots, leads = (
            list(range(len(operations))),
            [0] * len(operations),
        )  # a lead is the way to the root's start
        for index in reversed(range(len(operations))):
            if (parent := parents[index]) != NONE:
                roots[index] = roots[parent]
                leads[index] = leads[parent] + min(
                    one.duration + one.wait for one in operations[index].options
                )
        offsets, lengths = dict[int, int](), dict[int, int]()
        for root, lead, window in zip(roots, leads, floors.soonest, strict=True):
            offsets[root] = min(offsets.get(root, window.start + lead), window.start + lead)
            lengths[root] = max(lengths.get(root, 0), lead)
        order = sorted(range(len(operations)), key=roots.__getitem__)
        place = {index: at for at, index in enumerate(order)} | {NONE: NONE}
        self._lengths = np.array([lengths[roots[index]] for index in order])
        centre_of = {machine: at for at, machines in enumerate(self._centres) for machine in machines}
        centres: dict[tuple[int, ...], list[int]] = {(): [NONE]}
        tasks: list[tuple] = []
        ways: list[tuple] = []
        dues: list[tuple] = []
        for index in order:
            operation, first_way, root = operations[index], len(ways), roots[index]
            for option in operation.options:
                if option.machines not in centres:
                    centres[option.machines] = sorted({centre_of[machine] for machine in option.machines})
                for centre in centres[option.machines]:
                    lane = self._lanes.setdefault((centre, option.crew, option.people), len(self._lanes))
                    ways.append((lane, *option[1:4], option.release, option.cost))
            tree = (place[parents[index]], place[root], offsets[root] - leads[index], 0, 0)
            times = (floors.soonest[index].start, *floors.last[index])
            ranges = (first_way, len(ways), len(dues), len(dues) + len(operation.dues))
            tasks.append((*tree, *times, *ranges, 0, 0, operation.start_cost, operation.end_cost))
            dues += [(due.time, due.counts, *due[1:5]) for due in operation.dues]
        return order, np.array(tasks, TASK), np.array(ways, WAY), np.array(dues, DUE)


def _centres(instance: Instance) -> list[list[int]]:
    """The stations, split where their machines keep different hours."""
    centres: dict[tuple[int, Calendar], list[int]] = {}
    for at, station in enumerate(instance.stations):
        for machine in station:
            centres.setdefault((at, instance.calendar(machine)), []).append(machine)
    return list(centres.values())
