"""Turns an earlier plan into a start and locks for a new solve."""

import dataclasses

from shopwright._library.checking import PlanSource, plan_book
from shopwright._library.problem import Problem
from shopwright.engine.locks import Earlier, Locks
from shopwright.engine.search import Job
from shopwright.tables import reading
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Plan, Row, Schema


def read_start(problem: Problem, source: PlanSource | Earlier, encoding: str | None = None) -> Earlier:
    """Rows that name what the problem no longer has are dropped."""
    if isinstance(source, Earlier):
        return source
    plan, said = reading.read_start(plan_book(source, encoding), problem._tables)
    return Earlier(plan, tuple(map(str, said)), has_lost_rows=bool(said))


def carried_over(problem: Problem, source: PlanSource | Earlier, until: float | str | None) -> Earlier:
    freeze = None if until is None else freeze_point(problem, until)
    earlier = dataclasses.replace(read_start(problem, source), until=freeze)
    return problem._planner.carry_over(problem._model, earlier)


def locks_of(schema: Schema, plan: Plan, until: float | None) -> Locks:
    """The rows of `plan` that are marked `locked` or lie before `until`."""
    frozen = Locks(until=until)
    rows = {
        table.name: [
            _unmarked(row)
            for row in plan.get(table.name, [])
            if row.get("locked") or (table.clock is not None and frozen.frozen(table.time(row)))
        ]
        for table in schema.plan
    }
    return Locks(rows, until)


def freeze_point(problem: Problem, until: float | str) -> float:
    """A time, period or position, or a date where the problem has a calendar."""
    clocks = [table.by_name[table.clock] for table in problem._planner.schema.plan if table.clock]
    if not clocks:
        raise InputError(f"A {problem.kind} plan has no times to freeze. Mark rows in a locked column.")
    return reading.parse_value(
        dataclasses.replace(clocks[0], name="freeze_until"), until, problem._tables.calendar
    )


def starting_from(job: Job, plan: Plan, until: float | None) -> tuple[Job, list[str]]:
    """The job with its start and locks, and a notice if the plan no longer fits."""
    planner = job.planner
    locks = locks_of(planner.schema, plan, until)
    hint = unmarked(plan)
    broken = [violation.message for violation in planner.check(job.model, hint).violations]
    broken = broken or planner.broken_locks(planner.schema, locks, hint)
    job = dataclasses.replace(job, start=None if broken else hint, hint=hint, locks=locks)
    return job, [f"The starting plan does not fit this problem as it is: {broken[0]}"] if broken else []


def with_lock_marks(schema: Schema, tables: Plan, earlier: Plan) -> Plan:
    """Rows that were marked `locked` stay marked, so that the next replan keeps them too."""
    marked = dict(tables)
    for table in schema.plan:
        locked = [row for row in earlier.get(table.name, []) if row.get("locked")]
        cells = {table.cells(row, table.by_name) for row in locked}
        if cells:
            marked[table.name] = [
                row | {"locked": table.cells(row, table.by_name) in cells}
                for row in tables.get(table.name, [])
            ]
    return marked


def unmarked(plan: Plan) -> Plan:
    return {name: [_unmarked(row) for row in rows] for name, rows in plan.items()}


def _unmarked(row: Row) -> Row:
    return {name: value for name, value in row.items() if name != "locked"}
