"""An earlier plan, brought in line with what `progress` says has happened since."""

from collections import defaultdict

from shopwright.engine.locks import Earlier
from shopwright.planners.jit.shop.problem import Mode, Shop
from shopwright.planners.jit.shop.schedule import (
    OperationFinder,
    Placement,
    as_plan,
    operation_name,
    read_schedule,
    row_name,
)
from shopwright.shopfloor.clock import Clock
from shopwright.shopfloor.rota import Cover, Rotas
from shopwright.shopfloor.rules import CrewUse, crew_faults
from shopwright.tables.schema import Row
from shopwright.tables.wording import counted, show_list

_NEW = -1  # the row of a placement that the earlier plan lacks


def carry_over(shop: Shop, earlier: Earlier) -> Earlier:
    """The floor is a fact, so it goes before a freeze. Where it has fallen behind, the rest moves later."""
    plan, finder = earlier.plan, OperationFinder(shop)
    rows = [row for row in plan["schedule"] if finder.operation(row) is not None or _is_vague(shop, row)]
    notices = []
    if len(rows) < len(plan["schedule"]):
        kept = set(map(id, rows))
        gone = [row_name(row) for row in plan["schedule"] if id(row) not in kept]
        notices.append(f"These are done or no longer needed, and leave the starting plan: {show_list(gone)}.")
    placements, faults = read_schedule(shop, rows)
    faulty = {fault.index for fault in faults}
    placements = [each for each in placements if each.row not in faulty]
    if earlier.has_lost_rows or (shop.tables["progress"] and (notices or _has_slipped(shop, placements))):
        placements, said = _behind_the_floor(shop, placements, rows)
        notices += said
    running = {index for index, operation in enumerate(shop.operations) if operation.running}
    as_typed = [row for at, row in enumerate(rows) if at in faulty and finder.operation(row) not in running]
    written = as_plan(
        shop, ((each.operation, each.mode.machine, each.start, each.end) for each in placements)
    )
    for row, placement in zip(written["schedule"], placements, strict=True):
        if placement.row != _NEW and rows[placement.row].get("locked"):
            row["locked"] = True
    return earlier.changed({"schedule": written["schedule"] + as_typed}, *notices)


def _is_vague(shop: Shop, row: Row) -> bool:
    """A row that lacks its step is a mistake to report, not finished work."""
    return row.get("step") is None and any(job.name == row["job"] for job in shop.jobs)


def _has_slipped(shop: Shop, placements: list[Placement]) -> bool:
    planned = {placement.operation for placement in placements}
    skips = any(
        at - 1 not in planned and at - 1 in shop.jobs[shop.operations[at].job].operations for at in planned
    )
    rotas = Rotas(shop.calendars)
    is_cut = not shop.preemption and any(
        not each.start and rotas.of(*shop.calendars_of(each.mode)).worked(0, each.end) < each.mode.duration
        for each in placements
    )
    return skips or is_cut or bool(_misplaced(shop, placements))


def _misplaced(shop: Shop, placements: list[Placement]) -> list[int]:
    """The operations under way that the plan does not have first on their machine, for their time."""
    rotas, worked = Rotas(shop.calendars), defaultdict[int, int](int)
    firsts = {each.mode.machine: each for each in reversed(placements)}
    for each in placements:
        if shop.operations[each.operation].running:
            worked[each.operation] += rotas.of(*shop.calendars_of(each.mode)).worked(each.start, each.end)
    return [
        index
        for index, operation in enumerate(shop.operations)
        for mode in operation.modes[: operation.running]
        if worked[index] != mode.duration or firsts[mode.machine].operation != index
    ]


