"""A series of subsystems, each with the types of component it can be built from."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from shopwright.tables.faults import Fault, InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row

MOST_SUBSYSTEMS = 2_000
MOST_TYPES = 200  # in one subsystem


@dataclass(frozen=True)
class Component:
    name: str
    reliability: float
    unreliability: float
    cost: float
    weight: float
    min_count: int
    max_count: int | None


@dataclass(frozen=True, eq=False)
class Subsystem:
    name: str
    fewest: int  # the larger of `min_components` and `required`
    most: int
    required: int
    components: dict[str, Component]


@dataclass(frozen=True)
class Redundancy:
    tables: Tables
    subsystems: tuple[Subsystem, ...]
    objective: str
    mixing: bool
    max_cost: float | None
    max_weight: float | None
    min_reliability: float | None


def build(tables: Tables) -> Redundancy:
    types: dict[str, dict[str, Component]] = {row["subsystem"]: {} for row in tables["subsystems"]}
    for row in tables["components"]:
        types[row["subsystem"]][row["component"]] = _component(row)
    faults = [*_subsystem_faults(tables, types), *_component_faults(tables)]
    if faults:
        raise InputError(faults)
    _add_notices(tables)
    subsystems = tuple(_subsystem(row, types[row["subsystem"]]) for row in tables["subsystems"])
    names = ("objective", "mixing", "max_cost", "max_weight", "min_reliability")
    return Redundancy(tables, subsystems, **{name: tables.settings[name] for name in names})


def _component(row: Row) -> Component:
    # In decimals, since 1 - 0.999999 in floats is wrong from its eleventh digit.
    unreliability = float(1 - Decimal(str(row["reliability"])))
    figures = (row[name] for name in ("cost", "weight", "min_count", "max_count"))
    return Component(row["component"], float(row["reliability"]), unreliability, *figures)


def _subsystem(row: Row, components: dict[str, Component]) -> Subsystem:
    fewest = max(row["min_components"], row["required"])
    return Subsystem(row["subsystem"], fewest, row["max_components"], row["required"], components)


def _subsystem_faults(tables: Tables, types: dict[str, dict[str, Component]]) -> Iterator[Fault]:
    if len(types) > MOST_SUBSYSTEMS:
        message = f"There are {len(types):,} subsystems; the limit is {MOST_SUBSYSTEMS:,}."
        yield tables.fault(message, "subsystems")
    for index, row in enumerate(tables["subsystems"]):
        name, most = row["subsystem"], row["max_components"]
        for column in ("min_components", "required"):
            if row[column] > most:
                message = (
                    f"{row[column]} is more than {name} has room for. Use at most max_components, {most}."
                )
                yield tables.fault(message, "subsystems", index, column)
        if not types[name]:
            message = f"{name} has no row in components. Add a type of component for it, or remove it."
            yield tables.fault(message, "subsystems", index, "subsystem")
        elif len(types[name]) > MOST_TYPES:
            message = f"{name} has {len(types[name]):,} types of component; the limit is {MOST_TYPES}."
            yield tables.fault(message, "subsystems", index, "subsystem")


def _component_faults(tables: Tables) -> Iterator[Fault]:
    for index, row in enumerate(tables["components"]):
        if row["max_count"] is not None and row["min_count"] > row["max_count"]:
            message = f"{row['min_count']} is more than max_count. Use at most {row['max_count']}."
            yield tables.fault(message, "components", index, "min_count")


def _add_notices(tables: Tables) -> None:
    settings, rows = tables.settings, tables["components"]
    for index, row in enumerate(rows):
        name = f"{row['component']} of {row['subsystem']}"
        if row["reliability"] <= 0.2:
            message = f"{name} nearly always fails. Is {row['reliability']} its chance of failing?"
            tables.notice(message, "components", index, "reliability")
        elif row["reliability"] == 1:
            tables.notice(f"{name} never fails, so it needs no spare.", "components", index, "reliability")
        if row["cost"] == row["weight"] == 0 and row["max_count"] is None:
            message = f"{name} costs and weighs nothing, so it can fill all the room there is."
            tables.notice(message, "components", index, "cost")
    weight_matters = settings["max_weight"] is not None or settings["objective"] == "weight"
    if weight_matters and rows and not any(row["weight"] for row in rows):
        tables.notice("No component has a weight, so every design weighs 0.", "components", None, "weight")
    if settings["objective"] == "reliability" and settings["max_cost"] is settings["max_weight"] is None:
        message = "With neither max_cost nor max_weight, the most reliable design fills every subsystem."
        tables.notice(message, "settings", None, "objective")
