"""Column generation for a single plant, where a column is one cell's mix of machine types.

The mixes say which pairs of types can stand together, which gives a lower bound, and a dive gives a layout.
Each exact pricing is also a Fenchel cut, under which a branch and bound makes the numbers of machines whole.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.highs import run_lp, run_mip
from shopwright.engine.search import Search
from shopwright.planners.cells.arrays import Shop
from shopwright.planners.cells.bound.best_mix import Profits, best_mix, good_mixes
from shopwright.planners.cells.bound.pair_model import PairModel
from shopwright.planners.cells.first import filled_layout
from shopwright.planners.cells.scales import scales_of
from shopwright.planners.cells.scope import Scope

_MOST_TYPES, _MOST_LINKS = 100, 10_000
_AT_A_TIME = 10
_EXACT_EVERY, _NODES = 8, 2_000_000
_SETTLED, _SETTLED_IN_A_DIVE = 2e-4, 2e-3  # of the master's cost
_CUT_ROUNDS, _WHOLE_NODES = 5, 200
_DUAL, _PRIMAL = 1, 4


class _Column(NamedTuple):
    period: int
    kind: int
    mix: Flags


class _Cut(NamedTuple):
    """No layout of the period has more profit than `most`."""

    period: int
    pair: Floats  # [pair], of all periods
    own: Floats  # [kind, machine]
    filling: Floats  # [kind]
    most: float


def suits(shop: Shop) -> bool:
    plants, cells, types = shop.floors.initial.shape
    options = np.diff(shop.routings.first_option)
    links = shop.periods * int(options[1:] @ options[:-1])
    # Where a period's output can be far above its demand, the master is slow and its bound weak.
    most = _MOST_LINKS // 10 if shop.network.room.size and shop.periods > 1 else _MOST_LINKS
    return plants == 1 and cells > 1 and types <= _MOST_TYPES and 0 < links <= most


class PairMaster:
    """Call `bound`, and then if need be `dive` and `bound_by_cuts`. Each takes about `seconds` at most."""

    def __init__(self, shop: Shop, scope: Scope, search: Search) -> None:
        self._shop, self._scope, self._search, self._model = shop, scope, search, PairModel(shop, scope)
        milp, holders = self._model.milp, self._model.holders
        self._cells = milp.rows("one mix a cell", holders.shape[:2], upper=self._model.cells)
        self._holders = milp.rows("held in a mix", holders.shape, 0, 0)
        milp.add(self._holders, holders)
        artificial = scales_of(shop).shortage * shop.network.demand.sum() / holders.shape[2]
        milp.add(self._holders, milp.variables("held in none", holders.shape, artificial), -1)
        self._filled = milp.rows("filled by a mix", holders.shape[:2], upper=0)
        milp.add(self._filled, self._model.filled)
        milp.add(self._filled, milp.variables("filled by none", holders.shape[:2], artificial), -1)
        self._pairs = milp.rows("together in a mix", len(self._model.together), upper=0)
        milp.add(self._pairs, self._model.together)
        self._highs, self._first = milp.highs(relax=True), milp.column_count
        self._columns: list[_Column] = []
        self._cuts: list[_Cut] = []
        self._values: Floats | None = None

    def bound(self, start: Ints, seconds: float) -> None:
        """The first columns come from the layout `start`."""
        for period, cell in np.ndindex(start.shape[1:3]):
            self._add(_Column(period, int(self._model.kind[cell]), start[0, period, cell] > 0))
        until, periods = self._search.elapsed + seconds, range(self._shop.periods)
        while (cost := self._generate(until, _SETTLED, _EXACT_EVERY)) is not None:
            duals, columns = self._duals(), len(self._columns)
            gain = sum(self._price(duals, period, exactly=True) for period in periods)
            self._search.bound(cost - gain)
            if gain <= _SETTLED * abs(cost) or len(self._columns) == columns:
                return

    def dive(self, seconds: float) -> Ints | None:
        """Round up each period's nearest column and generate further ones, until all are whole."""
        until = self._search.elapsed + seconds
        while (values := self._values) is not None and self._search.running:
            shares = values[self._first :]
            fractions, periods = (shares + 1e-6) % 1, np.array([each.period for each in self._columns])
            if fractions.max() < 1e-4 or self._search.elapsed >= until:
                return self._layout(values)
            nearest = [np.argmax(fractions * (periods[: len(shares)] == period)) for period in set(periods)]
            least = np.floor(shares + 1e-6)
            least[nearest] += fractions[nearest] >= 1e-4
            columns = np.arange(self._first, len(values), dtype=np.int32)
            self._highs.changeColsBounds(len(columns), columns, least, np.full(len(columns), np.inf))
            self._highs.setOptionValue("simplex_strategy", _DUAL)
            if self._generate(until, _SETTLED_IN_A_DIVE, _EXACT_EVERY) is None:
                return self._layout(self._values if self._values is not None else values)
        return None

    def bound_by_cuts(self, seconds: float) -> None:
        if not self._cuts or not self._search.running:
            return
        model = PairModel(self._shop, self._scope)
        model.limit_neighbours()
        for cut in self._cuts[-_CUT_ROUNDS * self._shop.periods :]:
            if size := max(cut.pair.max(initial=0), np.abs(cut.own).max(), cut.filling.max()):
                row = model.milp.row("cut", model.together, cut.pair / size, upper=cut.most / size + 1e-6)
                model.milp.add(row, model.holders[cut.period], cut.own / size)
                model.milp.add(row, model.filled[cut.period], cut.filling / size)
        highs = model.milp.highs(mip_rel_gap=_SETTLED, mip_max_nodes=_WHOLE_NODES)
        run_mip(highs, self._search, seconds=seconds, on_bound=self._search.bound)

    def _generate(self, until: float, settled: float, rounds: int) -> float | None:
        """Columns from local search alone. Returns the master's cost, and leaves it solved."""
        for done in range(rounds + 1):
            answer = run_lp(self._highs, self._search, until - self._search.elapsed, recheck=False)
            if answer.status != "optimal" or answer.objective is None or not self._search.running:
                return None
            self._values, duals = answer.values, self._duals()
            self._highs.setOptionValue("simplex_strategy", _PRIMAL)  # new columns leave the basis feasible
            enough = settled * abs(answer.objective) / self._shop.periods
            if done == rounds or not sum(self._price(duals, at, enough) for at in range(self._shop.periods)):
                break
        return answer.objective

    def _duals(self) -> Floats:
        return np.array(self._highs.getSolution().row_dual)

    def _price(self, duals: Floats, period: int, enough: float = 0, exactly: bool = False) -> float:
        """How far columns could lower the master's cost (`exactly`: at most). If `enough`, they are added."""
        model, (periods, one, other) = self._model, self._model.pairs
        weights, own = np.maximum(-duals[self._pairs], 0) * (periods == period), -duals[self._holders[period]]
        filling, threshold = np.maximum(-duals[[self._filled[period], self._cells[period]]], 0)
        pair, best, found = np.zeros((own.shape[1], own.shape[1])), np.zeros(len(own)), []
        np.add.at(pair, ([one, other], [other, one]), weights)
        for kind in np.flatnonzero(model.most).tolist():
            sizes = np.arange(min(model.most[kind], len(pair)) + 1)
            profits = Profits(own[kind], pair, filling[kind] * np.minimum(sizes, model.least[kind]))
            mixes = good_mixes(profits)
            best[kind] = max(profits.of(mixes).max(), 0)
            if exactly:
                best[kind], mix = best_mix(profits, best[kind], _NODES)
                mixes = np.vstack([mixes, mix])
            reduced = threshold[kind] * (1 + 1e-7) - profits.of(mixes)
            likeliest = np.argsort(reduced, kind="stable")[:_AT_A_TIME]
            found += [_Column(period, kind, mix) for mix in mixes[likeliest[reduced[likeliest] < 0]]]
        if exactly:
            self._cuts.append(_Cut(period, weights, own, filling, float(model.cells @ best)))
        gain = float(model.cells @ np.maximum(best - threshold, 0))
        for column in found if gain > enough else ():
            self._add(column)
        return gain if gain > enough else 0.0

    def _add(self, column: _Column) -> None:
        (period, kind, mix), (periods, one, other) = column, self._model.pairs
        pairs = self._pairs[(periods == period) & mix[one] & mix[other]]
        rows = [
            self._cells[period, kind],
            self._filled[period, kind],
            *self._holders[period, kind, mix],
            *pairs,
        ]
        entries = [1, -min(mix.sum(), self._model.least[kind]), *[-1] * (len(rows) - 2)]
        self._highs.addCol(0.0, 0, np.inf, len(rows), np.array(rows, np.int32), np.array(entries, float))
        self._columns.append(column)

    def _layout(self, values: Floats) -> Ints:
        """Each cell takes the likeliest column of its kind, and then the master's further machines."""
        shop, (lower, upper), shares = self._shop, self._scope, values[self._first :].copy()
        counts = lower.counts.copy()
        places = np.array([(each.period, each.kind) for each in self._columns[: len(shares)]])
        for period, cell in np.ndindex(counts.shape[1:3]):
            own = shares * (places == (period, self._model.kind[cell])).all(axis=1)
            if own.max() > 1e-6:
                shares[own.argmax()] -= 1
                spare = counts[0, period].sum(axis=0) < shop.floors.available[0, period]
                joining = self._columns[own.argmax()].mix & spare & (upper.counts[0, period, cell] > 0)
                counts[0, period, cell] = np.maximum(counts[0, period, cell], joining)
        wanted = np.ceil(values[self._model.counts].sum(axis=1) - 0.1).astype(np.int64)
        return filled_layout(
            shop, Scope(lower._replace(counts=counts), upper), shop.floors.least, wanted[None]
        )
