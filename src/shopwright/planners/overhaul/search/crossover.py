"""A memetic search: one-point crossover between the plans of short annealing rounds.

Each stretch of a good plan fits its lots together without losing a step, and one round seldom has that luck
everywhere. A child takes its first tasks from one parent and the rest from another, and is annealed around
the cut.
"""

import numpy as np

from shopwright.engine.arrays import Ints
from shopwright.planners.overhaul.search.annealer import Annealer, Solution
from shopwright.planners.overhaul.search.ranking import is_below
from shopwright.planners.overhaul.search.workspace import choices_for

_FEWEST, _MOST = 5, 14  # members of a population
_FIRST_SHARE = 0.3  # of the time left, for a population's first members
_WINDOW = 7  # tasks in each shop that are annealed around the cut
_CHILD_STEPS = 0.1  # of those for a first member
_PATIENCE = 20  # children for each member, without a better one


def evolve_populations(annealer: Annealer) -> None:
    """Returns once there is no time left for another population."""
    search, draw = annealer.search, np.random.default_rng(annealer.search.seed)
    steps, elite = int(1.2 * annealer.size**2), list[Solution]()
    while search.running and len(annealer.floor.products.due) > 3:
        began, budget = search.elapsed, _FIRST_SHARE * search.remaining
        if _FEWEST * steps * annealer.seconds_a_step > budget:
            return
        members = list(elite)
        while (
            search.running and len(members) < _MOST and (len(members) < 2 or search.elapsed < began + budget)
        ):
            members.append(annealer.fresh_round(steps))
        evolve(annealer, members, int(_CHILD_STEPS * steps) + 100, draw)
        elite = [annealer.incumbent]


def evolve(annealer: Annealer, members: list[Solution], steps: int, draw: np.random.Generator) -> None:
    search, tasks = annealer.search, len(annealer.trial.order)
    allowed, stalled = search.remaining + 1e-9, 0
    while search.running and stalled < _PATIENCE * len(members):
        parents = draw.choice(len(members), 2, replace=False).tolist()
        cut = _crossover(annealer, members[parents[0]], members[parents[1]], draw) / tasks
        span = min(_WINDOW * annealer.floor.shops * draw.uniform(0.6, 1.4) / tasks, 0.99)
        temperature = (
            0.2 * (1.1 - cut) * draw.uniform(0.5, 1.5)
        )  # late in the plan, a step delays few products
        child = annealer.round_within(min(max(cut - span / 2, 0), 1 - span), span, steps, temperature)
        stalled = 0 if is_below(child.value, min(member.value for member in members)) else stalled + 1
        # At first a child replaces the parent that it is like, which keeps the population varied.
        place = min(range(len(members)), key=lambda at: _distance(members[at], child, tasks))
        if place not in parents or draw.random() > search.remaining / allowed:
            place = max(parents, key=lambda at: members[at].value)
        if child.value < members[place].value:
            members[place] = child


def _crossover(annealer: Annealer, first: Solution, second: Solution, draw: np.random.Generator) -> int:
    """Set the trial to their child. Returns the cut: near a random place, where they differ least."""
    floor, child = annealer.floor, annealer.trial
    head, tail, tasks = choices_for(floor), choices_for(floor), len(child.order)
    head.everything[:], tail.everything[:] = first.choices, second.choices
    in_both = np.bincount(
        np.maximum(np.argsort(head.order), np.argsort(tail.order)), minlength=tasks
    ).cumsum()
    low = max(int(tasks * draw.uniform(0.05, 0.95)) - 5, 0)
    cut = low + 1 + int((np.arange(tasks) - in_both)[low : low + 11].argmin())
    is_early = np.zeros(tasks, bool)
    is_early[head.order[:cut]] = True
    child.order[:] = np.concatenate([head.order[:cut], tail.order[~is_early[tail.order]]])
    child.delay[:] = np.where(is_early, head.delay, tail.delay)
    child.needs[:] = np.where(is_early[floor.needs.task], head.needs, tail.needs)
    return cut


def _distance(one: Solution, other: Solution, tasks: int) -> int:
    places: list[Ints] = [np.argsort(each.choices[:tasks]) for each in (one, other)]
    return int(np.abs(places[0] - places[1]).sum())
