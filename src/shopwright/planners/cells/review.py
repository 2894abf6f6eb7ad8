"""Faults and oddities that show only across tables."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from shopwright.planners.cells.problem import Cells, indexed
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import did_you_mean, show_list, show_number

MOST_PERIODS = 1_000
MOST_CHOICES = 20_000_000
_FREE_NUMBERING = 10  # a routing that starts here or higher may skip numbers, as in 10, 20, 30


def build(tables: Tables) -> Cells:
    model = indexed(tables)
    _refuse_oversize(model)
    faults = [*_cell_faults(model), *_machine_faults(model), *_routing_faults(model), *_lane_faults(model)]
    if faults := faults or list(_demand_faults(model)):
        raise InputError(faults)
    _give_notices(model)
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


def _first_rows(model: Cells, table: str, *columns: str) -> dict[tuple, int]:
    first: dict[tuple, int] = {}
    for index, row in enumerate(model.tables[table]):
        first.setdefault(tuple(row[column] for column in columns), index)
    return first


def _unknown(model: Cells, table: str, column: str, known: dict) -> Iterator[Fault]:
    """Rows that name a cell or machine which exists, but in another plant."""
    for (plant, name), index in _first_rows(model, table, "plant", column).items():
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
    for (plant, machine), index in _first_rows(model, "machines", "plant", "machine").items():
        if missing := [period for period in model.horizon if not model.machines.row(plant, machine, period)]:
            message = (
                f"{machine} at {plant} has no row for period {show_list(missing)}. "
                "Add one, or a row with a blank period."
            )
            yield model.tables.fault(message, "machines", index, "period")


def _routing_faults(model: Cells) -> Iterator[Fault]:
    yield from _unknown(model, "routings", "machine", model.machines.pairs)
    first = _first_rows(model, "routings", "plant", "part", "step")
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
        if row["quantity"] == 0 or not feeders[market].isdisjoint(sources[part]):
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
    """The plants from which lanes lead to each warehouse and market."""
    feeders: dict[str, set[str]] = defaultdict(set)
    for origin, destination in model.lanes:
        if origin in model.plants:
            feeders[destination].add(origin)
    for origin, destination in model.lanes:
        if origin in model.warehouses:
            feeders[destination] |= feeders[origin]
    return feeders


def _sources(model: Cells) -> dict[str, set[str]]:
    """The plants that can buy each part, or have cells and machines for all its steps."""
    sources: dict[str, set[str]] = defaultdict(set)
    for row in model.tables["parts"]:
        if row["outsource_cost"] is not None:
            sources[row["part"]].add(row["plant"])
    with_cells, stuck = {plant for plant, _ in model.cells}, {key[:2] for key in _stuck_steps(model)}
    for plant, part in model.routings:
        if plant in with_cells and (plant, part) not in stuck:
            sources[part].add(plant)
    return sources


def _stuck_steps(model: Cells) -> list[tuple[str, str, int]]:
    """The plant, part and number of each step whose machines are never available."""
    present = {(row["plant"], row["machine"]) for row in model.tables["machines"] if row["available"]}
    return [
        (plant, part, step)
        for (plant, part), steps in model.routings.items()
        for step, times in steps.items()
        if not any((plant, machine) in present for machine in times)
    ]


def _obstacle(model: Cells, part: str) -> str:
    for plant, stuck_part, step in _stuck_steps(model):
        if stuck_part == part:
            return f"no machine is available at {plant} for step {step}. Give it one"
    return "give it a routing in a plant that has cells"


def _give_notices(model: Cells) -> None:
    _notice_plants(model)
    _notice_network(model)
    for table in ("machines", "parts", "storage"):
        for index, row in enumerate(model.tables[table]):
            if (row["period"] or 0) > model.periods:
                message = f"demand ends in period {model.periods}, so rows for later periods have no effect."
                model.tables.notice(message, table, index, "period")
                break


def _notice_plants(model: Cells) -> None:
    tables, with_cells = model.tables, {plant for plant, _ in model.cells}
    first = _first_rows(model, "routings", "plant", "part", "step")
    for plant, part, step in _stuck_steps(model):
        message = f"no machine is available for step {step} of {part}, so {plant} cannot make it."
        tables.notice(message, "routings", first[plant, part, step], "machine")
    for (plant,), index in _first_rows(model, "routings", "plant").items():
        if plant not in with_cells:
            tables.notice(f"{plant} has no cells, so it makes nothing.", "routings", index, "plant")
    for (plant, part), index in _first_rows(model, "routings", "plant", "part").items():
        if not all(model.parts.row(plant, part, period) for period in model.horizon):
            message = f"parts has no row for {part} at {plant} in some periods: there it moves at no cost."
            tables.notice(message, "routings", index, "part")
    capacity: dict[tuple[str, str], float] = defaultdict(float)
    for row in tables["machines"]:
        capacity[row["plant"], row["machine"]] = max(capacity[row["plant"], row["machine"]], row["capacity"])
    for index, row in enumerate(tables["routings"]):
        if row["time"] > (most := capacity[row["plant"], row["machine"]]):
            message = (
                f"one unit takes longer than the {show_number(most)} that a {row['machine']} has a period."
            )
            tables.notice(message, "routings", index, "time")
    for index, row in enumerate(tables["parts"]):
        if row["intercell_cost"] < row["intracell_cost"]:
            message = "a move between cells costs less than one within a cell, which rewards scattered work."
            tables.notice(message, "parts", index, "intercell_cost")
            break


def _notice_network(model: Cells) -> None:
    tables = model.tables
    needed = {row["part"] for row in tables["demand"] if row["quantity"]}
    for (part,), index in _first_rows(model, "parts", "part").items():
        if part not in needed:
            tables.notice(f"no market needs {part}.", "parts", index, "part")
    origins, destinations = {lane[0] for lane in model.lanes}, {lane[1] for lane in model.lanes}
    for (plant,), index in _first_rows(model, "parts", "plant").items():
        if plant not in origins:
            tables.notice(f"no lane leaves {plant}, so it ships nothing.", "parts", index, "plant")
    for index, name in enumerate(model.warehouses):
        if name not in origins or name not in destinations:
            message = f"{name} needs a lane in and a lane out to be of use."
            tables.notice(message, "warehouses", index, "warehouse")
        elif tables["storage"] and (free := sorted(p for p in needed if not model.storage.row(name, p, 1))):
            message = f"storage has no holding_cost for {show_list(free)} at {name}, so it is taken as 0."
            tables.notice(message, "warehouses", index, "warehouse")
