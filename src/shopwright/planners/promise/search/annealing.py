"""Simulated annealing by ejection chains, on a few periods of the MILP.

A step changes one count by one, which breaks a balance: a pool now has a unit too many, say. It then mends
each broken balance through the count that the relaxation's duals favour, until none is left. This one idea
yields every useful move: accept, decline, delay, change the source, or trade a whole order for single units.
Invariant: between steps no strict row is broken that was kept before. Stations and materials may be
overloaded, at a penalty that rises while they stay so; only a state with no overload counts as a plan.
"""

import math
from typing import NamedTuple

import numpy as np

from shopwright.engine.annealing import allowed_rise, cooled
from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.kernels import RandomState, bare_kernel, pasted_kernel, random_below, random_unit

_LONGEST_CHAIN = 48
_MOST_KICKS = 3
_REVIEW_STEPS = 200
_DRIFT = 1e-8  # of a row's activity, from adding and taking back its terms
_cooled = pasted_kernel(cooled)


class Terms(NamedTuple):
    """A sparse matrix, by column or by row."""

    starts: Ints
    other: Ints  # each term's row, or its column
    coefficient: Floats


class Counts(NamedTuple):
    value: Floats
    most: Floats
    profit: Floats
    reduced_profit: Floats  # what one more is likely to add to the profit, once the chain is complete
    terms: Terms
    first_batch: int  # batches come last


class Rows(NamedTuple):
    activity: Floats
    lower: Floats
    upper: Floats
    strict: Flags
    dual: Floats
    penalty: Floats  # for each unit of overload, on top of the dual
    terms: Terms


class Chain(NamedTuple):
    """The changes of the step under way."""

    counts: Ints
    change: Floats
    moved: Floats  # by count; within a step, a count moves only one way
    length: Ints  # one number
    score: Floats  # the profit, the penalties, and how many rows are broken


def anneal(
    counts: Counts, rows: Rows, steps: int, initial: float, final: float, random: RandomState
) -> Floats:
    """The most profitable state met with no row broken, or failing that the last state."""
    links, best = np.zeros(_LONGEST_CHAIN, np.int64), counts.value.copy()
    chain = Chain(links, np.zeros(len(links)), np.zeros(len(best)), np.zeros(1, np.int64), np.zeros(3))
    return best if _cool(counts, rows, chain, best, steps, initial, final, random) else counts.value


@bare_kernel
def _cool(
    counts: Counts,
    rows: Rows,
    chain: Chain,
    best: Floats,
    steps: int,
    initial: float,
    final: float,
    random: RandomState,
) -> bool:
    score, best_profit, temperature = chain.score, -math.inf, initial
    for step in range(steps):
        if step % _REVIEW_STEPS == 0:
            temperature = _cooled(initial, final, step / steps)
            _review_penalties(rows, score)
        if score[2] == 0 and score[0] > best_profit + 1e-9 * final:
            best_profit = score[0]
            for count in range(len(best)):
                best[count] = counts.value[count]
        _step(counts, rows, chain, temperature, random)
    return best_profit > -math.inf


@pasted_kernel
def _step(counts: Counts, rows: Rows, chain: Chain, temperature: float, random: RandomState) -> None:
    """One change with its repairs, then a few more to even out the load, until the result is acceptable."""
    score = chain.score
    profit, penalties, broken = score[0], score[1], score[2]
    least = profit - penalties - allowed_rise(temperature, random)
    first = counts.first_batch if random_unit(random) < 0.6 else 0
    count = first + random_below(random, len(counts.value) - first)
    change = 1.0 if random_unit(random) < 0.5 else -1.0
    if _room(counts, count, change) < 1:
        change = -change
    accepted = False
    for _ in range(_MOST_KICKS):
        if chain.moved[count] * change < 0 or _room(counts, count, change) < 1:
            break
        if not _change_and_mend(counts, rows, chain, count, change, temperature, random):
            break
        accepted = score[0] - score[1] >= least
        row = -1 if accepted else _most_uneven_row(counts, rows, chain)
        if row < 0:
            break
        start = rows.terms.starts[row]
        count = rows.terms.other[start + random_below(random, rows.terms.starts[row + 1] - start)]
        change = -1.0 if rows.activity[row] > rows.upper[row] else 1.0
    for link in range(chain.length[0]):
        count = chain.counts[link]
        chain.moved[count] = 0.0
        if not accepted:
            counts.value[count] -= chain.change[link]
            for term in range(counts.terms.starts[count], counts.terms.starts[count + 1]):
                rows.activity[counts.terms.other[term]] -= chain.change[link] * counts.terms.coefficient[term]
    chain.length[0] = 0
    if not accepted:
        score[0], score[1], score[2] = profit, penalties, broken


