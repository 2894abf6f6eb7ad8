"""Faults and oddities that show only across tables."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from shopwright.planners.cells.notices import give_notices
from shopwright.planners.cells.problem import Cells, indexed
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import did_you_mean, show_list

MOST_PERIODS = 1_000
MOST_CHOICES = 20_000_000
_FREE_NUMBERING = 10  # a routing that starts here or higher may skip numbers, as in 10, 20, 30


def build(tables: Tables) -> Cells:
    model = indexed(tables)
    _refuse_oversize(model)
    faults = [*_cell_faults(model), *_machine_faults(model), *_routing_faults(model), *_lane_faults(model)]
    if faults := faults or list(_demand_faults(model)):
        raise InputError(faults)
    give_notices(model)
    return model


def _refuse_oversize(model: Cells) -> None:
    tables, periods = model.tables, model.periods
    if periods > MOST_PERIODS:
        index = next(at for at, row in enumerate(tables["demand"]) if row["period"] == periods)
        message = f"period {periods:,} is past the limit of {MOST_PERIODS:,}. Use longer periods."
        raise InputError([tables.fault(message, "demand", index, "period")])
    parts = len({part for _, part in model.parts.pairs})
    cells = max(Counter(plant for plant, _ in model.cells).values(), default=1)
    machines = max(Counter(plant for plant, _ in model.machines.pairs).values(), default=1)
    plants, markets, warehouses = len(model.plants), len(model.markets), len(model.warehouses)
    lanes = max(len(model.lanes), plants + markets + warehouses)
    for table, what, size in (
        ("lanes", "lanes × parts × periods", lanes * parts * periods),
        ("lanes", "origins × destinations", (plants + warehouses) * (warehouses + markets)),
        ("routings", "routing rows × cells a plant × periods", len(tables["routings"]) * cells * periods),
        ("machines", "plants × cells × machine types × periods", plants * cells * machines * periods),
    ):
        if size > MOST_CHOICES:
            message = f"{what} come to {size:,}, past the limit of {MOST_CHOICES:,}. Plan fewer at a time."
            raise InputError([tables.fault(message, table)])


def _unknown(model: Cells, table: str, column: str, known: dict) -> Iterator[Fault]:
    """Rows that name a cell or machine which exists, but in another plant."""
    for (plant, name), index in model.first_rows(table, "plant", column).items():
        if (plant, name) not in known:
            own = [other for owner, other in known if owner == plant]
            advice = did_you_mean(name, own) if own else f"Add it to {column}s."
            step = model.tables[table][index].get("step")
            result = "" if step is None else f" to do step {step} of {model.tables[table][index]['part']}"
            yield model.tables.fault(
                f"{plant} has no {column} {name}{result}. {advice}", table, index, column
            )


def _cell_faults(model: Cells) -> Iterator[Fault]:
    for index, row in enumerate(model.tables["cells"]):
        if row["min_machines"] > row["max_machines"]:
            message = f"{row['min_machines']} is above max_machines. Use at most {row['max_machines']}."
            yield model.tables.fault(message, "cells", index, "min_machines")
    yield from _unknown(model, "initial_layout", "cell", model.cells)
    yield from _unknown(model, "initial_layout", "machine", model.machines.pairs)


def _machine_faults(model: Cells) -> Iterator[Fault]:
    for (plant, machine), index in model.first_rows("machines", "plant", "machine").items():
        if missing := [period for period in model.horizon if not model.machines.row(plant, machine, period)]:
            message = (
                f"{machine} at {plant} has no row for period {show_list(missing)}. "
                "Add one, or a row with a blank period."
            )
            yield model.tables.fault(message, "machines", index, "period")


def _routing_faults(model: Cells) -> Iterator[Fault]:
    yield from _unknown(model, "routings", "machine", model.machines.pairs)
    first = model.first_rows("routings", "plant", "part", "step")
    for (plant, part), steps in model.routings.items():
        if min(steps) >= _FREE_NUMBERING:
            continue
        for before, step in pairwise([0, *steps]):
            if step > before + 1:
                message = (
                    f"no machine at {plant} can do step {before + 1} of {part}. "
                    "Add a row for it, or number the steps without gaps."
                )
                yield model.tables.fault(message, "routings", first[plant, part, step], "step")


def _lane_faults(model: Cells) -> Iterator[Fault]:
    for index, name in enumerate(model.warehouses):
        if name in model.plants or name in model.markets:
            message = f"{name} also names a plant or market, so lanes cannot tell them apart. Rename one."
            yield model.tables.fault(message, "warehouses", index, "warehouse")
    for index, (origin, destination) in enumerate(model.lanes):
        from_warehouse = origin in model.warehouses and origin not in model.plants
        if from_warehouse and destination not in model.markets:
            message = f"{origin} and {destination} are both warehouses. A warehouse ships only to markets."
            yield model.tables.fault(message, "lanes", index, "destination")


def _demand_faults(model: Cells) -> Iterator[Fault]:
    feeders, sources = _feeders(model), _sources(model)
    named: set[tuple[str, ...]] = set()
    for index, row in enumerate(model.tables["demand"]):
        market, part = row["market"], row["part"]
        if (
            row["quantity"] == 0
            or row["lost_cost"] is not None
            or not feeders[market].isdisjoint(sources[part])
        ):
            continue
        cause: tuple[str, ...]
        if not feeders[market]:
            cause = ("market", market)
            message = f"no lane reaches {market} from a plant, directly or through a warehouse. Add one."
        elif not sources[part]:
            cause = ("part", part)
            message = f"no plant can make or buy {part}: {_obstacle(model, part)}, or an outsource_cost."
        else:
            cause = ("market", market, part)
            plants = show_list(sorted(sources[part]), joint="or")
            message = f"no lane reaches {market} from a plant that has {part}. Add one from {plants}."
        if cause not in named:
            named.add(cause)
            yield model.tables.fault(message, "demand", index, cause[0])


def _feeders(model: Cells) -> dict[str, set[str]]:
    """The plants and stocked warehouses from which lanes lead to each warehouse and market."""
    feeders = defaultdict(set, {warehouse: {warehouse} for warehouse, _ in model.initial_stock})
    for origin, destination in model.lanes:
        if origin in model.plants:
            feeders[destination].add(origin)
    for origin, destination in model.lanes:
        if origin in model.warehouses:
            feeders[destination] |= feeders[origin]
    return feeders


def _sources(model: Cells) -> dict[str, set[str]]:
    """The plants that can buy each part, or have cells and machines for all its steps, and its stocks."""
    sources: dict[str, set[str]] = defaultdict(set)
    for warehouse, part in model.initial_stock:
        sources[part].add(warehouse)
    for row in model.tables["parts"]:
        if row["outsource_cost"] is not None:
            sources[row["part"]].add(row["plant"])
    with_cells, stuck = {plant for plant, _ in model.cells}, {key[:2] for key in model.stuck_steps()}
    for plant, part in model.routings:
        if plant in with_cells and (plant, part) not in stuck:
            sources[part].add(plant)
    return sources


def _obstacle(model: Cells, part: str) -> str:
    for plant, stuck_part, step in model.stuck_steps():
        if stuck_part == part:
            return f"no machine is available at {plant} for step {step}. Give it one"
    return "give it a routing in a plant that has cells"
