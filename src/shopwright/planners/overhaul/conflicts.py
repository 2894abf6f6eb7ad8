"""Quick proofs that no plan exists, which work at any size."""

import math

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.locks import Locks
from shopwright.engine.tolerance import fits
from shopwright.planners.overhaul.bound.relaxation import Relaxation
from shopwright.planners.overhaul.floor import NEVER, ROUNDING, Floor, sums
from shopwright.planners.overhaul.problem import Overhaul


def is_impossible(floor: Floor, relaxed: Relaxation) -> bool:
    tasks = floor.tasks
    latest = np.minimum(tasks.latest, floor.products.due[tasks.product] - relaxed.length)
    return bool(
        (relaxed.done > floor.products.due).any()
        or (relaxed.earliest > latest).any()
        or any(_shop_overruns(relaxed, latest, tasks.shop == shop) for shop in range(floor.shops))
        or _parts_run_short(floor, latest)
        or _locked_lots_clash(floor)
    )


def locks_are_void(model: Overhaul, locks: Locks) -> bool:
    """Whether a kept row names what the problem does not have or allow."""
    step = float(model.tables.time_step)
    times = [row["start"] for row in locks["schedule"]] + [row["time"] for row in locks["orders"]]
    agreed = {(row["part"], row["time"], row["quantity"]) for row in model.deliveries}
    lots = [(row["part"], row["time"], row["quantity"]) for row in locks["orders"] if row["quantity"]]
    return (
        any(not fits(abs(math.remainder(time, step)), 0) for time in times)
        or any((row["product"], row["shop"]) not in model.tasks for row in locks["schedule"])
        or any(lot[0] not in model.parts or (model.orders_fixed and lot not in agreed) for lot in lots)
        or len({lot[:2] for lot in lots}) < len(lots)
        or any(
            (row["product"], row["shop"], row["part"]) not in model.needs
            or not (model.policy == "best" or model.repairs_part(model.policy, row["part"]))
            for row in locks["repairs"]
        )
    )


def _shop_overruns(relaxed: Relaxation, latest: Ints, in_shop: np.ndarray) -> bool:
    """Some tasks hold more work than fits between their first start and their last end."""
    own = np.flatnonzero(in_shop & (latest < NEVER // 2) & (relaxed.length > 0))
    own = own[np.argsort(latest[own] + relaxed.length[own])]
    earliest, length = relaxed.earliest[own], relaxed.length[own]
    for start in np.unique(earliest)[:2_000]:
        later = earliest >= start
        if (start + np.cumsum(length[later]) > (latest[own] + length)[later]).any():
            return True
    return False


def _parts_run_short(floor: Floor, latest: Ints) -> bool:
    """Even with every task at its latest, deliveries or the supplier fall behind the needs."""
    needs, parts, supply = floor.needs, floor.parts, floor.supply
    times, work, first_wanted = [], [], []
    for part in np.unique(needs.part):
        own = np.flatnonzero((needs.part == part) & ~needs.may_repair)
        own = own[np.argsort(latest[needs.task[own]])]
        when = latest[needs.task[own]]
        lacking = np.maximum(np.cumsum(needs.quantity[own]) - parts.stock[part], 0)
        given = slice(supply.first_given[part], supply.first_given[part + 1])
        arrived = np.append(0, np.cumsum(supply.quantity[given]))[
            np.searchsorted(supply.time[given], when, "right")
        ]
        if ((lacking > arrived) & (supply.closed | (when < supply.opens))).any():
            return True
        times += when.tolist()
        work += (np.diff(lacking, prepend=0) * parts.effort[part]).tolist()
        first_wanted += when[lacking > 0][:1].tolist()
    crowded = (np.sort(first_wanted) < np.arange(len(first_wanted))).any()
    return supply.limited and bool(crowded or _outruns_supplier(floor, np.array(times), np.array(work)))


def _outruns_supplier(floor: Floor, times: Ints, work: Floats) -> bool:
    order = np.argsort(times)
    made = np.cumsum(work[order]) * (1 - 1e-12)  # long sums must not prove anything by their rounding
    return bool((made > times[order] + floor.supply.head_start + ROUNDING).any())


def _locked_lots_clash(floor: Floor) -> bool:
    needs, parts, supply = floor.needs, floor.parts, floor.supply
    if supply.closed:
        return False
    lacking = sums(needs.part, needs.quantity * ~needs.must_repair, len(parts.stock)) - parts.stock
    surplus = (sums(supply.part, supply.quantity, len(lacking)) > np.maximum(lacking, 0)).any()
    together = supply.limited and len(np.unique(supply.time)) < len(supply.time)
    return bool(
        surplus
        or together
        or _outruns_supplier(floor, supply.time, supply.quantity * parts.effort[supply.part])
    )
