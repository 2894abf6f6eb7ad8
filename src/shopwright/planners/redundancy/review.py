"""The faults and notices that span cells and tables."""

from collections import Counter
from collections.abc import Iterator

from shopwright.tables.faults import Fault
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import show_list

MOST_SUBSYSTEMS = 2_000
MOST_TYPES = 200  # in one subsystem


def faults_in(tables: Tables) -> list[Fault]:
    kinds = (_subsystem_faults, _count_faults, _chance_faults, _standby_faults)
    return [fault for kind in kinds for fault in kind(tables)]


def add_notices(tables: Tables, chances: list[float]) -> None:
    """`chances` are those that each row of `components` works."""
    _notice_components(tables, chances)
    _notice_data_sheets(tables)
    _notice_spares(tables)
    _notice_objective(tables)


def _subsystem_faults(tables: Tables) -> Iterator[Fault]:
    types = Counter(row["subsystem"] for row in tables["components"])
    if (count := len(tables["subsystems"])) > MOST_SUBSYSTEMS:
        yield tables.fault(f"There are {count:,} subsystems; the limit is {MOST_SUBSYSTEMS:,}.", "subsystems")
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
        elif types[name] > MOST_TYPES:
            message = f"{name} has {types[name]:,} types of component; the limit is {MOST_TYPES}."
            yield tables.fault(message, "subsystems", index, "subsystem")


def _count_faults(tables: Tables) -> Iterator[Fault]:
    for index, row in enumerate(tables["components"]):
        if row["max_count"] is not None and row["min_count"] > row["max_count"]:
            message = f"{row['min_count']} is more than max_count. Use at most {row['max_count']}."
            yield tables.fault(message, "components", index, "min_count")


def _chance_faults(tables: Tables) -> Iterator[Fault]:
    settings, repaired = tables.settings, tables.settings["measure"] == "availability"
    standing_by = {row["subsystem"] for row in tables["subsystems"] if row["spares"] in ("standby", "best")}
    needs_mission = False
    for index, row in enumerate(tables["components"]):
        name, given = f"{row['component']} of {row['subsystem']}", row["reliability"] is not None
        if row["mtbf"] is not None:
            needs_mission |= not given or row["subsystem"] in standing_by
        if not given and row["mtbf"] is None:
            message = f"{name} needs {'an mtbf and an mttr' if repaired else 'a reliability or an mtbf'}."
            yield tables.fault(message, "components", index, "mtbf" if repaired else "reliability")
        elif not given and repaired and row["mttr"] is None:
            yield tables.fault(f"{name} needs an mttr to have an availability.", "components", index, "mttr")
    if needs_mission and not repaired and settings["mission_time"] is None:
        message = "An mtbf gives a reliability only over a span of time. Give mission_time, in the same unit."
        yield tables.fault(message, "settings", None, "mission_time")
    if settings["objective"] == "availability" and not repaired:
        yield tables.fault("Set measure to availability too.", "settings", None, "objective")


def _standby_faults(tables: Tables) -> Iterator[Fault]:
    timed = {row["subsystem"] for row in tables["components"] if row["mtbf"] is not None}
    for index, row in enumerate(tables["subsystems"]):
        if row["spares"] == "standby" and tables.settings["measure"] == "availability":
            message = "Standby spares are for measure = reliability only. Use active."
            yield tables.fault(message, "subsystems", index, "spares")
        elif row["spares"] == "standby" and row["subsystem"] not in timed:
            message = f"Standby spares need an mtbf, and no component of {row['subsystem']} has one."
            yield tables.fault(message, "subsystems", index, "spares")


def _notice_components(tables: Tables, chances: list[float]) -> None:
    for index, (row, chance) in enumerate(zip(tables["components"], chances, strict=True)):
        name = f"{row['component']} of {row['subsystem']}"
        column = "reliability" if chance == row["reliability"] else "mtbf"
        if chance <= 0.2:
            doubt = (
                "Are all times in one unit?"
                if column == "mtbf"
                else f"Is {row[column]} its chance of failing?"
            )
            tables.notice(f"{name} nearly always fails. {doubt}", "components", index, column)
        elif chance == 1:
            tables.notice(f"{name} never fails, so it needs no spare.", "components", index, column)
        if row["cost"] == row["weight"] == 0 and row["max_count"] is None:
            message = f"{name} costs and weighs nothing, so it can fill all the room there is."
            tables.notice(message, "components", index, "cost")


def _notice_data_sheets(tables: Tables) -> None:
    rows, repaired = tables["components"], tables.settings["measure"] == "availability"
    given = [row for row in rows if row["reliability"] is not None]
    timed = [row["component"] for row in given if row["mtbf"] and (row["mttr"] is not None or not repaired)]
    if timed:
        used = "mtbf and mttr are used" if repaired else "reliability is used, except for standby spares"
        message = f"Both a reliability and an mtbf are given for {show_list(timed)}. The {used}."
        tables.notice(message, "components", None, "mtbf")
    if repaired and (untimed := [row["component"] for row in given if None in (row["mtbf"], row["mttr"])]):
        message = (
            f"Without an mtbf and an mttr, the reliability of {show_list(untimed)} counts as availability."
        )
        tables.notice(message, "components", None, "reliability")
    if not repaired and any(row["mttr"] is not None for row in rows):
        tables.notice("mttr counts only with measure = availability.", "components", None, "mttr")
    if tables.settings["mission_time"] is not None and (repaired or not any(row["mtbf"] for row in rows)):
        message = "mission_time counts only with an mtbf and measure = reliability."
        tables.notice(message, "settings", None, "mission_time")


def _notice_spares(tables: Tables) -> None:
    rows = tables["subsystems"]
    standing_by = {row["subsystem"] for row in rows if row["spares"] in ("standby", "best")}
    untimed = [
        f"{row['component']} of {row['subsystem']}"
        for row in tables["components"]
        if row["subsystem"] in standing_by and row["mtbf"] is None
    ]
    if standing_by and tables.settings["measure"] == "availability":
        tables.notice("With measure = availability, all spares are active.", "subsystems", None, "spares")
    elif untimed:
        tables.notice(f"Without an mtbf, {show_list(untimed)} cannot stand by.", "components", None, "mtbf")
    if any(row["switch_reliability"] < 1 for row in rows if row["subsystem"] not in standing_by):
        message = "switch_reliability counts only where spares is standby or best."
        tables.notice(message, "subsystems", None, "switch_reliability")


def _notice_objective(tables: Tables) -> None:
    settings, rows = tables.settings, tables["components"]
    weight_matters = settings["max_weight"] is not None or settings["objective"] == "weight"
    if weight_matters and rows and not any(row["weight"] for row in rows):
        tables.notice("No component has a weight, so every design weighs 0.", "components", None, "weight")
    unlimited = settings["max_cost"] is settings["max_weight"] is None and not tables["limits"]
    if settings["objective"] in ("reliability", "availability") and unlimited:
        message = "With neither max_cost nor max_weight, the most reliable design fills every subsystem."
        tables.notice(message, "settings", None, "objective")
