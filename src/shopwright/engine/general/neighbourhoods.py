"""Which variables to free next. Each neighbourhood learns its size, and is chosen by its gain a second."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.matrix import Matrix
from shopwright.engine.milp import EVERY

_FIRST_SIZE, _LEAST_SIZE = 150, 10  # whole variables
_FEW_CONTINUOUS = 3_000
_MOST_QUANTITIES = 8_000
_SWITCH_RANGE = 5  # a whole variable with more values is a quantity, which rounds well
_EXPLORING = 0.25


class Relaxation(NamedTuple):
    values: Floats
    reduced_costs: Floats  # their sizes
    multipliers: Floats  # of the rows, likewise


class Structure:
    """A model that minimises, with its variables' periods and groups."""

    def __init__(self, matrix: Matrix, periods: Ints, groups: Ints) -> None:
        self.matrix, self.periods, self.groups = matrix, periods, groups
        movable = matrix.upper > matrix.lower
        self.whole, self.continuous = np.flatnonzero(matrix.whole & movable), ~matrix.whole & movable
        self.is_switch = matrix.whole & (matrix.upper - matrix.lower <= _SWITCH_RANGE)
        self.quantities = np.flatnonzero(movable & ~self.is_switch)
        shape = (len(matrix.row_lower), len(matrix.cost))
        self._entries = sparse.csc_array((np.ones(len(matrix.rows)), matrix.rows, matrix.starts), shape)
        self._lengths = np.bincount(matrix.rows, minlength=shape[0])

    def near(self, columns: Floats) -> Floats:
        """How strongly each variable shares rows with these. A long row ties its variables only loosely."""
        return self.in_rows(self._entries @ columns)

    def in_rows(self, rows: Floats) -> Floats:
        return self._entries.T @ (rows / np.maximum(self._lengths, 1))

    def with_continuous(self, whole: Ints) -> Ints:
        """Stock and the like must be free to follow the whole variables."""
        is_free = np.zeros(len(self.periods), bool)
        is_free[whole] = True
        if np.count_nonzero(self.continuous) <= _FEW_CONTINUOUS:
            return np.flatnonzero(is_free | self.continuous)
        short = self._lengths <= 50
        for hop in range(4):
            touched = self._entries @ is_free > 0
            reached = self.continuous & (self.in_rows(touched & (short | (hop == 0))) > 0)
            if hop and np.count_nonzero(reached) > _FEW_CONTINUOUS + 3 * len(whole):
                break
            is_free |= reached
        return np.flatnonzero(is_free)


@dataclass
class Neighbourhood:
    name: str
    # (the incumbent, the rows that it breaks) -> how far each variable is from the centre
    distances: Callable[[Floats, Flags], Floats]
    relaxes_quantities: bool = False  # they are fractions at first, and made whole afterwards
    frees_quantities: bool = False  # all of them, so that only switches are chosen
    size: float = _FIRST_SIZE
    gain: float = 0.0
    seconds: float = 0.0

    def learn(self, gain: float, seconds: float, aim: float, is_solved: bool) -> None:
        self.gain, self.seconds = 0.7 * self.gain + gain, 0.7 * self.seconds + seconds
        if not is_solved or seconds > aim:
            self.size = max(_LEAST_SIZE, self.size * 0.75)
        elif seconds < aim / 2:
            self.size *= 1.2 if gain > 0 and seconds > aim / 6 else 1.5


