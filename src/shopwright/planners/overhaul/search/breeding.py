"""Crosses the plans of short annealing rounds.

Each stretch of a good plan fits its lots together without losing a step, and one round seldom has that luck
everywhere. A child takes its first tasks from one parent and the rest from another. The seam is annealed.
"""

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.planners.overhaul.search.annealer import Annealer, Found
from shopwright.planners.overhaul.search.bench import choices_for
from shopwright.planners.overhaul.search.ranking import is_below

_FEWEST, _MOST = 5, 14  # members of a population
_FOUNDING = 0.3  # of the time left
_SEAM_SHOPS = 7  # a seam is about this many tasks in each shop
_SEAM_STEPS = 0.1  # of a founder's
_PATIENCE = 20  # children for each member, without a better one


def breed(annealer: Annealer) -> None:
    """Returns once there is no time left for another population."""
    search, draw = annealer.search, np.random.default_rng(annealer.search.seed)
    steps, kept = int(1.2 * annealer.size**2), list[Found]()
    while search.running and len(annealer.floor.products.due) > 3:
        began, budget = search.elapsed, _FOUNDING * search.remaining
        if _FEWEST * steps * annealer.seconds_a_step > budget:
            return
        members = list(kept)
        while (
            search.running and len(members) < _MOST and (len(members) < 2 or search.elapsed < began + budget)
        ):
            members.append(annealer.fresh_round(steps))
        evolve(annealer, members, int(_SEAM_STEPS * steps) + 100, draw)
        kept = [annealer.found]


def evolve(annealer: Annealer, members: list[Found], steps: int, draw: np.random.Generator) -> None:
    search, tasks = annealer.search, len(annealer.trial.order)
    allowed, fruitless = search.remaining + 1e-9, 0
    while search.running and fruitless < _PATIENCE * len(members):
        parents = draw.choice(len(members), 2, replace=False).tolist()
        seam = _cross(annealer, members[parents[0]], members[parents[1]], draw) / tasks
        span = min(_SEAM_SHOPS * annealer.floor.shops * draw.uniform(0.6, 1.4) / tasks, 0.99)
        heat = 0.2 * (1.1 - seam) * draw.uniform(0.5, 1.5)  # late in the plan, a step delays few products
        child = annealer.round_within(min(max(seam - span / 2, 0), 1 - span), span, steps, heat)
        fruitless = 0 if is_below(child.value, min(member.value for member in members)) else fruitless + 1
        # At first a child replaces the parent that it is like, which keeps the population varied.
        place = min(range(len(members)), key=lambda at: _distance(members[at], child, tasks))
        if place not in parents or draw.random() > search.remaining / allowed:
            place = max(parents, key=lambda at: members[at].value)
        if child.value < members[place].value:
            members[place] = child


def _cross(annealer: Annealer, first: Found, second: Found, draw: np.random.Generator) -> int:
    """Set the trial to their child. Returns the seam: near a random place, where they differ least."""
    floor, child = annealer.floor, annealer.trial
    head, tail, tasks = choices_for(floor), choices_for(floor), len(child.order)
    head.everything[:], tail.everything[:] = first.choices, second.choices
    in_both = np.bincount(
        np.maximum(np.argsort(head.order), np.argsort(tail.order)), minlength=tasks
    ).cumsum()
    low = max(int(tasks * draw.uniform(0.05, 0.95)) - 5, 0)
    seam = low + 1 + int((np.arange(tasks) - in_both)[low : low + 11].argmin())
    is_early = np.zeros(tasks, bool)
    is_early[head.order[:seam]] = True
    child.order[:] = np.concatenate([head.order[:seam], tail.order[~is_early[tail.order]]])
    child.delay[:] = np.where(is_early, head.delay, tail.delay)
    child.needs[:] = np.where(is_early[floor.needs.task], head.needs, tail.needs)
    return seam


def _distance(one: Found, other: Found, tasks: int) -> int:
    places: list[Ints] = [np.argsort(each.choices[:tasks]) for each in (one, other)]
    return int(np.abs(places[0] - places[1]).sum())
