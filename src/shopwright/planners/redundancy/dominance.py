"""Which designs no other beats, and an even sample of them where they are too many."""

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.planners.redundancy.totals import COST, RISK, WEIGHT

# Risks this close are one risk summed in two orders. Any wider and true points of a front are lost.
SAME_RISK = 2e-14


def unbeaten(totals: Floats) -> Ints:
    """The columns that no other matches or beats in all three totals; of equal columns, one."""
    count = totals.shape[1]
    if count < 2:
        return np.arange(count)
    lowest = totals[:RISK].min(axis=1)
    costs, weights = totals[:RISK].max(axis=1) - lowest + 1
    if costs * weights > min(30 * count + 200_000, 16_000_000):
        return _by_sorting(totals)
    cells = ((totals[COST] - lowest[COST]) * weights + (totals[WEIGHT] - lowest[WEIGHT])).astype(np.intp)
    return _on_grid(cells, totals[RISK], (int(costs), int(weights)))


def _on_grid(cells: Ints, risk: Floats, shape: tuple[int, int]) -> Ints:
    """A cell's lowest risk stands if it is below that of every cell of no more cost and weight."""
    lowest = np.full(shape[0] * shape[1], np.inf)
    np.minimum.at(lowest, cells, risk)
    grid = lowest.reshape(shape)
    within = np.minimum.accumulate(np.minimum.accumulate(grid, axis=0), axis=1) * (1 - SAME_RISK)
    grid[1:][grid[1:] >= within[:-1]] = np.inf
    grid[:, 1:][grid[:, 1:] >= within[:, :-1]] = np.inf
    standing = np.flatnonzero(risk == lowest[cells])
    return standing[np.unique(cells[standing], return_index=True)[1]]


def _by_sorting(totals: Floats) -> Ints:
    import moocore

    order = np.argsort(totals[RISK])
    ranked = totals.T[order]
    risk = ranked[:, RISK]
    ranked[:, RISK] = np.concatenate([[0], np.cumsum(risk[:-1] < risk[1:] * (1 - SAME_RISK))])
    return order[moocore.is_nondominated(ranked)]


def sample(totals: Floats, most: int) -> Ints:
    """About `most` columns, spread over cost and weight. The cheapest, lightest and safest are among them."""
    if totals.shape[1] <= most:
        return np.arange(totals.shape[1])
    lean = _leanest(totals)
    lean = lean[np.linspace(0, len(lean) - 1, min(len(lean), most // 4 + 2)).astype(np.intp)]
    return np.union1d(lean, _safest_of_each_tile(totals, max(1, most - len(lean))))


def _leanest(totals: Floats) -> Ints:
    """Unbeaten in cost and weight alone: these are what fits under tight limits."""
    order = np.lexsort((totals[WEIGHT], totals[COST]))
    lightest = np.minimum.accumulate(totals[WEIGHT, order])
    return order[np.concatenate([[True], lightest[1:] < lightest[:-1]])]


def _safest_of_each_tile(totals: Floats, most: int) -> Ints:
    order = np.argsort(totals[RISK])
    places = totals[:RISK, order] - totals[:RISK].min(axis=1, keepdims=True)
    places /= places.max(axis=1, keepdims=True) + 1
    kept, side = order[:1], int(most**0.5)
    # A front covers only a band of the plane, so the tiles shrink until enough of them are in use.
    for _ in range(8):
        tiles = np.floor(places[COST] * side) * side + np.floor(places[WEIGHT] * side)
        firsts = np.unique(tiles, return_index=True)[1]
        if len(firsts) > most:
            break
        kept = order[firsts]
        if len(kept) > 0.8 * most:
            break
        side = int(side * (0.95 * most / len(kept)) ** 0.5) + 1
    return kept
