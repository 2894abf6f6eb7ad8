"""Why no plan exists. Rules are eased until there is one, and all advice comes from that plan."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace

from shopwright.engine.advice import keeping_time_step, show_exactly
from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.search import Job, Search
from shopwright.planners.overhaul.depot.bays import Floor
from shopwright.planners.overhaul.depot.first import first_plans
from shopwright.planners.overhaul.depot.kept import Kept, kept_by
from shopwright.planners.overhaul.depot.lateness import Lateness
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.depot.solve import auto
from shopwright.planners.overhaul.depot.stock import draw_newest
from shopwright.planners.overhaul.depot.timeline import rota_of, steps_of_work
from shopwright.planners.overhaul.depot.translation import Translation
from shopwright.shopfloor.rota import Rotas
from shopwright.tables.schema import Plan
from shopwright.tables.wording import counted, show_list

_MOST_REASONS, _MOST_SECONDS = 20, 5.0
Remedy = tuple[str, Change]


def explain(depot: Depot, search: Search) -> Diagnosis | None:
    """None if no plan keeps the locks, however the rules are eased."""
    if (kept := kept_by(depot, search.locks, search.hint)) is None:
        return None
    tried: list[tuple] = []
    for eased, remedies in _easings(depot, kept):
        if (mark := (eased.tasks, eased.parts, eased.crews)) not in tried:
            tried.append(mark)
            seconds = min(_MOST_SECONDS, 0.35 * search.remaining)
            trial = search.nested(
                Job(search.job.planner, eased, seconds, search.seed, hint=search.hint, locks=search.locks)
            )
            auto(eased, trial)
            if trial.plan is not None:
                return _diagnosis(depot, eased, kept, trial.plan, remedies)
    return None


def _easings(depot: Depot, kept: Kept) -> Iterator[tuple[Depot, list[Remedy]]]:
    """Ever more: deadlines and the stock that lacks in all, fixed starts, all stock, and work in overtime."""
    needed = Counter[int]()
    for _, part, quantity in depot.needs:
        needed[part] += quantity
    lacking = Counter({at: units for at, units in needed.items() if not depot.parts[at].may_repair})
    for _, part, quantity in (*depot.open_orders, *depot.deliveries):
        lacking[part] -= quantity
    eased = _with_stock(_overruns(depot), lacking)
    yield eased, []
    yield _unfixed(eased, kept, _missed_starts(eased, kept)), []
    yield (eased := _unfixed(eased, kept, range(len(depot.tasks)))), []
    yield (regular := _in_regular_shifts(eased))
    yield _with_stock(regular[0], needed), regular[1]


def _overruns(depot: Depot) -> Depot:
    """Without deadlines or a horizon, and with no cost but the time past them."""
    products = []
    for product in depot.products:
        due = min((limit for limit in (product.deadline, depot.horizon) if limit is not None), default=None)
        products.append(
            product._replace(weight=0.0, due=due, tardiness_cost=float(due is not None), deadline=None)
        )
    parts = tuple(part._replace(holding_cost=0.0, order_cost=0.0, repair_cost=0.0) for part in depot.parts)
    return replace(depot, products=tuple(products), parts=parts, horizon=None)


def _with_stock(depot: Depot, stocks: Counter[int]) -> Depot:
    parts = (part._replace(stock=max(part.stock, stocks[at])) for at, part in enumerate(depot.parts))
    return replace(depot, parts=tuple(parts)) if depot.orders_fixed else depot


def _unfixed(depot: Depot, kept: Kept, freed: Collection[int]) -> Depot:
    """Such a task starts no sooner than it was to, unless a lock says so."""
    tasks = (
        task._replace(fixed_start=None, release=max(task.release, task.fixed_start * (at not in kept.starts)))
        if at in freed and task.fixed_start is not None
        else task
        for at, task in enumerate(depot.tasks)
    )
    return replace(depot, tasks=tuple(tasks))


def _missed_starts(depot: Depot, kept: Kept) -> set[int]:
    """The fixed starts that a first plan misses, though their tasks go first."""
    if all(task.fixed_start is None for task in depot.tasks):
        return set()
    translation = Translation(_unfixed(depot, kept, range(len(depot.tasks))), kept)
    missed = (
        {
            at
            for at, (task, op) in enumerate(zip(depot.tasks, translation.operation_of, strict=True))
            if task.fixed_start not in (None, plan.slots[op].start)
        }
        for plan in first_plans(translation)
        if not plan.overrun
    )
    return min(missed, key=len, default=set())


def _in_regular_shifts(depot: Depot) -> tuple[Depot, list[Remedy]]:
    """Work that only overtime has room for is let pause, or its crew is freed from its calendar."""
    rotas = Rotas([replace(calendar, holidays=(), overtime=()) for calendar in depot.calendars])
    tasks, crews, remedies = list(depot.tasks), list(depot.crews), list[Remedy]()
    for index, task in enumerate(depot.tasks):
        repaired = [need for need in task.needs if depot.parts[depot.needs[need].part].may_repair]
        work, rota = steps_of_work(depot, index, repaired), rota_of(depot, rotas, index)
        if not work or rota.soonest(0, work, task.can_pause):
            continue
        lead = f"{depot.title(index)} fits no regular shift, and overtime is too little. Add some, or"
        if task.crew is not None and not rota.weekly and (crew := crews[task.crew]).calendar is not None:
            crews[task.crew] = replace(crew, calendar=None)
            remedies.append(
                (
                    f"{lead} take {crew.name} off its calendar.",
                    Change("crews", "calendar", None, {"crew": crew.name}),
                )
            )
        if not task.can_pause:
            tasks[index] = task._replace(can_pause=True)
            remedies.append((f"{lead} let it pause.", Change("tasks", "can_pause", True, depot.cells(index))))
    return replace(depot, tasks=tuple(tasks), crews=tuple(crews)), remedies


def _diagnosis(
    depot: Depot, eased: Depot, kept: Kept, plan: Plan, remedies: list[Remedy]
) -> Diagnosis | None:
    floor = Floor(eased, plan)
    lateness = Lateness(floor)
    remedies = [
        *remedies,
        *_missing_parts(depot, floor),
        *_moved_starts(depot, floor, lateness, kept),
        *_later_limits(depot, floor, lateness),
    ]
    reasons = [reason for reason, _ in remedies[:_MOST_REASONS]]
    if len(remedies) > _MOST_REASONS:
        reasons.append(f"... and {counted(len(remedies) - _MOST_REASONS, 'more change')}.")
    if len(remedies) > 1:
        reasons.append("Together, these changes give a plan.")
    diagnosis = Diagnosis(reasons, [change for _, change in remedies])
    return keeping_time_step(depot.tables, diagnosis) if remedies else None


def _missing_parts(depot: Depot, floor: Floor) -> Iterator[Remedy]:
    for index, given, _, draws in floor.stock_moves() if depot.orders_fixed else ():
        part = depot.parts[index]
        if short := sum(each.short for each in draw_newest([(0, part.stock), *given[1:]], draws)):
            yield (
                f"Stock and deliveries leave the tasks {short:,} short of {part.name}: find that many more, "
                f"which makes its initial stock {part.stock + short:,}.",
                Change("parts", "initial_stock", part.stock + short, {"part": part.name}),
            )


def _shown(floor: Floor, time: int) -> str:
    """As it must be typed, and as a date."""
    return show_exactly(floor.clock.time(time)) + f" ({floor.clock.moment(time)})" * bool(
        floor.clock.calendar
    )


def _moved_starts(depot: Depot, floor: Floor, lateness: Lateness, kept: Kept) -> Iterator[Remedy]:
    for row in depot.tables["fixed_starts"]:
        task = depot.task_of(row)
        if task is None or (fixed := depot.tasks[task].fixed_start) in (
            None,
            start := floor.spans[task].start,
        ):
            continue
        assert fixed is not None
        why = _held_up(floor, lateness, kept, task, fixed)
        yield (
            f"{depot.title(task)} cannot start at {floor.clock.moment(fixed)}, as {why}: "
            f"move its start to {_shown(floor, start)}.",
            Change(
                "fixed_starts",
                "start",
                floor.clock.time(start),
                {at: row[at] for at in ("product", "shop", "task")},
            ),
        )


def _held_up(floor: Floor, lateness: Lateness, kept: Kept, task: int, fixed: int) -> str:
    depot, own, lane, span = floor.depot, floor.depot.tasks[task], floor.lane(task), floor.spans[task]
    if task in kept.starts or kept.until > fixed:
        return "the starting plan is kept"
    if own.release > fixed:
        return f"it is released at {floor.clock.moment(own.release)}"
    if earlier := [depot.title(other) for other in own.after if floor.spans[other].end > fixed]:
        return f"it comes after {show_list(earlier)}"
    if span.work and not floor.rota(task).works_at(fixed):
        return "that is off shift"
    if ahead := [lane.works[at].title for at in lane.between(fixed, span.start)]:
        return f"{lane.name} has {show_list(ahead)}"
    if hold := lateness.part_hold(task, fixed):
        return f"it waits for {depot.parts[hold[1]].name}"
    if (floor.rota(task).soonest(fixed, span.work or 1, own.can_pause, lane.downtime) or (0,))[0] != fixed:
        return "it would run into downtime or a break"
    return f"{crew} is busy" if (crew := floor.works[task].crew) else "other work needs its bay or its parts"


def _later_limits(depot: Depot, floor: Floor, lateness: Lateness) -> Iterator[Remedy]:
    causes, moment = {row["product"]: row for row in lateness.rows()}, floor.clock.moment
    for product, done in zip(depot.products, floor.done, strict=True):
        if product.deadline is not None and done > product.deadline:
            row = causes[product.name]
            alone = " even in an empty depot" * (
                row["late_in_empty_shop"] and (depot.horizon or done) >= product.deadline
            )
            cause = "" if row["cause"] in ("due date", "plan") else f" (mainly: {row['main_cause']})"
            yield (
                f"{product.name} misses its deadline of {moment(product.deadline)}{alone}{cause}. "
                f"Move the deadline to {_shown(floor, done)}.",
                Change("products", "deadline", floor.clock.time(done), {"product": product.name}),
            )
    if depot.horizon is not None and (end := max(floor.done, default=0)) > depot.horizon:
        late = show_list(
            each.name for each, done in zip(depot.products, floor.done, strict=True) if done > depot.horizon
        )
        yield (
            f"The work does not fit the horizon of {moment(depot.horizon)}, which leaves {late} unfinished: "
            f"set the horizon to {_shown(floor, end)}.",
            Change("settings", "horizon", floor.clock.time(end)),
        )
