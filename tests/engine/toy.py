"""The smallest planner there can be, a knapsack, with methods that misbehave in every way."""

import os
import time

import numpy as np

from shopwright._library.problem import Problem
from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.goal import Goal, Objective
from shopwright.engine.planner import Deferred, Description, Method, Planner
from shopwright.engine.verdict import Verdict, Violation
from shopwright.tables import reading
from shopwright.tables.schema import Column, Kind, Schema, Table

_ITEM = Column("item", Kind.NAME, "")
SCHEMA = Schema(
    "knapsack",
    (Column("room", Kind.NUMBER, ""), Column("least", Kind.WHOLE, "", 0)),
    (
        Table(
            "items", "", (_ITEM, Column("size", Kind.NUMBER, ""), Column("worth", Kind.NUMBER, "")), ("item",)
        ),
    ),
    (Table("packed", "", (_ITEM,), ("item",)),),
)
ITEMS = {"a": (3, 4), "b": (4, 5), "c": (5, 6), "d": (4, 5)}  # in a room of 7: a with b or d, worth 9


def knapsack(room=7, least=0):
    items = [{"item": name, "size": size, "worth": worth} for name, (size, worth) in ITEMS.items()]
    data = {"settings": {"problem": "knapsack", "room": room, "least": least}, "items": items}
    tables = reading.read_tables(reading.load(data), SCHEMA)
    return Problem(PLANNER, tables, tables)


def packing(names):
    return {"packed": [{"item": name} for name in names]}


def build(tables):
    return tables


def check(tables, plan):
    size, worth = (sum(ITEMS[row["item"]][figure] for row in plan["packed"]) for figure in (0, 1))
    fits = size <= tables.settings["room"] and len(plan["packed"]) >= tables.settings["least"]
    return Verdict(worth, {"worth": worth}, [] if fits else [Violation("room", "It does not fit.")])


def describe(tables, plan):
    return Description(plan)


def goal(tables):
    return Goal(Objective("worth", maximise=True))


def explain(tables, search):
    return Diagnosis(["The room is too small."], [Change("settings", "room", 16)])


def auto(tables, search):
    from shopwright.engine.highs import solve_exactly
    from shopwright.engine.milp import Milp

    sizes, worths = np.array(list(ITEMS.values())).T
    locked = [name in {row["item"] for row in search.locks["packed"]} for name in ITEMS]
    milp = Milp(maximise=True)
    packed = milp.variables("packed", len(ITEMS), worths, lower=locked, upper=1, whole=True)
    milp.row("room", packed, sizes, upper=tables.settings["room"])
    milp.row("least", packed, lower=tables.settings["least"])
    solve_exactly(milp, search, lambda values: packing(np.array(list(ITEMS))[values > 0.5].tolist()))


def deaf(tables, search):
    """Like a solver that overruns its limit."""
    search.offer(packing("c"))
    search.bound(11)
    search.detail("pid", os.getpid())
    time.sleep(600)


def slow_lead(tables, search):
    search.bound(9)
    time.sleep(0.5 * search.lead)
    search.offer(packing("ad" if search.lead else "ab"))
    time.sleep(600)


def follower(tables, search):
    if not search.lead:
        search.offer(packing("c"))
        return
    while search.running and search.best_value is None:
        time.sleep(0.01)
    search.detail("heard", search.shared_plan())


def dies_once(tables, search):
    if search.start is None:
        search.offer(packing("c"))
        os._exit(1)
    search.detail("resumed_from", search.start)


def out_of_memory(tables, search):
    search.offer(packing("c"))
    raise MemoryError


def cheat(tables, search):
    search.offer(packing("a"))
    search.offer(packing("abc"))


def false_bound(tables, search):
    search.bound(5)
    search.offer(packing("c"))


def false_alarm(tables, search):
    search.offer(packing("c"))
    search.infeasible()


def idle(tables, search):
    pass


def compiles(tables, search):
    from shopwright.engine import compiling

    compiling.listeners[0](True)
    time.sleep(search.time_limit + 0.5)
    compiling.listeners[0](False)
    if search.running:
        search.offer(packing("ab"))


_METHODS = (
    auto,
    deaf,
    slow_lead,
    follower,
    dies_once,
    out_of_memory,
    cheat,
    false_bound,
    false_alarm,
    idle,
    compiles,
)
_NONE = Deferred(f"{__name__}:idle")
PLANNER = Planner(
    schema=SCHEMA,
    title="Knapsack",
    decision="What to pack.",
    build=build,
    check=check,
    describe=describe,
    methods={each.__name__: Method(Deferred(f"{__name__}:{each.__name__}"), "") for each in _METHODS},
    explain=Deferred(f"{__name__}:explain"),
    milp=_NONE,
    charts=_NONE,
    generate=_NONE,
    sizes=(),
    examples=(),
    goal=goal,
)
