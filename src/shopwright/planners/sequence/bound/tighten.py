"""Raises the bound for as long as that pays, cheapest relaxation first."""

from collections import deque
from collections.abc import Iterator

from shopwright.engine.search import Search
from shopwright.planners.sequence.batches import fewest_changes
from shopwright.planners.sequence.bound.deadlines import rising_bounds
from shopwright.planners.sequence.bound.mix import MOST_CELLS, Mix, can_relax, single_parts
from shopwright.planners.sequence.bound.split import Split
from shopwright.planners.sequence.clock import Clock
from shopwright.planners.sequence.first import last_ends, least_order_costs
from shopwright.planners.sequence.line import Launches

_FIRST_NODES = 1_000
_MOST_DEADLINES = 7  # to branch on
_SPLIT_STEPS = 40  # between two growths of the graph
_STALL_ROUNDS, _STALL_GAIN = 4, 2e-4  # rounds that together gain less than this share end a stage


def tighten(launches: Launches, search: Search, clock: Clock) -> None:
    if can_relax(launches):
        for bound in _bounds(launches, clock):
            search.bound(launches.rounded_up(bound))


def _bounds(launches: Launches, clock: Clock) -> Iterator[float]:
    orders = launches.orders
    base = launches.constant + least_order_costs(orders, orders.soonest, last_ends(launches)).sum()
    whole = Mix(launches, launches.line, clock, timed=True)
    for nodes in (_FIRST_NODES // 16, _FIRST_NODES // 4, _FIRST_NODES):
        yield base + whole.develop(nodes).bound()
    # Stations with much slack remember further back than the whole line's graph can, but alone are small.
    parts = (Mix(launches, part, clock).develop(_FIRST_NODES // 8) for part in single_parts(launches.line))
    yield (
        base
        + launches.line.paint.change_cost * fewest_changes(launches)
        + sum(part.bound() for part in parts)
    )

    deadlines = len(launches.deadlines)
    if not deadlines:
        yield from _until_stalled(_growing(whole, base), _STALL_GAIN)
    elif deadlines <= _MOST_DEADLINES:
        yield from _until_stalled(_growing(whole, base), 100 * _STALL_GAIN)
        yield from rising_bounds(launches, whole, base + whole.bound())
    else:
        yield from _until_stalled(_growing(whole, base), 100 * _STALL_GAIN)
        if len(whole.graph) * launches.units <= MOST_CELLS:
            yield from _until_stalled(_splitting(Split(launches, whole, clock)), _STALL_GAIN)


def _growing(mix: Mix, base: float) -> Iterator[float]:
    while True:
        mix.grow()
        mix.tune()
        yield base + mix.bound()


def _splitting(split: Split) -> Iterator[float]:
    while True:
        yield max(split.ascent.advance().value for _ in range(_SPLIT_STEPS))
        split.grow()


def _until_stalled(bounds: Iterator[float], gain: float) -> Iterator[float]:
    recent = deque[float](maxlen=_STALL_ROUNDS + 1)
    for bound in bounds:
        yield bound
        recent.append(bound)
        if len(recent) > _STALL_ROUNDS and max(recent) - recent[0] <= gain * abs(bound):
            return
