"""The rules of working time and crews, for checkers."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from shopwright.shopfloor.clock import Clock
from shopwright.shopfloor.rota import Rota, first_overlap
from shopwright.shopfloor.working_time import Crew, Stretch
from shopwright.tables.wording import counted, show_list


def timing_fault(
    clock: Clock, rota: Rota, span: Stretch, duration: int, can_pause: bool, downtime: Sequence[Stretch]
) -> tuple[str, str] | None:
    """The rule that a piece of work breaks by itself, and words to put after its name."""
    start, end = span
    if downtime and (stop := first_overlap(downtime, start, end)):
        return "downtime", f"runs during the downtime from {clock.moment(stop[0])} to {clock.moment(stop[1])}"
    if end - start == duration and rota.is_unbroken(start, end):
        return None
    right_end = rota.end_of(start, duration)
    if not rota.always and not rota.works_at(start):
        return "shift", f"starts at {clock.moment(start)}, which is off shift"
    if end != right_end:
        ends = "can never end" if right_end is None else f"ends at {clock.moment(right_end)}"
        begun = f"needs {clock.length(duration)} of work, so begun at {clock.moment(start)}"
        return "duration", f"{begun} it {ends}, not at {clock.moment(end)}"
    if not can_pause and end - start > duration:
        pause = next(rota.stretches(start, end))[1]
        return "can_pause", f"cannot pause, and runs into the break at {clock.moment(pause)}"
    return None


class CrewUse(NamedTuple):
    name: str
    start: int
    end: int
    rota: Rota  # the crew is held only while this works
    people: int
    row: int


def crew_faults(clock: Clock, crew: Crew, uses: Iterable[CrewUse]) -> Iterator[tuple[int, str]]:
    """The plan's row and a message, for each piece of work that finds too few people."""
    events = sorted(
        (time, change, use.row, use)
        for use in uses
        for start, end in use.rota.stretches(use.start, use.end)
        for time, change in ((start, use.people), (end, -use.people))
    )
    busy, working, reported = 0, dict[int, str](), set[int]()
    for time, change, row, use in events:
        busy += change
        if change < 0:
            del working[row]
            continue
        working[row] = use.name
        if busy > crew.people and row not in reported:
            reported.add(row)
            need = f"need{'s' * (len(working) == 1)} {counted(busy, 'person', 'people')} of {crew.name}"
            names = show_list(working.values())
            yield row, f"at {clock.moment(time)}, {names} {need}, which has {crew.people:,}"
