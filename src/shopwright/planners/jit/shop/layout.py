"""A plan as the simulator takes it, and back."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from shopwright.engine.locks import Locks
from shopwright.planners.jit.shop.machines import Park
from shopwright.planners.jit.shop.problem import Mode, Shop
from shopwright.planners.jit.shop.routes import Routes
from shopwright.planners.jit.shop.schedule import Placement, as_plan, kept_by, operation_name, read_schedule
from shopwright.planners.jit.shop.translation import Translation
from shopwright.risk.schedules.layout import INTERRUPTED, Job, Layout, Task, Term, Way
from shopwright.scheduling.instance import NONE
from shopwright.tables.schema import Plan

_MOST_WAYS = 100_000  # beyond these, a search leaves each operation on its machine
_RATES = ("earliness_cost", "tardiness_cost", "early_fee", "late_fee", "wip_cost", "interruption_cost")


class ShopLayout:
    """With `locks` it is for a search, and has every way to do each task that is not kept."""

    def __init__(self, shop: Shop, plan: Plan, locks: Locks | None = None) -> None:
        self._shop, self._step = shop, float(shop.tables.time_step)
        self._translation, self._park = Translation(shop), Park(shop.tables, [])
        self._steps = cache(Routes(shop.tables, self._park, []).steps)
        self._job_rows = {row["job"]: index for index, row in enumerate(shop.tables["jobs"])}
        self._progress = {
            row["job"]: at for at, row in enumerate(shop.tables["progress"]) if row["remaining"]
        }
        kept, self._until = (kept_by(shop, locks) if locks else None) or ([], 0)
        self._kept = {placement[:3] for placement in kept}
        self._is_free = locks is not None and sum(len(each.modes) for each in shop.operations) <= _MOST_WAYS
        self._placements = read_schedule(shop, plan["schedule"])[0]
        jobs = [
            Job(job.name, 0, job.due, job.deadline, *(getattr(job, name) for name in _RATES))
            for job in shop.jobs
        ]
        self.layout = Layout(
            replace(self._translation.instance, operations=()),
            [machine.name for machine in shop.machines],
            [at if shop.tables["machines"] else NONE for at in range(len(shop.machines))],
            "machines",
            jobs,
            list(self._tasks()),
        )

    def to_plan(self, placed: Sequence[tuple[int, int, int]], lots: object) -> Plan:
        """From each task's machine, start and end. Pieces are cut at stops, and joined where they touch."""
        rows: list[tuple[int, int, int, int]] = []
        was_kept = False
        for own, (machine, start, end) in sorted(
            zip(self._placements, placed, strict=True), key=lambda x: x[1][1]
        ):
            is_kept, calendar = own[:3] in self._kept, self.layout.hours.calendar(machine)
            for first, last in calendar.stretches(start, end) if self._shop.preemption else [(start, end)]:
                if (
                    rows
                    and (rows[-1][0], rows[-1][3]) == (own.operation, first)
                    and not (is_kept or was_kept)
                ):
                    first = rows.pop()[2]
                rows.append((own.operation, machine, first, last))
            was_kept = is_kept
        return as_plan(self._shop, rows)

    def _tasks(self) -> Iterator[Task]:
        shop, last = self._shop, dict[int, int]()  # by operation, its latest task
        left = {each.operation: each.mode.duration for each in self._placements}
        pieces = dict.fromkeys(left, 0)
        for number, placement in enumerate(self._placements):
            index = placement.operation
            own = shop.operations[index]
            job, is_kept = shop.jobs[own.job], placement[:3] in self._kept
            is_first = index == job.operations[0]
            earlier = [shop.jobs[other].operations[-1] for other in job.after] if is_first else [index - 1]
            others = [mode for mode in own.modes if mode != placement.mode] if self._is_free else []
            ways = [self._way(placement, mode) for mode in (placement.mode, *others * (not is_kept))]
            left[index] -= ways[0].duration
            yield Task(
                name=operation_name(shop, index),
                identity=index + pieces[index] * len(shop.operations),
                job=own.job,
                start=placement.start,
                ways=ways,
                after=[last[index]] if index in last else [last[other] for other in earlier],
                family=self._translation.family(job.family),
                release=placement.start if is_kept else max(job.release, self._until),
                running=own.running and index not in last,
                pinned=is_kept,
                due=own.due or 0,
                earliness_cost=own.earliness_cost,
                tardiness_cost=own.tardiness_cost,
                resumes=index in last,
                work_after=left[index],
            )
            last[index], pieces[index] = number, pieces[index] + 1

    def _way(self, placement: Placement, mode: Mode) -> Way:
        is_piece = self._shop.preemption
        return Way(
            mode.machine,
            placement.end - placement.start if is_piece else mode.duration,
            self._terms(placement.operation, mode),
            mode.wait,
            INTERRUPTED if is_piece else int(mode.can_pause),
            NONE if mode.crew is None else mode.crew,
            mode.people,
        )

    def _terms(self, index: int, mode: Mode) -> tuple[Term, ...]:
        """Of work under way, they stand for what remains."""
        shop, park, own = self._shop, self._park, self._shop.operations[index]
        name = shop.jobs[own.job].name
        ways = self._steps(self._job_rows[name])[own.step]
        if len(ways) > 1:
            ways = [way for way in ways if mode.machine in park.members(way.machine)]
        table, row, cells, _ = max(ways, key=lambda way: park.precision(way.machine))
        if table == "routings":
            quantity = shop.tables["jobs"][self._job_rows[name]]["quantity"] or 1
            parts = {"unit_time": cells["unit_time"] * quantity, "setup": cells["setup"]}
        else:
            parts = {"duration": cells["duration"]}
        scale = mode.duration / sum(parts.values()) if own.running else 1 / self._step
        terms = tuple(Term(table, column, row, time * scale) for column, time in parts.items())
        return (
            (*terms, Term("progress", "remaining", self._progress[name], mode.duration))
            if own.running
            else terms
        )
