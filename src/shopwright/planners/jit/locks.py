"""Turns the locks of a replan into pieces that stand on the machine."""

from dataclasses import replace

from shopwright.engine.locks import Locks
from shopwright.planners.jit.check import check
from shopwright.planners.jit.machine import Machine, build_machine, pieces_of
from shopwright.planners.jit.problem import JustInTime

# Further pieces can mend these, so the locked rows alone may break them.
_MENDABLE = ("duration", "preemption", "max_cost", "max_off_time")


def locked_machine(model: JustInTime, locks: Locks) -> Machine | None:
    """None if the locked rows break a rule whatever else is planned."""
    rows = list({(row["job"], row["start"], row["end"]): row for row in locks["schedule"]}.values())
    if any(fault.rule not in _MENDABLE for fault in check(model, {"schedule": rows}).violations):
        return None
    until = model.tables.steps(locks.until or 0)
    until += locks.frozen(model.tables.time(until))
    machine = build_machine(model, pieces_of(model, rows), min(until, model.latest_end))
    kept_rows = tuple({name: row[name] for name in ("job", "start", "end")} for row in rows)
    return None if (machine.jobs["work"] < 0).any() else replace(machine, kept_rows=kept_rows)
