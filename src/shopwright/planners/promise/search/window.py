"""Cuts a few periods out of the MILP for the annealing, with the orders whose fate is closest to a tie."""

import numpy as np

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.planners.promise.relaxation import Relaxation
from shopwright.planners.promise.schema import REGULAR, STOCK
from shopwright.planners.promise.search.annealing import Counts, Rows, Terms

Entries = tuple[Ints, Ints, Floats]  # rows, columns and coefficients
_NO_FATE = 1e16  # unit gains below any fate that a bundle can have


class Windows:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation, self._matrix, self._model = relaxation, relaxation.matrix, relaxation.model
        variables, rows, layout = self._model.variables, self._model.rows, self._model.layout
        self._strict = np.ones(len(self._matrix.row_lower), bool)
        self._strict[rows.capacity] = self._strict[rows.material] = False
        self._is_material = np.zeros_like(self._strict)
        self._is_material[rows.material] = True
        # What a take earns beyond the price of the units that it needs.
        declining = relaxation.reduced_profit[variables.declined]
        self._worth = relaxation.reduced_profit[variables.take] - declining[layout.takes.bundle]
        book = self._model.book
        gains = np.abs(book.gain(np.arange(len(book.due)), 0, REGULAR, 0))
        self.unit_gain = float(np.median(gains[gains > 0])) if gains.any() else 1.0

    def cut(
        self, values: Floats, periods: Ints, bundles: int, random: np.random.Generator
    ) -> tuple[Ints, Counts, Rows]:
        """The free columns, and the problem in them while all others keep their values."""
        variables, layout, matrix = self._model.variables, self._model.layout, self._matrix
        inside = np.isin(np.arange(self._model.book.periods), periods)
        choices, advantage = self._choices(values, inside, bundles, random)
        batches = inside[layout.batches.period]
        others = np.concatenate([variables.supply[batches[layout.supplies.batch]], variables.batch[batches]])
        columns = np.concatenate([choices, others])
        rows, by_column = self._rows(values, columns, periods, np.flatnonzero(batches))
        advantage = np.concatenate([advantage, self._relaxation.reduced_profit[others]])
        first_batch = len(columns) - int(batches.sum())
        counts = Counts(
            values[columns], matrix.upper[columns], matrix.cost[columns], advantage, by_column, first_batch
        )
        return columns, counts, rows

    def _choices(
        self, values: Floats, inside: Flags, wanted: int, random: np.random.Generator
    ) -> tuple[Ints, Floats]:
        """The takes and refusals to set free, each with its lead over the best other fate of its bundle."""
        variables, takes = self._model.variables, self._model.layout.takes
        take = np.flatnonzero(inside[takes.period])
        bundles, place = np.unique(takes.bundle[take], return_inverse=True)
        fate = 1 + (np.diff(place, prepend=-1) == 0)
        column, worth = np.full((len(bundles), 3), -1), np.full((len(bundles), 3), -_NO_FATE * self.unit_gain)
        refusable = self._matrix.upper[variables.declined[bundles]] > 0
        column[refusable, 0], worth[refusable, 0] = variables.declined[bundles[refusable]], 0.0
        column[place, fate], worth[place, fate] = variables.take[take], self._worth[take]
        second, best = np.sort(worth, axis=1)[:, 1:].T[:, :, None]
        advantage = worth - np.where(worth == best, second, best)
        held = (column >= 0) & (values[column] > 0)
        lead = np.where(held, advantage, np.inf).min(axis=1).clip(0) + self.unit_gain / 20
        chosen = np.argsort(lead * random.uniform(0.3, 1, len(bundles)))[:wanted]
        chosen = chosen[lead[chosen] < _NO_FATE / 10 * self.unit_gain]
        free = column[chosen] >= 0
        return column[chosen][free], advantage[chosen][free]

    def _rows(self, values: Floats, columns: Ints, periods: Ints, batches: Ints) -> tuple[Rows, Terms]:
        matrix, model = self._matrix, self._model
        row, column, coefficient = self._entries(columns, periods, batches)
        rows, row = np.unique(row, return_inverse=True)
        activity, duals = matrix.activity(values), self._relaxation.duals.copy()
        upper, lower = matrix.row_upper - activity, matrix.row_lower - activity
        # A material's row stands for its lowest stock from this period of the window to the next.
        materials = model.rows.material[periods]
        upper[materials] = np.minimum.reduceat(values[model.variables.closing], periods)
        duals[materials[:-1]] -= duals[materials[1:]]
        strict = self._strict[rows]
        size = np.bincount(row, np.abs(coefficient)) / np.bincount(row)
        penalty = self.unit_gain * np.where(strict, 100.0, 0.5) / size
        dual = np.where(strict, 0.0, duals[rows].clip(0))
        by_row = _terms(row, column, coefficient, np.argsort(row, kind="stable"), len(rows))
        by_column = _terms(column, row, coefficient, np.lexsort((~strict[row], column)), len(columns))
        return Rows(np.zeros(len(rows)), lower[rows], upper[rows], strict, dual, penalty, by_row), by_column

    def _entries(self, columns: Ints, periods: Ints, batches: Ints) -> Entries:
        """The matrix in these columns. A batch draws on the materials of its own and all later periods."""
        matrix, model, made = self._matrix, self._model, self._model.layout.batches
        lengths = matrix.starts[columns + 1] - matrix.starts[columns]
        column = np.repeat(np.arange(len(columns)), lengths)
        term = np.arange(len(column)) + (matrix.starts[columns] - lengths.cumsum() + lengths)[column]
        kept = ~self._is_material[matrix.rows[term]]
        draws = (made.period[batches, None] <= periods) & (made.source[batches, None] != STOCK)
        usage = draws[:, :, None] * model.book.plant.usage[made.model[batches], None, :]
        batch, period, material = np.nonzero(usage)
        return (
            np.concatenate([matrix.rows[term[kept]], model.rows.material[periods[period], material]]),
            np.concatenate([column[kept], len(columns) - len(batches) + batch]),
            np.concatenate([matrix.coefficients[term[kept]], usage[batch, period, material]]),
        )


def _terms(major: Ints, minor: Ints, coefficient: Floats, ranked: Ints, size: int) -> Terms:
    return Terms(np.searchsorted(major[ranked], np.arange(size + 1)), minor[ranked], coefficient[ranked])
