"""What a move does to utility work, judged at its seams.

A run of units causes the same utility work read forwards or backwards. So each seam keeps two offsets a
station: the one that the units before it leave, and the one that the units after it would leave if they
ran backwards. Joining two runs adds utility work where the two together pass the slack. That is exact
once offsets have fallen back into step within each run, and short runs are walked unit by unit.

Times are scaled to 32-bit integers, so that every loop over stations is a vector loop.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel, inner_kernel, pasted_kernel
from shopwright.planners.sequence.line import Launches
from shopwright.planners.sequence.search.moves import Move

_WALKED = 3  # runs up to this long are walked
_LANES = 32  # compilers vectorise this many stations at a time


class Stations(NamedTuple):
    extra: NDArray[np.int32]  # by lot and station
    slack: NDArray[np.int32]
    # Row 2p is the offset that reaches position p, row 2p + 1 the backward one. Two spare rows follow.
    offsets: NDArray[np.int32]
    utility: Ints  # by position
    seam: Ints  # by position: the utility work that would vanish if all offsets were reset before it
    overflow_cost: float  # of one scaled time unit
    scale: float
    last_extra: Floats  # by lot and station, unscaled
    finish_cost: float
    return_cost: float


def new_stations(launches: Launches) -> Stations:
    line, units = launches.line, launches.units
    true_extra = line.extra[launches.lots.model]
    slack = np.minimum(line.slack, units * np.maximum(true_extra.max(0), 0))
    count = len(slack)
    scale = 2.0 ** math.floor(math.log2(2**29 / (slack.sum() or 1)))
    width = count if count <= 6 else -(-count // _LANES) * _LANES
    extra = np.pad(np.maximum(true_extra, -slack) * scale, ((0, 0), (0, width - count))).round()
    scaled_slack = np.pad(slack * scale, (0, width - count)).round().astype(np.int32)
    offsets = np.zeros((2 * units + 4, width), np.int32)
    if line.return_cost:
        offsets[2 * units + 1] = scaled_slack
    return Stations(
        np.ascontiguousarray(extra, np.int32),
        scaled_slack,
        offsets,
        np.zeros(units, np.int64),
        np.zeros(units + 1, np.int64),
        line.overflow_cost / scale,
        scale,
        true_extra,
        line.finish_cost,
        line.return_cost,
    )


@pasted_kernel
def _launch(stations: Stations, before: int, lot: int, after: int) -> tuple[int, bool]:
    """Fill one row of offsets from another. Returns the utility work, and whether the row changed."""
    offsets, extra, slack = stations.offsets[before], stations.extra[lot], stations.slack
    result = stations.offsets[after]
    zero = utility = changed = np.int32(0)
    for station in range(len(slack)):
        reached = np.int32(offsets[station] + extra[station])
        finish = min(reached, slack[station])
        utility = np.int32(utility + np.int32(reached - finish))
        changed = np.int32(changed | (result[station] ^ max(finish, zero)))
        result[station] = max(finish, zero)
    return np.int64(utility), changed != 0  # type: ignore[return-value]


@pasted_kernel
def _join(stations: Stations, before: int, after: int) -> int:
    forward, backward, slack = stations.offsets[before], stations.offsets[after], stations.slack
    zero = utility = np.int32(0)
    for station in range(len(slack)):
        utility = np.int32(
            utility + max(np.int32(forward[station] + backward[station] - slack[station]), zero)
        )
    return np.int64(utility)  # type: ignore[return-value]


@pasted_kernel
def estimate(stations: Stations, sequence: Ints, move: Move) -> float:
    """About what the move adds to the stations' cost."""
    spare = 2 * len(sequence) + 2
    row, change = 2 * move.start, 0
    for start, end, turned in (
        (move.second, move.end, move.turn_second),
        (move.middle, move.second, False),
        (move.start, move.middle, move.turn_first),
    ):
        if end - start > _WALKED:
            entry, leave = (2 * end, 2 * start + 1) if turned else (2 * start + 1, 2 * end)
            change += _join(stations, row, entry) - stations.seam[start]
            row = leave
            continue
        for step in range(end - start):
            place = end - 1 - step if turned else start + step
            after = spare + (row == spare)
            change += _launch(stations, row, sequence[place], after)[0] - stations.utility[place]
            row = after
    change += _join(stations, row, 2 * move.end + 1) - stations.seam[move.end]
    return stations.overflow_cost * change


@inner_kernel
def follow_forwards(stations: Stations, sequence: Ints, start: int, end: int) -> tuple[float, int]:
    """Update offsets after [start, end) changed. Returns the added cost, and where they fell into step."""
    change, place, changed = 0, start, True
    while place < len(sequence) and (changed or place < end):
        utility, changed = _launch(stations, 2 * place, sequence[place], 2 * place + 2)
        change += utility - stations.utility[place]
        stations.utility[place] = utility
        place += 1
    return stations.overflow_cost * change, place


@inner_kernel
def follow_backwards(stations: Stations, sequence: Ints, start: int, end: int, in_step: int) -> None:
    """Update the backward offsets after [start, end) changed, and the seams up to `in_step`."""
    place, changed = end, True
    while place > 0 and (changed or place > start):
        changed = _launch(stations, 2 * place + 1, sequence[place - 1], 2 * place - 1)[1]
        place -= 1
    for seam in range(place, in_step + 1):
        stations.seam[seam] = _join(stations, 2 * seam, 2 * seam + 1)


@inner_kernel
def closing_cost(stations: Stations, sequence: Ints) -> float:
    """The cost of where the operators finish the last unit."""
    last, cost = len(sequence) - 1, 0.0
    for station in range(stations.last_extra.shape[1]):
        offset = stations.offsets[2 * last, station] / stations.scale
        reached = offset + stations.last_extra[sequence[last], station]
        finish = min(reached, stations.slack[station] / stations.scale)
        cost += stations.finish_cost * finish + stations.return_cost * max(finish, 0.0)
    return cost


@bare_kernel
def settle(stations: Stations, sequence: Ints, start: int, end: int) -> float:
    """Update everything after [start, end) changed, and return the closing cost."""
    in_step = follow_forwards(stations, sequence, start, end)[1]
    follow_backwards(stations, sequence, start, end, in_step)
    return closing_cost(stations, sequence)
