"""What is wrong in a disassembly problem, beyond its types and references."""

import math
from graphlib import CycleError

import numpy as np

from shopwright.planners.disassembly.leftovers import leftover_costs
from shopwright.planners.disassembly.model import Disassembly, parents_first
from shopwright.planners.disassembly.network import network_of
from shopwright.tables.faults import Fault
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import counted, show_list, show_number

MOST_PERIODS = 2_000
MOST_CELLS = 1_000_000  # items and modes, times periods


def table_faults(tables: Tables) -> list[Fault]:
    return [*_form_faults(tables), *_cycle_faults(tables), *_order_faults(tables), *_period_faults(tables)]


def _form_faults(tables: Tables) -> list[Fault]:
    if tables["structure"] and tables["modes"]:
        return [tables.fault("give a structure, or modes with yields, but not both.", "modes")]
    if tables["modes"] and not tables["yields"]:
        return [tables.fault("the modes need a yields table that says what each of them gives.", "modes")]
    if "structure" not in tables.rows and "modes" not in tables.rows:
        return [Fault("nothing says how items come apart. Add a structure table, or modes with yields.")]
    return []


def _cycle_faults(tables: Tables) -> list[Fault]:
    if tables["structure"]:
        table, column = "structure", "child"
        rows = {(row["parent"], row["child"]): index for index, row in enumerate(tables[table])}
    else:
        table, column = "yields", "item"
        inputs = {row["mode"]: row["input"] for row in tables["modes"]}
        rows = {
            (inputs[row["mode"]], row["item"]): index
            for index, row in enumerate(tables[table])
            if row["quantity"]
        }
    if not (cycle := _cycle(rows)):
        return []
    names, index = cycle
    message = f"{names[0]} contains itself, in the cycle {' → '.join(names)}. Remove one of these links."
    return [tables.fault(message, table, index, column)]


def _cycle(rows: dict[tuple[str, str], int]) -> tuple[list[str], int] | None:
    """A cycle among the links, and the last of the rows that make it."""
    try:
        parents_first((), rows)
    except CycleError as error:
        names = error.args[1]
        return names, max(rows[names[place], name] for place, name in enumerate(names[1:]))
    return None


def _order_faults(tables: Tables) -> list[Fault]:
    pairs = {(row["parent"], row["child"]) for row in tables["structure"]}
    orders: dict[str, dict[tuple[str, str], int]] = {}
    faults = []
    for index, row in enumerate(tables["structure"]):
        for first in row["after"]:
            orders.setdefault(row["parent"], {})[first, row["child"]] = index
            if (row["parent"], first) not in pairs:
                message = f"{first} is not a child of {row['parent']}. Name only siblings of {row['child']}."
                faults.append(tables.fault(message, "structure", index, "after"))
    for parent, rows in orders.items():
        if cycle := _cycle(rows):
            message = (
                f"{cycle[0][0]} can never come off {parent}: it waits for itself, in the cycle "
                f"{' → '.join(cycle[0])}. Remove one of these from `after`."
            )
            faults.append(tables.fault(message, "structure", cycle[1], "after"))
    return faults


def _period_faults(tables: Tables) -> list[Fault]:
    too_late = [
        tables.fault(
            f"the limit is {MOST_PERIODS:,} periods. Number them 1, 2, 3 and so on.", table, index, "period"
        )
        for table in ("periods", "demand")
        for index, row in enumerate(tables[table])
        if row["period"] > MOST_PERIODS
    ]
    listed = {row["period"] for row in tables["periods"]}
    if too_late or not listed or tables.settings["capacity"] is not None:
        return too_late
    last = max(listed)
    faults = [
        tables.fault(
            f"period {row['period']} is past the last of the periods table, {last}. Add it there.",
            "demand",
            index,
            "period",
        )
        for index, row in enumerate(tables["demand"])
        if row["period"] > last
    ]
    if missing := [period for period in range(1, last) if period not in listed]:
        message = f"no row for period {show_list(missing, joint='or')}. List every period from 1 to {last}."
        faults.append(tables.fault(message, "periods", None, "period"))
    return faults


def size_faults(model: Disassembly) -> list[Fault]:
    if (len(model.items) + len(model.modes)) * len(model.periods) <= MOST_CELLS:
        return []
    message = (
        f"{counted(len(model.items), 'item')} and {counted(len(model.modes), 'mode')} over "
        f"{counted(len(model.periods), 'period')} are too many: items plus modes, times periods, may be "
        f"{MOST_CELLS:,}. Use fewer, longer periods, order children with `after`, or set partial to no."
    )
    return [model.tables.fault(message, "items")]


def salvage_faults(model: Disassembly) -> list[Fault]:
    """Items that can be bought without limit, and got rid of at a profit without using capacity."""
    if all((item.disposal_cost or 0) >= 0 for item in model.items.values()):
        return []
    network, faults = network_of(model), []
    of_item, _ = leftover_costs(network, np.isinf(network.centres.runs_that_fit))
    least = of_item.min(axis=1, where=np.isinf(network.most.purchases), initial=math.inf)
    leftover = dict(zip(network.items, least.tolist(), strict=True))
    for index, row in enumerate(model.tables["items"]):
        price, salvage = row["purchase_cost"], -leftover[row["item"]]
        if price is not None and salvage > price * (1 + 1e-12):
            message = (
                f"{row['item']} costs {show_number(price)} and brings {show_number(salvage)} as salvage, "
                "whole or in parts, so buying it without end would pay. Give it a purchase_limit, or "
                "correct its price or the disposal costs."
            )
            faults.append(model.tables.fault(message, "items", index, "purchase_cost"))
    return faults
