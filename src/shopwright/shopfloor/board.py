"""A plan laid out to be rearranged by hand. It may break rules. Times count time steps."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from shopwright.shopfloor.clock import Clock
from shopwright.shopfloor.lanes import Lane, Work
from shopwright.shopfloor.rota import Cover, Rota
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Row


class Option(NamedTuple):
    """A lane that can do some work, and how."""

    lane: int
    duration: int  # working time
    rota: Rota
    can_pause: bool = True


class Bar(NamedTuple):
    row: int  # of the plan's table
    lane: int
    work: Work
    options: Sequence[Option]  # none: the data fixes where it stands
    after: Sequence[int] = ()  # the rows that it follows
    wait: int = 0  # from its end until those that follow may start


class Owner(NamedTuple):
    """A job or a product."""

    cells: Row  # its name first, then what else tells people which it is
    release: int
    due: int | None


@dataclass(frozen=True)
class Board:
    """Work in time. Each bar is a row of the plan's first table, which has a `start`."""

    clock: Clock
    noun: str  # for a lane
    lanes: Sequence[Lane]
    bars: Sequence[Bar]
    owners: Mapping[str, Owner]
    lane_column: str | None = None  # where a row names its lane
    has_ends: bool = False  # whether rows have an `end`
    alike: Mapping[int, int] = field(default_factory=dict)  # lanes that a plan does not tell apart
    changeover: Callable[[int, Work, Work], int] | None = None  # on a lane, from one work to the next

    def moved(self, row: int, lane: int, start: int, behind: int | None = None) -> Row:
        """The cells that put a row at the first time from `start` on at which the lane's calendar lets it
        run. `behind` is a row of that lane to leave room for the changeover from."""
        bar = next((bar for bar in self.bars if bar.row == row), None)
        if bar is None:
            raise InputError("That row is not on the board.")
        option = next((option for option in bar.options if option.lane == lane), None)
        if option is None:
            why = f"cannot be done on that {self.noun}" if bar.options else "is fixed by the data"
            raise InputError(f"{bar.work.title} {why}.")
        start = max(start, self._set_up(bar, lane, behind))
        span = (start, start)
        if option.duration:
            downtime = self.lanes[lane].downtime
            found = option.rota.soonest(start, option.duration, option.can_pause, downtime)
            if found is None:
                since = self.clock.moment(start)
                raise InputError(f"{self.lanes[lane].name} has no time for {bar.work.title} from {since} on.")
            span = found
        cells: Row = {"start": self.clock.time(span[0])}
        if self.has_ends:
            cells["end"] = self.clock.time(span[1])
        return cells | ({self.lane_column: self.lanes[lane].name} if self.lane_column else {})

    def _set_up(self, bar: Bar, lane: int, behind: int | None) -> int:
        before = next((each.work for each in self.bars if each.row == behind and each.lane == lane), None)
        if before is None or self.changeover is None:
            return 0
        rota, time, left = self.lanes[lane].rota, before.end, self.changeover(lane, before, bar.work)
        stopped = Cover(rota, self.lanes[lane].downtime)
        while left and (end := rota.end_of(time, left)) is not None:
            time, left = end, stopped.worked(time, end)
        return time


class Tile(NamedTuple):
    row: int
    name: str
    detail: str
    colour: str
    warnings: Sequence[str] = ()  # what it costs to have it here
    is_broken: bool = False


@dataclass(frozen=True)
class Strip:
    """Units in order. Each tile is a row of the plan's first table, whose `column` gives its place."""

    column: str
    tiles: Sequence[Tile]