def _behind_the_floor(
    shop: Shop, placements: list[Placement], rows: list[Row]
) -> tuple[list[Placement], list[str]]:
    misplaced = _misplaced(shop, placements)
    queue = [Placement(0, 0, index, shop.operations[index].modes[0], _NEW) for index in misplaced]
    queue += [each for each in placements if each.operation not in misplaced]
    timeline, carried, moved, freed = _Timeline(shop), [], list[str](), list[str]()
    for old in queue:
        is_locked = old.row != _NEW and rows[old.row].get("locked")
        new = old if is_locked else timeline.soonest(old)
        if new is not None:
            timeline.take(new)
            carried.append(new)
        if old.row != _NEW and new != old:
            (freed if new is None else moved).append(operation_name(shop, old.operation))
    notices = []
    if misplaced:
        names = show_list(operation_name(shop, index) for index in misplaced)
        notices.append(f"Work under way goes on as progress says, not as the starting plan had it: {names}.")
    if moved:
        rows_move = counted(len(moved), "row of it ends", "rows of it keep their order but end")
        notices.append(f"The starting plan has been overtaken, so {rows_move} later: {show_list(moved)}.")
    if freed:
        notices.append(
            f"These are planned afresh, as work that comes before them is not done: {show_list(freed)}."
        )
    return carried, notices


class _Timeline:
    """Takes placements in order, and says how soon the next one fits behind them."""

    def __init__(self, shop: Shop) -> None:
        self._shop, self._rotas, self._clock = shop, Rotas(shop.calendars), Clock(shop.tables)
        self._last = {at: (0, machine.initial_family) for at, machine in enumerate(shop.machines)}
        self._ready: dict[int, int] = {}  # by operation, when what follows it may start
        self._uses: dict[int, list[CrewUse]] = defaultdict(list)
        self._stopped = [Cover(self._rotas.of(each.calendar), each.downtime) for each in shop.machines]

    def take(self, placement: Placement) -> None:
        shop, mode = self._shop, placement.mode
        self._last[mode.machine] = (placement.end, shop.jobs[shop.operations[placement.operation].job].family)
        self._ready[placement.operation] = placement.end + mode.wait
        if mode.crew is not None:
            self._uses[mode.crew].append(self._use(placement))

    def soonest(self, old: Placement) -> Placement | None:
        """No sooner than it was. None if work that it must follow has no place."""
        shop, index, mode = self._shop, old.operation, old.mode
        job = shop.jobs[shop.operations[index].job]
        before = (
            [index - 1] if index - 1 in job.operations else [shop.jobs[at].operations[-1] for at in job.after]
        )
        if any(other not in self._ready for other in before):
            return None
        time = max(
            old.start, job.release, self._set_up(index, mode), *(self._ready[other] for other in before)
        )
        duration = old.end - old.start if shop.preemption and old.row != _NEW else mode.duration
        rota, downtime = self._rotas.of(*shop.calendars_of(mode)), shop.machines[mode.machine].downtime
        while span := rota.soonest(time, duration, mode.can_pause, downtime):
            new = old._replace(start=span[0], end=span[1])
            if (freed := self._crew_busy_until(new)) is None:
                return new
            time = freed
        return None

    def _set_up(self, index: int, mode: Mode) -> int:
        operation, machine = self._shop.operations[index], self._shop.machines[mode.machine]
        time, family = self._last[mode.machine]
        left = (
            0 if operation.running else machine.changeover(family, self._shop.jobs[operation.job].family).time
        )
        while left:
            end = self._rotas.of(machine.calendar).end_of(time, left)
            assert end is not None
            time, left = end, self._stopped[mode.machine].worked(time, end)
        return time

    def _crew_busy_until(self, placement: Placement) -> int | None:
        if (crew := placement.mode.crew) is None:
            return None
        others = [use for use in self._uses[crew] if use.end > placement.start and use.start < placement.end]
        if any(crew_faults(self._clock, self._shop.crews[crew], [*others, self._use(placement)])):
            return min(use.end for use in others)
        return None

    def _use(self, placement: Placement) -> CrewUse:
        start, end, index, mode, _ = placement
        return CrewUse("", start, end, self._rotas.of(*self._shop.calendars_of(mode)), mode.people, index)
