"""A shop from its tables, or all the faults that keep it from being one."""

from collections import defaultdict

from shopwright.planners.jit.shop.machines import Park
from shopwright.planners.jit.shop.problem import Job, Operation, Shop
from shopwright.planners.jit.shop.review import add_notices
from shopwright.planners.jit.shop.routes import Routes, Steps
from shopwright.planners.jit.shop.workshop import Workshop
from shopwright.shopfloor.precedence import circle_in
from shopwright.shopfloor.reading import read_working_time, size_faults, span_faults
from shopwright.shopfloor.rota import Rotas
from shopwright.shopfloor.working_time import WorkCalendar
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row
from shopwright.tables.wording import show_list

MOST_ROWS = {
    "jobs": 20_000,
    "downtime": 20_000,
    "machines": 500,
    "operations": 300_000,
    "changeovers": 300_000,
}
MOST_OPERATIONS = 100_000
MOST_MODES = 1_000_000  # each operation counts once for every machine that can do it
MOST_FAMILIES = 2_000
MOST_WORK = 50_000_000_000  # time steps
MOST_YEARS = 200  # of shifts
MOST_CHANGEOVERS = 20_000_000  # pairs of named families, for each machine or group with rows of its own


def build_shop(tables: Tables) -> Shop:
    _refuse(size_faults(tables, MOST_ROWS))
    faults = span_faults(tables, "downtime", "stop")
    calendars, crews = read_working_time(tables, faults)
    park, families = Park(tables, faults), _families(tables)
    routes = Routes(tables, park, faults)
    steps = [routes.steps(job) for job in range(len(tables["jobs"]))]
    _refuse(_breadth_faults(tables, park, steps, families) + _distance_faults(tables, calendars))
    machines = park.machines({each.name: index for index, each in enumerate(calendars)}, families)
    workshop = Workshop(tables, park, machines, crews, Rotas(calendars), faults)
    jobs, operations = _work(tables, workshop, steps, families)
    preemption = _preemption(tables, len(machines), faults)
    work = sum(each.modes[0].duration + each.modes[0].wait for each in operations if each.modes)
    if work > MOST_WORK and not faults:
        message = f"All work end to end takes over {MOST_WORK:,} time steps. Use a longer time_step."
        faults.append(tables.fault(message, "jobs"))
    _refuse(faults + _circle_faults(tables))
    settings = tables.settings
    shop = Shop(
        tables=tables,
        objective=settings["objective"],
        machines=machines,
        jobs=jobs,
        operations=operations,
        families=tuple(families),
        calendars=calendars,
        crews=crews,
        horizon=_steps(tables, settings["horizon"]),
        max_makespan=_steps(tables, settings["max_makespan"]),
        max_cost=settings["max_cost"],
        max_off_time=settings["max_off_time"],
        has_steps=bool(tables["operations"] or tables["routings"]),
        has_machines=park.is_named,
        preemption=preemption,
    )
    add_notices(shop, workshop)
    return shop


def _refuse(faults: list[Fault]) -> None:
    if faults:
        raise InputError(faults)


def _steps(tables: Tables, time: float | None) -> int | None:
    return None if time is None else tables.steps(time)


def _families(tables: Tables) -> dict[str, int]:
    """They matter only to changeovers."""
    names = [row["family"] for row in tables["jobs"]] + [row["initial_family"] for row in tables["machines"]]
    known = dict.fromkeys(name for name in names if name is not None) if tables["changeovers"] else ()
    return {name: index for index, name in enumerate(known)}