@pasted_kernel
def _change_and_mend(
    counts: Counts,
    rows: Rows,
    chain: Chain,
    count: int,
    change: float,
    temperature: float,
    random: RandomState,
) -> bool:
    """False if a strict row that the chain touches cannot be mended."""
    link = chain.length[0]
    while count >= 0 and chain.length[0] < _LONGEST_CHAIN:
        _change(counts, rows, chain, count, change)
        row = -1
        while row < 0 and link < chain.length[0]:
            row = _broken_strict_row(counts, rows, chain.counts[link])
            link += row < 0
        if row < 0:
            return True
        count, change = _best_repair(counts, rows, chain, row, temperature, random)
    return False


@pasted_kernel
def _change(counts: Counts, rows: Rows, chain: Chain, count: int, change: float) -> None:
    link = chain.length[0]
    chain.counts[link], chain.change[link], chain.moved[count] = count, change, change
    chain.length[0] += 1
    counts.value[count] += change
    penalties, broken = 0.0, 0
    for term in range(counts.terms.starts[count], counts.terms.starts[count + 1]):
        row = counts.terms.other[term]
        before = _excess(rows, row)
        rows.activity[row] += change * counts.terms.coefficient[term]
        after = _excess(rows, row)
        penalties += (after - before) * (rows.dual[row] + rows.penalty[row])
        broken += int(after > _DRIFT) - int(before > _DRIFT)
    chain.score[0] += change * counts.profit[count]
    chain.score[1] += penalties
    chain.score[2] += broken


@pasted_kernel
def _broken_strict_row(counts: Counts, rows: Rows, count: int) -> int:
    """A count's strict rows come before its others."""
    for term in range(counts.terms.starts[count], counts.terms.starts[count + 1]):
        row = counts.terms.other[term]
        if not rows.strict[row]:
            break
        if _excess(rows, row) > _DRIFT:
            return row
    return -1


@pasted_kernel
def _best_repair(
    counts: Counts, rows: Rows, chain: Chain, row: int, temperature: float, random: RandomState
) -> tuple[int, float]:
    excess = _excess(rows, row)
    needed = -1.0 if rows.activity[row] > rows.upper[row] else 1.0
    chosen, change, best = -1, 0.0, -math.inf
    for term in range(rows.terms.starts[row], rows.terms.starts[row + 1]):
        count, coefficient = rows.terms.other[term], rows.terms.coefficient[term]
        way = needed if coefficient > 0 else -needed
        room = _room(counts, count, way)
        if room < 1 or chain.moved[count] * way < 0:
            continue
        size = abs(coefficient)
        reduced_profit = way * counts.reduced_profit[count] / size + 2 * temperature * random_unit(random)
        if size > excess:
            reduced_profit -= 2 * temperature  # it overshoots, and needs a further repair
        if reduced_profit > best:
            chosen, change, best = count, way * min(room, max(1.0, np.floor(excess / size))), reduced_profit
    return chosen, change


@pasted_kernel
def _most_uneven_row(counts: Counts, rows: Rows, chain: Chain) -> int:
    """Of the stations and materials that the chain touches, the one that loses most, overloaded or idle."""
    chosen, worst = -1, 0.0
    for link in range(chain.length[0]):
        count = chain.counts[link]
        if count < counts.first_batch:
            continue
        for term in range(counts.terms.starts[count], counts.terms.starts[count + 1]):
            row = counts.terms.other[term]
            spare = rows.upper[row] - rows.activity[row]
            loss = max(spare * rows.dual[row], -spare * rows.penalty[row])
            if loss > worst and not rows.strict[row]:
                chosen, worst = row, loss
    return chosen


@pasted_kernel
def _review_penalties(rows: Rows, score: Floats) -> None:
    score[1], score[2] = 0.0, 0.0
    for row in range(len(rows.activity)):
        excess = _excess(rows, row)
        if excess > _DRIFT:
            rows.penalty[row] *= 1.1
            score[2] += 1
        elif not rows.strict[row]:
            rows.penalty[row] *= 0.99
        score[1] += excess * (rows.dual[row] + rows.penalty[row])


@pasted_kernel
def _excess(rows: Rows, row: int) -> float:
    return max(0.0, rows.activity[row] - rows.upper[row], rows.lower[row] - rows.activity[row])


@pasted_kernel
def _room(counts: Counts, count: int, way: float) -> float:
    return counts.most[count] - counts.value[count] if way > 0 else counts.value[count]