class Neighbourhoods:
    def __init__(self, structure: Structure, relaxation: Relaxation | None, seed: int) -> None:
        self._structure, self._relaxation = structure, relaxation
        self._random = np.random.default_rng(seed)
        periods, groups = (
            len(np.unique(tags[structure.whole])) > 1 for tags in (structure.periods, structure.groups)
        )
        self.all = [Neighbourhood("rows", self._by_rows)]
        self.all += [Neighbourhood("periods", self._by_period)] * periods
        self.all += [Neighbourhood("groups", self._by_group)] * groups
        self.all += [Neighbourhood("both", self._by_both)] * (periods and groups)
        has_both_kinds = 0 < np.count_nonzero(structure.is_switch[structure.whole]) < len(structure.whole)
        if has_both_kinds:
            every = len(structure.quantities) <= _MOST_QUANTITIES
            size = _FIRST_SIZE / 5 if every else _FIRST_SIZE * 4
            self.all += [
                Neighbourhood(f"relaxed {n.name}", n.distances, True, every, size) for n in self.all[1:]
            ]
        if relaxation is not None:
            self.all.insert(0, Neighbourhood("reduced costs", self._by_reduced_cost, size=400))

    def forget_gains(self) -> None:
        """What mended broken rows says little of what lowers the cost."""
        for each in self.all:
            each.gain = 0.0

    def choose(self) -> Neighbourhood:
        if untried := [each for each in self.all if not each.seconds]:
            return untried[0]
        rates = np.array([each.gain / each.seconds for each in self.all])
        shares = _EXPLORING / len(rates) + (rates / rates.sum() if rates.any() else 0)
        chances = shares / np.array([each.seconds for each in self.all])
        return self.all[self._random.choice(len(rates), p=chances / chances.sum())]

    def free(self, neighbourhood: Neighbourhood, values: Floats, broken: Flags) -> Ints:
        structure = self._structure
        candidates = structure.whole
        if neighbourhood.frees_quantities:
            candidates = candidates[structure.is_switch[candidates]]
        neighbourhood.size = min(neighbourhood.size, len(candidates))
        distances = neighbourhood.distances(values, broken)[candidates]
        chosen = candidates[np.argsort(distances, kind="stable")[: int(neighbourhood.size)]]
        if neighbourhood.frees_quantities:
            return np.union1d(chosen, structure.quantities)
        return structure.with_continuous(chosen)

    def _centre(self, values: Floats, broken: Flags) -> int:
        """A variable in use, and in a broken row if there is one."""
        structure = self._structure
        weights = (values != 0) + 1e-3
        if broken.any():
            weights *= structure.in_rows(broken.astype(float)) + 1e-12
        weights = weights[structure.whole]
        return int(self._random.choice(structure.whole, p=weights / weights.sum()))

    def _noise(self, tags: Ints) -> Floats:
        """One draw for each period or group, so that its variables are freed together."""
        return self._random.random(tags.max(initial=0) + 2)[tags]

    def _period_distances(self, centre: int) -> Floats:
        periods = self._structure.periods
        middle = periods[centre] if periods[centre] != EVERY else self._random.integers(periods.max() + 2)
        return np.where(periods == EVERY, 0, np.abs(periods - middle + self._random.choice([-0.25, 0.25])))

    def _group_ranks(self, centre: int) -> Floats:
        """The centre's group comes first, and then those that share the most rows with it."""
        groups = self._structure.groups
        own = groups == groups[centre] if groups[centre] != EVERY else np.arange(len(groups)) == centre
        slots = groups % (count := groups.max(initial=0) + 2)
        ties = np.bincount(slots, self._structure.near(own.astype(float)), count)
        ties = (ties + 0.05 * ties.mean()) * self._random.exponential(size=count)
        ties[[slots[centre], EVERY]] = np.inf
        return np.argsort(np.argsort(-ties))[slots].astype(float)

    def _by_period(self, values: Floats, broken: Flags) -> Floats:
        distances = self._period_distances(self._centre(values, broken))
        return distances + 0.1 * self._noise(self._structure.groups)

    def _by_group(self, values: Floats, broken: Flags) -> Floats:
        centre = self._centre(values, broken)
        distances = self._period_distances(centre)
        return self._group_ranks(centre) + distances / (distances.max() + 1)

    def _by_both(self, values: Floats, broken: Flags) -> Floats:
        centre = self._centre(values, broken)
        ranks, distances = self._group_ranks(centre), self._period_distances(centre)
        stretch = self._random.lognormal() * (ranks.max() + 1) / (distances.max() + 1)
        return np.maximum(ranks, stretch * distances)

    def _by_rows(self, values: Floats, broken: Flags) -> Floats:
        """A random walk through shared rows, which lingers at the variables in use."""
        structure = self._structure
        visits = np.zeros(len(values))
        visits[self._centre(values, broken)] = 1
        for _ in range(4):
            spread = structure.near(visits * np.where(values != 0, 1, 0.1))
            visits += spread / (spread.sum() or 1)
        return -visits * np.where(values != 0, 10, 1) * self._random.exponential(size=len(values))

    def _by_reduced_cost(self, values: Floats, broken: Flags) -> Floats:
        """RINS and the core problem: where the incumbent leaves the relaxation, or could at little cost."""
        assert self._relaxation is not None
        differs = np.abs(values - self._relaxation.values) > 1e-6
        costs = self._relaxation.reduced_costs
        typical = costs[costs > 0].mean() if costs.any() else 1.0
        noise = self._noise(self._structure.groups) + 0.2 * self._random.random(len(values))
        return np.where(differs, 0.001 * typical, costs + 0.01 * typical) * noise
