"""The problem with its locks as flat arrays, with all times in steps and all rates per step."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopwright.engine.arrays import Flags, Floats, Ints
from shopwright.engine.locks import Locks
from shopwright.engine.tolerance import grid_of, room, whole_room
from shopwright.planners.overhaul.problem import MOST_STEPS, Overhaul
from shopwright.tables.schema import Plan

NEVER = 2**40
ROUNDING = 1e-9  # of floats; the tolerance for the supplier is in its head start
REPAIR_ROOM = room(1) - 1  # by this much a task's repairs may pass a whole step
_LATEST = NEVER // 4


class Products(NamedTuple):
    weight: Floats
    release: Ints
    due: Ints  # the deadline or the horizon, whichever is first


class Tasks(NamedTuple):
    product: Ints
    shop: Ints
    setup: Ints
    length: Ints  # setup and duration, without repairs
    earliest: Ints
    latest: Ints  # NEVER unless the start is fixed
    locked: Flags
    first_need: Ints  # a task's needs lie side by side, up to the next task's first


class Needs(NamedTuple):
    row: Ints  # the place in the model's `needs`
    task: Ints
    part: Ints
    quantity: Ints
    repair_time: Floats  # for the whole quantity, as is the cost
    repair_cost: Floats
    must_repair: Flags
    may_repair: Flags


class Parts(NamedTuple):
    holding: Floats
    order_cost: Floats
    effort: Floats  # the supplier's time for a unit; 0 if it is unlimited
    stock: Ints


class Supply(NamedTuple):
    """Given lots are deliveries or locked orders, by part and then time. All other lots are new."""

    limited: bool
    closed: bool  # no new lots
    head_start: float
    opens: int  # the first time for a new lot
    part: Ints
    time: Ints
    quantity: Ints
    first_given: Ints
    barred: Flags  # part by time, up to the last locked order: no new lot can arrive here


class Floor(NamedTuple):
    products: Products
    tasks: Tasks
    needs: Needs
    parts: Parts
    supply: Supply
    shops: int


def floor_of(model: Overhaul, locks: Locks | None = None, hint: Plan | None = None) -> Floor:
    """Locks that name nothing in the problem are passed over: `conflicts` finds those."""
    locks = locks or Locks()
    opens = min(max(0, model.tables.steps(locks.until or 0)), _LATEST)
    opens += locks.frozen(model.tables.time(opens))
    products, needs = _products(model), _needs(model, locks, hint or {})
    tasks = _tasks(model, locks, opens, products, needs)
    return Floor(products, tasks, needs, _parts(model), _supply(model, locks, opens), len(model.shops))


def ints(values: Iterable[Any]) -> Ints:
    return np.array(list(values), np.int64)


def places(names: Iterable[Any]) -> dict[Any, int]:
    return {name: place for place, name in enumerate(names)}


def sums(groups: Ints, values: NDArray[Any], count: int) -> Floats:
    return np.bincount(groups, values, count).astype(float)


def whole_steps(times: Floats) -> Ints:
    return np.ceil(times - ROUNDING).astype(np.int64)


def lengths(floor: Floor, repaired: Flags) -> Ints:
    """How long each task holds its shop."""
    tasks, needs = floor.tasks, floor.needs
    repairing = sums(needs.task, needs.repair_time * repaired, len(tasks.shop))
    return tasks.length + np.ceil(repairing - REPAIR_ROOM).astype(np.int64)


def last_useful_end(floor: Floor) -> int:
    """Some best plan is done by then.

    After the last fixed time, and once the supplier can have made everything, a step in which no shop
    works and no lot arrives can be cut out of a plan at no loss.
    """
    tasks, needs, supply = floor.tasks, floor.needs, floor.supply
    work = (floor.parts.effort[needs.part] * needs.quantity) @ ~needs.must_repair - supply.head_start
    settled = max(tasks.earliest.max(initial=0), supply.time.max(initial=0), supply.barred.shape[1])
    arrivals = int((~needs.must_repair).sum()) if supply.limited else 0
    return int(
        max(settled, supply.opens, math.ceil(work)) + lengths(floor, needs.may_repair).sum() + arrivals
    )


def _steps(model: Overhaul, times: Iterable[float | None]) -> Ints:
    values = np.array([math.inf if time is None else time for time in times], float)
    return np.minimum(np.rint(values / float(model.tables.time_step)), NEVER).astype(np.int64)


def _products(model: Overhaul) -> Products:
    rows = model.products.values()
    horizon = _steps(model, [model.tables.settings["horizon"]])
    return Products(
        np.array([row["weight"] for row in rows], float) * float(model.tables.time_step),
        _steps(model, (row["release"] for row in rows)),
        np.minimum(_steps(model, (row["deadline"] for row in rows)), horizon),
    )


def _tasks(model: Overhaul, locks: Locks, opens: int, products: Products, needs: Needs) -> Tasks:
    product_at, shop_at, task_at = places(model.products), places(model.shops), places(model.tasks)
    product = ints(product_at[name] for name, _ in model.tasks)
    earliest, latest = products.release[product], np.full(len(product), NEVER, np.int64)
    locked = [((row["product"], row["shop"]), row["start"]) for row in locks["schedule"]]
    pinned = [(task, start) for task, start in [*model.fixed_starts.items(), *locked] if task in task_at]
    at, start = ints(task_at[task] for task, _ in pinned), _steps(model, (start for _, start in pinned))
    np.maximum.at(earliest, at, np.minimum(start, _LATEST))
    np.minimum.at(latest, at, start)
    free = np.ones(len(product), bool)
    free[ints(task_at[task] for task, _ in locked if task in task_at)] = False
    earliest[free] = np.maximum(earliest[free], opens)
    setup = _steps(model, (row["setup"] for row in model.tasks.values()))
    return Tasks(
        product,
        ints(shop_at[shop] for _, shop in model.tasks),
        setup,
        setup + _steps(model, (row["duration"] for row in model.tasks.values())),
        earliest,
        latest,
        ~free,
        np.searchsorted(needs.task, np.arange(len(product) + 1)).astype(np.int64),
    )


def _needs(model: Overhaul, locks: Locks, hint: Plan) -> Needs:
    task_at, part_at, given = places(model.tasks), places(model.parts), list(model.needs)
    row = ints(sorted(range(len(given)), key=lambda at: task_at[given[at][:2]]))
    keys = [given[at] for at in row]
    part, quantity = ints(part_at[key[2]] for key in keys), ints(model.needs[key] for key in keys)
    must = np.array([model.repairs_part(model.policy, name) for name in model.parts], bool)[part]
    may = must.copy()
    if model.policy == "best":
        # A task that began in the frozen part keeps the repairs it began with.
        begun = {(at["product"], at["shop"]) for at in locks["schedule"] if locks.frozen(at["start"])}
        kept = [
            *locks["repairs"],
            *(at for at in hint.get("repairs", []) if (at["product"], at["shop"]) in begun),
        ]
        repaired = {(at["product"], at["shop"], at["part"]) for at in kept}
        must = np.array([key in repaired for key in keys], bool)
        may = must | np.array([key[:2] not in begun for key in keys], bool)
    unit_time = np.array([model.repair_time(name) for name in model.parts], float)
    unit_cost = np.array([at["repair_cost"] for at in model.parts.values()], float)
    time = np.minimum(quantity * unit_time[part] / float(model.tables.time_step), NEVER)
    task = ints(task_at[key[:2]] for key in keys)
    return Needs(row, task, part, quantity, time, quantity * unit_cost[part], must, may)


def _parts(model: Overhaul) -> Parts:
    def column(name: str) -> Floats:
        return np.array([row[name] for row in model.parts.values()], float)

    step = float(model.tables.time_step)
    effort = np.array([model.making_time(part) for part in model.parts]) * model.supplier_limited / step
    return Parts(column("holding_cost") * step, column("order_cost"), effort, ints(column("initial_stock")))


def _supply(model: Overhaul, locks: Locks, opens: int) -> Supply:
    part_at = places(model.parts)
    rows = model.deliveries if model.orders_fixed else [r for r in locks["orders"] if r["part"] in part_at]
    rows = sorted(rows, key=lambda row: (part_at[row["part"]], row["time"]))
    part, quantity = ints(part_at[row["part"]] for row in rows), ints(row["quantity"] for row in rows)
    time, real = np.minimum(_steps(model, (row["time"] for row in rows)), MOST_STEPS), quantity > 0
    barred = np.zeros((len(part_at), 0 if model.orders_fixed else time.max(initial=-1) + 1), bool)
    if not model.orders_fixed:
        barred[part, time] = True
        barred[:, time[real]] |= model.supplier_limited
    step = float(model.tables.time_step)
    grid = grid_of([step, *map(model.making_time, model.parts)]) if model.supplier_limited else 1
    head_start = whole_room(model.tables.settings["supplier_head_start"], grid) / step
    return Supply(
        bool(model.supplier_limited),
        model.orders_fixed,
        float(min(head_start, NEVER)),
        opens,
        part[real],
        time[real],
        quantity[real],
        np.searchsorted(part[real], np.arange(len(part_at) + 1)).astype(np.int64),
        barred,
    )
