"""Simulated annealing under every rule: the cheapest schedule within caps."""

import math
from collections.abc import Iterator

import numpy as np

from shopwright.engine.annealing import cooled
from shopwright.engine.arrays import Floats, Ints, Records
from shopwright.engine.kernels import random_state
from shopwright.engine.search import Search
from shopwright.engine.tolerance import budget
from shopwright.scheduling.calendar import NEVER
from shopwright.scheduling.instance import NONE, Caps, Instance
from shopwright.scheduling.schedule import Schedule, Slot, priced
from shopwright.scheduling.search import moves
from shopwright.scheduling.search.graph import SLOT, TIME_SHIFT, build_graph
from shopwright.scheduling.search.walk import BEST, walk
from shopwright.scheduling.windows import last_given_time

_SAMPLE, _FOCUS = 600, 1000
_NO_SAMPLE = np.zeros(0)


class Annealer:
    """`load` a schedule, `aim`, then `cool`. A planner with costs of its own overrides `step`."""

    def __init__(self, instance: Instance, search: Search, first: Schedule) -> None:
        self.instance, self.search = instance, search
        self.reach = _reach(instance, first)
        self.graph = build_graph(instance, self.reach)
        self.totals = self.graph.totals[0]
        self.random = random_state(search.seed)
        self.odds = _odds(instance)
        self.movable = np.flatnonzero(
            [
                not each.is_fixed or len(each.options[0].machines) != 1 or len(each.options) > 1
                for each in instance.operations
            ]
        )
        self.focus = self.movable if len(self.movable) else np.zeros(1, np.int64)
        self.bests, self.slots = np.zeros(1, BEST), np.zeros(len(instance.operations), SLOT)
        self._kept: Records | None = None
        self._ahead = self.movable[:0]
        self._read: tuple | None = None
        self.aim(instance.caps)

    def aim(self, caps: Caps, cost_weight: float = 1.0, strictness: float = 1.0) -> None:
        """Set before `load`. With a `cost_weight` below 1, a walk ends as soon as the caps are kept."""
        instance, totals = self.instance, self.totals
        totals["finish_by"], totals["most_off"] = caps.makespan, caps.off_time
        totals["most_cost"] = math.inf if cost_weight == 1 else budget(caps.cost) - instance.fixed_cost
        totals["cost_weight"], totals["penalty"] = cost_weight, 4 * strictness * instance.mean_rate
        totals["off_steps"], totals["money_steps"] = instance.mean_duration, 1 / instance.mean_rate
        self.bests["stop_when_met"] = cost_weight < 1

    def load(self, schedule: Schedule) -> None:
        """Take over its machines and orders, and its waits where they may pay."""
        graph, count = self.graph, len(schedule.slots)
        nodes, operations = graph.nodes, graph.operations[:count]
        option, machine, start, end = np.array(schedule.slots, np.int64).T
        start = np.minimum(start, self.reach)
        nodes[:] = 0
        nodes["op"], nodes["ring"], nodes["prev"], nodes["next"], nodes["new_key"] = (
            NONE,
            NONE,
            NONE,
            NONE,
            -1,
        )
        own = nodes[:count]
        own["op"], own["option"], own["ring"] = np.arange(count), operations["options"] + option, machine
        own["key"] = _in_order(self.instance, start) << TIME_SHIFT | own["op"]
        crew = graph.options["crew"][own["option"]]
        own["calendar"] = graph.calendar_of[machine, crew]
        own["hold"] = np.where(
            (operations["target"] >= 0) | (operations["may_wait"] > 0) | (not self.instance.is_regular),
            start,
            0,
        )
        if len(shadows := nodes[self.totals["shadows"] :]):
            shadows["op"], shadows["key"] = own["op"], own["key"]
            shadows["ring"] = np.where(crew == NONE, NONE, self.totals["machines"] + crew)
        self._close_rings(count)
        for name in ("cost", "overrun", "excess", "off"):
            self.totals[name] = 0
        self._kept, self._read = None, None
        self._retime()
        on_time = operations["target"] - graph.options["duration"][own["option"]]
        loose = np.where(
            own["calendar"] == graph.calendar_of[NONE, NONE], np.clip(on_time, 0, own["hold"]), 0
        )
        own["hold"] = np.where((own["held"] > 0) | (end <= operations["target"]), own["hold"], loose)

    def tighten(self, caps: Caps) -> None:
        """Go on under lower caps. `best` stays the schedule that met the old ones."""
        self._kept = self.slots.copy()
        self.totals["finish_by"], self.totals["most_off"] = caps.makespan, caps.off_time
        self._retime()

    def figure(self, name: str) -> int:
        """The makespan or the off time of the present schedule."""
        return int(
            self.totals["off"] if name == "off_time" else self.graph.nodes["end"][: len(self.slots)].max()
        )

    def step(self, temperature: float, work: int, rises: Floats = _NO_SAMPLE) -> None:
        walk(self.graph, self.focus, self.odds, self.random, temperature, work, self.bests, self.slots, rises)

    def typical_rise(self) -> float:
        """A small rise in energy among the moves from the loaded schedule, as a unit of temperature."""
        rises = np.zeros(_SAMPLE)
        self.step(0.0, 2000 * _SAMPLE, rises)
        unit = self.instance.mean_rate * self.instance.mean_duration
        rises = rises[rises > 1e-9 * unit]
        rise = float(np.sort(rises)[int(0.3 * len(rises))]) if len(rises) else unit
        return rise if len(self.movable) <= _FOCUS and rise < math.inf else min(rise, 10 * unit)

    def cool(self, hot: float, cold: float, work: int, seconds: float = math.inf) -> Iterator[None]:
        """Cool over this much work, or over `seconds` if they end first. Yields between steps."""
        search, began = self.search, self.search.elapsed
        stages = 64
        stage, done = max(1, work // stages), 0
        while done < work and search.running:
            progress = max(done / work, (search.elapsed - began) / max(seconds, 1e-9))
            if progress >= 1:
                break
            size = min(stage, 150_000)
            self._move_focus()
            before = int(self.totals["work"])
            temperature = cooled(hot, cold, progress) / (8 if progress > 0.96 else 1)
            self.totals["may_gain"] = temperature + 8 * cold
            self.step(temperature, size)
            done += max(1, int(self.totals["work"]) - before)
            yield

    @property
    def is_met(self) -> bool:
        return bool(self.bests["stop_when_met"][0] and self.bests["breach"][0] == 0)

    @property
    def is_astray(self) -> bool:
        """Whether the present schedule misses a deadline or a cap."""
        totals = self.totals
        return bool(totals["overrun"] or totals["excess"] or totals["off"] > totals["most_off"])

    @property
    def has_news(self) -> bool:
        """Whether `best` has changed since it was last read."""
        return self._read != self._mark()

    def best(self) -> Schedule:
        """Since the last `load`: the nearest to keeping the caps, and of those the cheapest."""
        slots, self._read = (self.slots if self._kept is None else self._kept).copy(), self._mark()
        slots["option"] -= self.graph.operations["options"][: len(slots)]
        schedule = priced(self.instance, list(map(Slot._make, slots.tolist())))
        return schedule._replace(overrun=schedule.overrun + max(0, schedule.makespan - self.reach))

    def _move_focus(self) -> None:
        """A large shop is worked a stretch of time at a time, which keeps its nodes in the cache."""
        if len(self.movable) > _FOCUS:
            if len(self._ahead) <= _FOCUS // 2:
                self._ahead = self.movable[np.argsort(self.graph.nodes["key"][self.movable])]
            self.focus, self._ahead = self._ahead[:_FOCUS], self._ahead[_FOCUS // 2 :]

    def _mark(self) -> tuple:
        return (
            self.bests[0].item()
            if self._kept is None
            else (self.totals["finish_by"], self.totals["most_off"])
        )

    def _retime(self) -> None:
        self.bests["breach"], self.bests["unsaved"] = math.inf, 0
        self.step(0.0, 0)

    def _close_rings(self, count: int) -> None:
        nodes, heads = self.graph.nodes, count + np.arange(len(self.graph.rings))
        nodes["ring"][heads], nodes["key"][heads] = heads - count, -(2**62)
        self.graph.rings["finger"] = heads
        members = np.flatnonzero(nodes["ring"] >= 0)
        members = members[np.lexsort((nodes["key"][members], nodes["ring"][members]))]
        following = np.roll(members, -1)
        following = np.where(nodes["op"][following] == NONE, count + nodes["ring"][members], following)
        nodes["next"][members], nodes["prev"][following] = following, members


def _in_order(instance: Instance, starts: Ints) -> Ints:
    """Times that never fall along a precedence, even where the schedule breaks one."""
    times = starts.tolist()
    for index, operation in enumerate(instance.operations):
        for earlier in operation.after:
            times[index] = max(times[index], times[earlier])
    return np.array(times, np.int64)


def _reach(instance: Instance, first: Schedule) -> int:
    """Far enough for any schedule worth having."""
    if all(not machine.downtime for machine in instance.machines) and not instance.calendars:
        return NEVER // 2
    week = max((calendar.week for calendar in instance.calendars), default=0)
    last = max((slot.end for slot in first.slots if slot.end < NEVER), default=0)
    return min(NEVER // 2, 3 * max(last, last_given_time(instance)) + 6 * week + 1)


def _odds(instance: Instance) -> Floats:
    operations = instance.operations
    flexible = any(len(each.options) > 1 or len(each.options[0].machines) > 1 for each in operations)
    chained = operations[-1].job - operations[0].job + 1 < len(operations)
    shares = np.zeros(len(moves.KINDS))
    shares[[moves.SHIFT, moves.SWAP, moves.RUN]] = 3, 2, 0.5 + instance.has_changeovers
    shares[[moves.TRANSFER, moves.CROSS]] = 1.5 * flexible, 1.5 * flexible
    shares[[moves.SHIFT_JOB, moves.SWAP_JOBS]] = 1.0, 1.0 * chained
    shares[moves.JOIN], shares[moves.CREW] = instance.has_changeovers, 2.0 * bool(instance.crews)
    shares[moves.HOLD] = 0 if instance.is_regular else 1.5
    return np.cumsum(shares) / shares.sum() * (1 + 1e-12)
