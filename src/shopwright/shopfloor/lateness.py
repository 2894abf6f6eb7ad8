"""Why a job or product is late: where the time went on the chain of work that ends it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from shopwright.shopfloor.clock import Clock
from shopwright.shopfloor.lanes import Lane, Work
from shopwright.tables.schema import Row
from shopwright.tables.wording import counted, show_list

_MOST_TOLD = 12  # links of one chain
_MOST_AHEAD = 3


class Hold(NamedTuple):
    """What kept a work from being ready, other than its lane."""

    until: int
    cause: str  # short, to sum by: "parts"
    words: str  # to follow "waited 3 h": "for part P4"


class Link(NamedTuple):
    lane: Lane
    work: Work
    holds: Sequence[Hold] = ()  # in order of time, counted from the end of the link before


class _Delay(NamedTuple):
    time: int
    cause: str
    words: str


def why_late(clock: Clock, chain: Sequence[Link], released: int, due: int, soonest: int) -> Row:
    """The cells of a late job's row. `released` begins the chain, and `soonest` is its end in an empty shop.

    Each link is the work that ended last among those that the next one had to wait for.
    """
    owner, causes = chain[-1].work.owner, Counter[str]()
    told, ready = [], released
    for link in chain:
        delays = [delay for delay in _delays(link, ready) if delay.time > 0]
        work, ready = link.work, link.work.end
        paused = work.end - work.start - work.rota.worked(work.start, work.end)
        for delay in (*delays, _Delay(paused, "off shift", "")):
            causes[delay.cause] += delay.time
        told.append(_sentence(clock, link, owner, delays, paused))
    if len(told) > _MOST_TOLD:
        told[: -_MOST_TOLD + 1] = [f"Then came {len(told) - _MOST_TOLD + 1:,} earlier steps."]
    opening = f"Released {'at ' * (clock.calendar is None)}{clock.moment(released)}."
    if due < 0:
        opening = f"Overdue from the start. {opening}"
    alone = f"Even in an empty shop it would be {clock.length(soonest - due)} late."
    return {
        "late_by": clock.time(ready - due),
        "late_in_empty_shop": soonest > due,
        "main_cause": _main_cause(causes, due, soonest, ready),
        "why": " ".join(
            [opening, *told, alone if soonest > due else "In an empty shop it would be on time."]
        ),
    }


def _main_cause(causes: Counter[str], due: int, soonest: int, end: int) -> str:
    """Nights and weekends pass in an empty shop too, so they are blamed only where nothing else is."""
    if soonest - due >= end - soonest:
        return "overdue" if due <= 0 else "due too soon"
    waits = +Counter({cause: time for cause, time in causes.items() if cause != "off shift"}) or causes
    return waits.most_common(1)[0][0]


def _delays(link: Link, ready: int) -> Iterator[_Delay]:
    lane, work = link.lane, link.work
    for hold in link.holds:
        until = min(max(ready, hold.until), work.start)
        yield _Delay(until - ready, hold.cause, hold.words)
        ready = until
    if ready >= work.start:
        return
    on_shift = lane.rota.worked(ready, work.start)
    held, changing, stopped = (
        cover.worked(ready, work.start) for cover in (lane.held, lane.changing, lane.stopped)
    )
    if held:
        yield _Delay(held, lane.name, f"for {lane.name} behind {_ahead(lane, ready, work.start)}")
    yield _Delay(changing, "changeovers", "for changeovers")
    yield _Delay(stopped, "downtime", "for downtime")
    yield _Delay(work.start - ready - on_shift, "off shift", "off shift")
    yield _Delay(on_shift - held - changing - stopped, *_while_free(lane, work, stopped > 0))


def _while_free(lane: Lane, work: Work, meets_downtime: bool) -> tuple[str, str]:
    if work.crew is not None:
        return work.crew, f"for {work.crew}"
    if meets_downtime or (not work.can_pause and not work.rota.always):
        return "no unbroken time", "for enough unbroken time"
    return "held back", f"while the plan kept {lane.name} free"


def _ahead(lane: Lane, start: int, end: int) -> str:
    ahead = lane.between(start, end)
    names = list(dict.fromkeys(lane.works[index].owner for index in ahead[-_MOST_AHEAD:]))
    return show_list([*names, counted(len(ahead) - _MOST_AHEAD, "other")] if ahead[_MOST_AHEAD:] else names)


def _sentence(clock: Clock, link: Link, owner: str, delays: list[_Delay], paused: int) -> str:
    work = link.work
    name = work.title if work.owner != owner else work.name[:1].upper() + work.name[1:] or "It"
    waits = ", ".join(f"{clock.length(delay.time)} {delay.words}" for delay in delays)
    ran = f"ran on {link.lane.name} until {clock.moment(work.end)}"
    pause = f", pausing {clock.length(paused)} off shift" if paused else ""
    return f"{name} {f'waited {waits}, then ' if waits else ''}{ran}{pause}."


def lateness_highlight(rows: Sequence[Row], noun: str) -> list[str]:
    """A sentence on the rows of `why_late`, if there are any."""
    if not rows:
        return []
    doomed = sum(row["late_in_empty_shop"] for row in rows)
    causes = Counter(row["main_cause"] for row in rows).most_common(3)
    ranked = show_list(f"{cause} ({counted(count, noun)})" for cause, count in causes)
    alone = f" {counted(doomed, noun)} would be late even in an empty shop." if doomed else ""
    return [f"The main cause{'s' * (len(causes) > 1)} of lateness: {ranked}.{alone}"]