def _work(
    tables: Tables, workshop: Workshop, steps: list[Steps], families: dict[str, int]
) -> tuple[tuple[Job, ...], tuple[Operation, ...]]:
    progress = defaultdict(list)
    for index, row in enumerate(tables["progress"]):
        progress[row["job"]].append(index)
    operations: list[Operation] = []
    unfinished: list[tuple[Row, range, bool]] = []
    for index, row in enumerate(tables["jobs"]):
        if own := workshop.operations(index, len(unfinished), steps[index], progress[row["job"]]):
            unfinished.append((row, range(len(operations), len(operations) + len(own)), own[0].running))
            operations += own
    numbers = {row["job"]: number for number, (row, _, _) in enumerate(unfinished)}
    unit = 1 if tables.time_step == 1 else float(tables.time_step)  # whole costs stay whole
    jobs = tuple(
        Job(
            name=row["job"],
            operations=own,
            # What the shop floor has begun waits for nothing that should have come before it.
            release=0 if running else max(0, tables.steps(row["release"])),
            after=()
            if progress[row["job"]]
            else tuple(numbers[name] for name in row["after"] if name in numbers),
            due=_steps(tables, row["due"]),
            deadline=_steps(tables, row["deadline"]),
            family=families.get(row["family"]),
            **{name: row[name] * unit for name in ("earliness_cost", "tardiness_cost", "wip_cost")},
            **{name: row[name] for name in ("early_fee", "late_fee", "interruption_cost")},
        )
        for row, own, running in unfinished
    )
    return jobs, tuple(operations)


def _preemption(tables: Tables, machines: int, faults: list[Fault]) -> bool:
    against = [name for name in ("shifts", "operations", "routings", "changeovers") if tables[name]]
    against += ["several machines"] * (machines > 1)
    if against and tables.settings["preemption"]:
        message = (
            f"preemption cannot be yes in a shop with {show_list(against)}: an operation keeps its machine "
            "until it ends, and only pauses off shift. Leave preemption blank, or set it to no."
        )
        faults.append(tables.fault(message, "settings", column="preemption"))
    return not against and tables.settings["preemption"] is not False


def _circle_faults(tables: Tables) -> list[Fault]:
    circle = circle_in({row["job"]: row["after"] for row in tables["jobs"]})
    if not circle:
        return []
    index = next(index for index, row in enumerate(tables["jobs"]) if row["job"] == circle[0])
    chain = " after ".join([*(circle if len(circle) <= 8 else [*circle[:7], "..."]), circle[0]])
    return [
        tables.fault(
            f"These go in a circle, so none can start: {chain}. Take one out.", "jobs", index, "after"
        )
    ]


def _distance_faults(tables: Tables, calendars: tuple[WorkCalendar, ...]) -> list[Fault]:
    """Shifts are laid out up to the last time that matters."""
    if not calendars:
        return []
    farthest = tables.time(calendars[0].week * 53 * MOST_YEARS)
    message = f"This is over {MOST_YEARS} years past the start_date. Check its year."
    columns = {"jobs": ("release", "due", "deadline"), "operations": ("due",), "downtime": ("end",)}
    return [
        tables.fault(message, "settings", column=name)
        for name in ("horizon", "max_makespan")
        if (tables.settings[name] or 0) > farthest
    ] + [
        tables.fault(message, table, index, name)
        for table, names in columns.items()
        for index, row in enumerate(tables[table])
        for name in names
        if (row[name] or 0) > farthest
    ]


def _breadth_faults(tables: Tables, park: Park, steps: list[Steps], families: dict[str, int]) -> list[Fault]:
    """Counted before the routings are expanded."""
    routes = {id(route): route for route in steps}
    modes = {
        key: sum(
            min(len(park.rows), sum(len(park.members(way.machine)) for way in ways))
            for ways in route.values()
        )
        for key, route in routes.items()
    }
    rows = tables["changeovers"]
    named = len({row[side] for row in rows for side in ("from", "to")} - {None})
    sizes = (
        ("possible changeovers", len({row["machine"] for row in rows}) * named**2, MOST_CHANGEOVERS),
        ("machines", len(park.rows), MOST_ROWS["machines"]),
        ("families", len(families), MOST_FAMILIES),
        ("operations", sum(map(len, steps)), MOST_OPERATIONS),
        (
            "pairs of an operation and a machine that can do it",
            sum(modes[id(each)] for each in steps),
            MOST_MODES,
        ),
    )
    return [
        tables.fault(f"The jobs have {count:,} {what}, which is too many: the limit is {most:,}.", "jobs")
        for what, count, most in sizes
        if count > most
    ]
