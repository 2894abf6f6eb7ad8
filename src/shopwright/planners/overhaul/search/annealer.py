"""Runs the two annealers in rounds: first the order of the products, then everything."""

import itertools
import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.annealing import cooled
from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.kernels import random_state
from shopwright.engine.search import Search
from shopwright.planners.overhaul.draft import Draft, plan_of
from shopwright.planners.overhaul.first import first_order
from shopwright.planners.overhaul.floor import NEVER, Floor, lengths, places
from shopwright.planners.overhaul.problem import Overhaul
from shopwright.planners.overhaul.search.ranking import anneal_ranking, flow_of, is_below, ranking_of
from shopwright.planners.overhaul.search.walk import (
    BEGIN,
    BEST,
    CURRENT,
    EXCESS,
    LOTS,
    PENALTY,
    SPAN,
    TEMPERATURE,
    Walk,
    anneal_walk,
)
from shopwright.planners.overhaul.search.workspace import choices_for, workspace_for
from shopwright.tables.schema import Plan

_LOT_WORK = (0.0, 0.5, 0.7, 0.85, 1.0, 1.3, 2.0)  # sizes of lots to try at first, in the supplier's steps


class Solution(NamedTuple):
    value: float  # with its penalty
    choices: NDArray[np.int32]


class Annealer:
    """`best` holds the best choices of all rounds, even while these break a deadline."""

    def __init__(self, model: Overhaul, floor: Floor, search: Search, offers: bool = True) -> None:
        self.model, self.floor, self.search, self._offers = model, floor, search, offers
        self.workspace, self.trial = workspace_for(floor), choices_for(floor)
        tasks, needs, weight = floor.tasks, floor.needs, floor.products.weight
        holding = needs.quantity * floor.parts.holding[needs.part]
        extras = floor.parts.order_cost.sum() + needs.repair_cost.max(initial=0)
        typical = max(float(holding.mean()) if len(holding) else 0.0, weight.mean() / 100)
        self._small_change = typical or extras / 100 or 1.0
        self._swap = max(weight.mean() * tasks.length.mean(), 10 * self._small_change)
        penalty = 4 * (weight.sum() * (1 + tasks.length.max()) + holding.sum() + extras) + self._swap
        choices = self.trial.everything
        self.walk = Walk(choices.copy(), choices.copy(), np.zeros(10), random_state(search.seed))
        self.walk.figures[[PENALTY, SPAN]] = penalty, 1.0
        self.best, self.value = self.trial.everything.copy(), math.inf
        self.size = len(tasks.shop) + len(needs.part)
        self.seconds_a_step = math.inf
        self._random = np.random.default_rng(search.seed)
        self._given_cost = floor.parts.order_cost[floor.supply.part].sum()
        self._choose_repairs = bool((needs.may_repair & ~needs.must_repair).any())
        self.order_is_all = (
            needs.must_repair.all() and not tasks.earliest.any() and (tasks.latest == NEVER).all()
        )

    def quick_round(self) -> None:
        """Counted in steps, so that it depends on the seed alone."""
        size = self.size
        steps = min(30 * size**2, 400 * size, 20_000_000 // size + 1)
        if self.search.hint:
            self._adopt(self.search.hint)
            self._polish(steps, math.inf, self._small_change * 3)
        policies = self._policies()
        for repaired in policies:
            self._rank(repaired, steps // len(policies), math.inf)
            self._polish(steps // len(policies), math.inf, self._swap / 10, choose_repairs=False)
        if self._choose_repairs:
            self.trial.everything[:] = self.best
            self._polish(steps, math.inf, self._swap / 10)

    @property
    def incumbent(self) -> Solution:
        return Solution(self.value, self.best.copy())

    def fresh_round(self, steps: int) -> Solution:
        """From a new order of the products, with the best plan's repairs."""
        self.trial.everything[:] = self.best
        self._rank(self.trial.needs["repaired"].copy(), steps // 4 + 1, math.inf)
        return self.round_within(0.0, 1.0, steps, self._random.uniform(0.08, 0.2))

    def round_within(self, begin: float, span: float, steps: int, temperature: float) -> Solution:
        """Anneal this share of the trial's list. The temperature is in costs of a swap of products."""
        self.walk.figures[[BEGIN, SPAN]] = begin, span
        self._polish(steps, math.inf, max(temperature * self._swap, self._small_change))
        self.walk.figures[[BEGIN, SPAN]] = 0.0, 1.0
        return Solution(float(self.walk.figures[BEST]), self.walk.best.copy())

    def long_rounds(self, seconds: float = math.inf) -> None:
        """A few fresh starts, then a longer round from the best of all, over and over and ever longer."""
        search = self.search
        end, took = search.elapsed + min(seconds, search.remaining), 0.0
        for number in itertools.count(1):
            began = search.elapsed
            if not search.running or (left := end - began) < 0.01:
                return
            steps = int(3 * self.size**2 * (1 + number / 10))
            temperature = self._swap * self._random.uniform(0.06, 0.16)
            self.trial.everything[:] = self.best
            if self.order_is_all or (number % 5 and left > 3 * took):
                ranking_steps = min(steps, 100 * number * len(self.floor.products.due) ** 2)
                share = 0.95 if self.order_is_all else 0.15
                self._rank(self.trial.needs["repaired"].copy(), ranking_steps, left * share)
                self._polish(steps, end - search.elapsed, temperature)
                took = search.elapsed - began
            else:
                self._polish(4 * steps, left, temperature)

    def try_order(self, products: Ints) -> None:
        """Offer the plan in which every shop takes the products in this order."""
        repaired = self.floor.needs.must_repair
        self._start_from(self._task_list(products, repaired), repaired)
        self._polish(0, math.inf, 1.0)

    def draft(self) -> tuple[Draft, float]:
        """The best choices as times, and their excess."""
        choices, walk = choices_for(self.floor), Walk._make(part.copy() for part in self.walk)
        choices.everything[:] = self.best
        anneal_walk(self.workspace, choices, walk, 1, 1.0, False)
        lots = self.workspace.lots[: int(walk.figures[LOTS])][["part", "time", "units"]].tolist()
        return Draft(self.workspace.tasks["start"].copy(), choices.needs["repaired"], lots), walk.figures[
            EXCESS
        ]

    def _policies(self) -> list[Flags]:
        """The repairs to start from: under `best`, those of each fixed policy."""
        needs, model = self.floor.needs, self.model
        masks = [
            np.array([model.repairs_part(policy, part) for part in model.parts], bool)[needs.part]
            for policy in ("none", "all", "common", "specific")
        ]
        allowed = [mask & needs.may_repair | needs.must_repair for mask in masks]
        return list({mask.tobytes(): mask for mask in allowed}.values())

    def _rank(self, repaired: Flags, steps: int, seconds: float) -> None:
        floor, figures = self.floor, self.walk.figures
        flow = flow_of(floor, repaired, self._random.uniform(0.05, 0.35) * len(floor.parts.stock))
        order = first_order(floor, repaired)
        ranking = ranking_of(floor, flow, order, figures[PENALTY], self.walk.random)
        if len(order) > 1:
            for count, cooling in self.cool(ranking.figures, steps, seconds, self._swap / 2, self._swap / 50):
                anneal_ranking(flow, ranking, count, cooling)
        self._start_from(self._task_list(ranking.best, repaired), repaired)

    def _task_list(self, products: Ints, repaired: Flags) -> Ints:
        return np.lexsort((-lengths(self.floor, repaired), np.argsort(products)[self.floor.tasks.product]))

    def _adopt(self, plan: Plan) -> None:
        model, floor = self.model, self.floor
        starts = {(row["product"], row["shop"]): row["start"] for row in plan.get("schedule", [])}
        order = np.argsort([starts.get(task, math.inf) for task in model.tasks], kind="stable")
        listed = places((row["product"], row["shop"], row["part"]) for row in plan.get("repairs", []))
        repaired = np.array([need in listed for need in model.needs], bool)[floor.needs.row]
        self._start_from(order, repaired & floor.needs.may_repair | floor.needs.must_repair)

    def _start_from(self, order: Ints, repaired: Flags) -> None:
        """Set the trial to this list, or to it sorted by time, with the best of a few plain lot sizes."""
        trial, tasks = self.trial, self.floor.tasks
        trial.order[:], trial.needs["repaired"], trial.delay[:], trial.needs["passes"] = order, repaired, 0, 0
        self._size_lots()
        listed, value = trial.everything.copy(), self._trial_value()
        fixed = tasks.latest < NEVER
        starts = self.workspace.tasks["start"]
        if fixed.any():
            starts = np.where(fixed, tasks.latest, self._starts_around_fixed(order, repaired))
        trial.order[:] = order[np.argsort(starts[order], kind="stable")]
        self._size_lots()
        if self._trial_value() > value:
            trial.everything[:] = listed

    def _starts_around_fixed(self, order: Ints, repaired: Flags) -> Ints:
        """When the other tasks would end, less a step, so that each is listed after any it would run into."""
        tasks, length = self.floor.tasks, lengths(self.floor, repaired)
        ends, free = np.zeros_like(length), [0] * self.floor.shops
        for task in order[tasks.latest[order] == NEVER].tolist():
            shop = tasks.shop[task]
            ends[task] = free[shop] = max(free[shop], tasks.earliest[task]) + length[task]
        return ends

    def _size_lots(self) -> None:
        trial, needs = self.trial, self.floor.needs
        queue = np.lexsort((np.argsort(trial.order)[needs.task], needs.part))
        work = (needs.quantity * self.floor.parts.effort[needs.part] * ~trial.needs["repaired"])[queue]
        options = []
        for size in _LOT_WORK if self.floor.supply.limited else _LOT_WORK[:1]:
            trial.needs["opens"][queue] = _openings(work.tolist(), size)
            options.append((self._trial_value(), trial.needs["opens"].copy()))
        trial.needs["opens"] = min(options, key=lambda option: option[0])[1]

    def _trial_value(self) -> float:
        anneal_walk(self.workspace, self.trial, self.walk, 1, 1.0, False)
        return float(self.walk.figures[CURRENT])

    def _polish(self, steps: int, seconds: float, temperature: float, choose_repairs: bool = True) -> None:
        walk = self.walk
        walk.figures[BEST] = math.inf
        self._trial_value()
        self._offer()
        if self.order_is_all:
            return
        for count, cooling in self.cool(walk.figures, steps, seconds, temperature, self._small_change / 3):
            began = time.perf_counter()
            anneal_walk(
                self.workspace, self.trial, walk, count + 1, cooling, choose_repairs and self._choose_repairs
            )
            self.seconds_a_step = min(self.seconds_a_step, (time.perf_counter() - began) / (count + 1))
            self._offer()

    def cool(
        self, figures: Floats, steps: int, seconds: float, first: float, last: float
    ) -> Iterator[tuple[int, float]]:
        """Slices of steps with their cooling factor. The steps or the seconds end it, whichever is first."""
        began, done = self.search.elapsed, 0
        for count in self.search.slices(steps, first=20):
            progress = max(done / steps, (self.search.elapsed - began) / max(seconds, 1e-9))
            if progress >= 1:
                return
            figures[TEMPERATURE] = cooled(first, last, progress)
            yield count, (last / first) ** (1 / steps)
            done += count

    def _offer(self) -> None:
        if not is_below(self.walk.figures[BEST], self.value):
            return
        self.best[:], self.value = self.walk.best, float(self.walk.figures[BEST])
        if self._offers and self.search.improves(self.value + self._given_cost):
            draft, excess = self.draft()
            if excess == 0:
                self.search.offer(plan_of(self.model, self.floor, self.search.locks, draft))


def _openings(work: list[float], size: float) -> list[bool]:
    """A need opens a lot once the current one holds `size` of work."""
    held, opens = math.inf, []
    for amount in work:
        opens.append(held >= size)
        held = amount if opens[-1] else held + amount
    return opens
