"""Fits an earlier sequence to today's demand, and says which locks cannot hold."""

import itertools
from collections import Counter
from dataclasses import replace

from shopwright.engine.locks import Earlier, Locks
from shopwright.planners.sequence.problem import Sequence, Unit
from shopwright.tables.schema import Row
from shopwright.tables.wording import counted


def close_up(problem: Sequence, earlier: Earlier) -> Earlier:
    """Takes out units that are no longer wanted. Those behind move up, and so does the end of the freeze.

    A line has no empty places, and no new unit may come between frozen ones.
    """
    old = sorted(earlier.plan.get("sequence", []), key=lambda row: row["position"])
    rows, positions = _still_wanted(problem, old, earlier.until), {row["position"] for row in old}
    is_only_locks = all(row.get("locked") for row in old) and rows == old and not earlier.has_lost_rows
    has_gaps = positions != set(range(1, len(old) + 1))
    if len(positions) < len(old) or 0 in positions or (is_only_locks and has_gaps):
        return earlier  # no sequence with units missing, so its positions are meant as they stand
    is_frozen = Locks(until=earlier.until).frozen
    frozen = [row for row in rows if is_frozen(row["position"])]
    later = rows[len(frozen) :]
    pinned = _pinned([row for row in later if row.get("locked")], max(problem.units, len(rows)))
    free = (at for at in itertools.count(1) if at not in pinned)
    placed = pinned | dict(zip(free, frozen + [row for row in later if not row.get("locked")], strict=False))
    notices = []
    if gone := len(old) - len(rows):
        notices.append(f"Left out of the starting plan, as no longer demanded: {counted(gone, 'unit')}.")
    kept = [(at, row) for at, row in placed.items() if row.get("locked") or is_frozen(row["position"])]
    if moved := sum(at != row["position"] for at, row in kept):
        notices.append(f"Moved up to leave no empty position: {counted(moved, 'frozen or locked unit')}.")
    closed = {"sequence": [row | {"position": at} for at, row in sorted(placed.items())]}
    until = None if earlier.until is None else min(earlier.until, len(frozen) + 1)
    return replace(earlier.changed(closed, *notices), until=until)


def _still_wanted(problem: Sequence, rows: list[Row], until: float | None) -> list[Row]:
    """Where demand has shrunk, the last units that are free to go do so."""
    surplus = Counter(map(_unit, rows)) - Counter(problem.demand)
    wanted = []
    for row in reversed(rows):
        is_kept = row.get("locked") or (until is not None and row["position"] < until)
        if surplus[_unit(row)] and not (is_kept and _unit(row) in problem.demand):
            surplus[_unit(row)] -= 1
        else:
            wanted.append(row)
    return wanted[::-1]


def _pinned(locked: list[Row], last: int) -> dict[int, Row]:
    """Locked units keep their positions, unless the sequence now ends before them."""
    pinned = {}
    for row in reversed(locked):
        last = min(last, row["position"])
        pinned[last] = row
        last -= 1
    return pinned


def _unit(row: Row) -> Unit:
    return row["model"], row.get("order")


def locked_beyond_demand(problem: Sequence, locks: Locks) -> dict[Unit, int]:
    """The units that locks place more often than they are demanded, and how often."""
    units = Counter(unit for _, unit in {(row["position"], _unit(row)) for row in locks["sequence"]})
    return {unit: count for unit, count in units.items() if count > problem.demand.get(unit, 0)}


def position_conflicts(problem: Sequence, locks: Locks) -> list[str]:
    places, total = (
        Counter(at for at, _ in {(row["position"], _unit(row)) for row in locks["sequence"]}),
        problem.units,
    )
    found = [f"Position {at} is locked twice." for at, count in places.items() if count > 1]
    found += [f"Position {at} is locked, outside 1 to {total}." for at in places if not 1 <= at <= total]
    frozen = (at for at in range(1, total + 1) if locks.frozen(at))
    return found + [f"Position {at} is frozen and has no unit." for at in frozen if at not in places]
