"""A shop's plan under lognormal durations, in SimPy: a process a machine, and an event an operation.

It knows what the cases use: shifts, changeovers, waits, and the costs of earliness and tardiness.
"""

import math
import random

import simpy

from shopwright.planners.jit.shop.check import Review
from shopwright.planners.jit.shop.translation import Translation


class Model:
    def __init__(self, shop, plan, spread):
        self._shop, self._turns = shop, Review(shop, plan).turns
        instance = Translation(shop).instance
        self._calendars = [instance.calendar(machine) for machine in range(len(shop.machines))]
        self._deviation, self._random = math.sqrt(math.log1p(spread**2)), random.Random(0)
        self._changeovers = sum(turn.changeover.cost for turns in self._turns for turn in turns)

    def run(self):
        """The cost of one run."""
        env = simpy.Environment()
        done = [env.event() for _ in self._shop.operations]
        for turns, calendar in zip(self._turns, self._calendars, strict=True):
            env.process(self._machine(env, turns, calendar, done))
        env.run()
        late = [(job, done[job.operations[-1]].value - job.due) for job in self._shop.jobs]
        return self._changeovers + sum(
            by * job.tardiness_cost if by > 0 else -by * job.earliness_cost for job, by in late
        )

    def _machine(self, env, turns, calendar, done):
        for (planned, _, index, mode, _), _, _, changeover in turns:
            ready = max(planned, calendar.after_work(env.now, changeover.time))
            if index > self._shop.jobs[self._shop.operations[index].job].operations[0]:
                ready = max(ready, (yield done[index - 1]))
            start = calendar.place(ready, 1e-9 if mode.can_pause else mode.duration, mode.can_pause)[0]
            work = mode.duration * self._random.lognormvariate(-(self._deviation**2) / 2, self._deviation)
            yield env.timeout(calendar.after_work(start, work) - env.now)
            done[index].succeed(env.now + mode.wait)
