"""A schedule, carried out many times."""

import heapq

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.risk.draws import Draws
from shopwright.risk.execution import Bar, Execution, Promise, Runs, block_for
from shopwright.risk.schedules import network as net
from shopwright.risk.schedules.layout import Layout
from shopwright.risk.schedules.luck import Luck, LuckOf
from shopwright.risk.schedules.replay import carry_out_all
from shopwright.risk.uncertainty import Uncertainty
from shopwright.scheduling.instance import NONE

_MOST_BARS = 3_000
_SHARED_CREWS = (
    "The plan lends people to other work while a task pauses. The simulation lets that work go ahead even "
    "where a delay makes the two meet, so it may be a little hopeful."
)


class Replay:
    """A network, with as much of its calendars laid out as its runs have needed."""

    def __init__(self, layout: Layout, uncertainty: Uncertainty) -> None:
        self.luck_of = LuckOf(layout, uncertainty)
        self.network, self._calendars = net.network_of(layout)
        self.planned = self.carry_out(self.luck_of.estimates(), is_planning=True)[0][0]

    def carry_out(
        self, luck: Luck, is_planning: bool = False, bars: int = 0
    ) -> tuple[Floats, Floats, Floats]:
        """By run: the network's figures, when each job is done, and when each of the first tasks ends."""
        widths = (len(self.network.figures), len(self.network.jobs), bars)
        figures, done, ends = (np.empty((len(luck.work), width)) for width in widths)
        while True:
            carry_out_all(self.network, luck, is_planning, figures, done, ends)
            if not self.reach(figures[:, net.MAKESPAN].max()):
                return figures, done, ends

    def reach(self, time: float) -> bool:
        """True if more had to be laid out."""
        is_short = bool(time > self.network.calendars["known"].min())
        if is_short:
            self.network = net.with_hours(self.network, self._calendars, 2 * time)
        return is_short


class ScheduleExecution(Execution):
    def __init__(self, layout: Layout, uncertainty: Uncertainty) -> None:
        self._layout, self._step = _with_people_at_hand(layout), float(uncertainty.tables.time_step)
        self._replay = Replay(self._layout, uncertainty)
        network, time = self._replay.network, uncertainty.tables.time
        self.notices = [_SHARED_CREWS] * (self._layout is not layout)
        self.block = block_for(len(layout.tasks) + len(network.needs))
        self.promises = [
            Promise(
                job.name, time(next(at for at in (job.due, job.deadline, end) if at is not None)), time(end)
            )
            for job, end in zip(layout.jobs, network.jobs["done"].tolist(), strict=True)
        ]
        shown = zip(layout.tasks, network.tasks[["machine", "end"]].tolist(), strict=True)
        self.bars = [
            Bar(
                "" if task.ways[0].machine == NONE else layout.lanes[at],
                task.name,
                time(task.start),
                time(end),
            )
            for task, (at, end) in (shown if len(layout.tasks) <= _MOST_BARS else ())
        ]

    def run(self, draws: Draws) -> Runs:
        replay = self._replay
        figures, done, ends = replay.carry_out(replay.luck_of(draws), bars=len(self.bars))
        figures[:, net.CHANGEOVER] = replay.planned[net.CHANGEOVER]
        costs = {line: figures[:, at] for at, line in enumerate(net.LINES)}
        for line, amount in self._layout.fixed_costs:
            costs[line] = costs.get(line, 0.0) + np.full(draws.runs, amount)
        others = {"makespan": figures[:, net.MAKESPAN] * self._step, "off_time": figures[:, net.OFF_TIME]}
        objective = others.get(self._layout.hours.objective, np.sum(list(costs.values()), axis=0))
        return Runs(objective, done * self._step, costs, ends * self._step)


def _with_people_at_hand(layout: Layout) -> Layout:
    """A run holds people from start to end. Those that a plan borrows in a pause are not waited for."""
    hours, tasks = layout.hours, list(layout.tasks)
    spare, busy = [crew.people for crew in hours.crews], [list[tuple[float, int]]() for _ in hours.crews]
    for index, task in enumerate(layout.tasks):
        way = task.ways[0]
        if way.crew == NONE:
            continue
        while busy[way.crew] and busy[way.crew][0][0] <= task.start:
            spare[way.crew] += heapq.heappop(busy[way.crew])[1]
        people = min(way.people, spare[way.crew])
        end = hours.calendar(way.machine, way.crew).after_work(task.start, way.duration)
        spare[way.crew] -= people
        heapq.heappush(busy[way.crew], (end, people))
        if people < way.people:
            tasks[index] = task._replace(ways=[way._replace(people=people)])
    return layout if tasks == list(layout.tasks) else layout._replace(tasks=tasks)
