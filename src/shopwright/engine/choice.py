"""Chooses between a planner's tuned path and its general one."""

import dataclasses

from shopwright.engine.coverage import Place
from shopwright.engine.planner import Deferred, Method, Planner
from shopwright.engine.search import Job, Simpler
from shopwright.tables.faults import InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import did_you_mean, show_list


def methods_of(planner: Planner) -> dict[str, Method]:
    return planner.methods | ({"general": planner.general} if planner.general else {})


def choose(planner: Planner, name: str, tables: Tables) -> Method:
    """The method of this name, or for "auto" the general path where the tuned one would ignore a rule."""
    methods = methods_of(planner)
    if name not in methods:
        raise InputError(f"{planner.name} has no method called {name}. {did_you_mean(name, methods)}")
    method = methods[name]
    if name == "auto" and planner.general and _unknown(method, planner, tables):
        method = planner.general
    if unknown := _unknown(method, planner, tables):
        whole = {table for table, column in unknown if column.required}
        names = dict.fromkeys(
            table if table in whole else f"{table}.{column.name}" for table, column in unknown
        )
        advice = "Remove that." if name == "auto" else "Use the method auto."
        raise InputError(f"The method {name} cannot honour {show_list(list(names))}. {advice}")
    if name == "auto" and planner.formulate and method is not planner.general:
        return dataclasses.replace(method, run=Deferred("shopwright.engine.general:after", (method.run,)))
    return method


def with_simpler(job: Job, tables: Tables) -> Job:
    """The job with the part of its problem that the tuned path knows, from which the general path borrows."""
    planner = job.planner.without_limits or job.planner
    if planner.formulate is None or (coverage := planner.methods["auto"].coverage) is None:
        return job
    dropped = coverage.unknown(planner.schema, tables)
    if not dropped:  # the general path was asked for by name, and shows what it can do alone
        return job
    try:
        same = all(table == "limits" for table, _ in dropped)
        model = job.model if same else planner.build(_without(tables, dropped))
    except InputError:
        return job
    return dataclasses.replace(job, simpler=Simpler(planner, model, coverage.is_relaxation(dropped)))


def _unknown(method: Method, planner: Planner, tables: Tables) -> list[Place]:
    return [] if method.coverage is None else method.coverage.unknown(planner.schema, tables)


def _without(tables: Tables, dropped: list[Place]) -> Tables:
    rows = tables.rows | {"settings": [tables.settings]}
    for table, column in dropped:
        if column.required:
            rows.pop(table, None)
        elif table in rows:
            rows[table] = [row | {column.name: column.default} for row in rows[table]]
    return dataclasses.replace(tables, settings=rows.pop("settings")[0], rows=rows, notices=[])
