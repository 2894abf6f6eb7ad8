"""Counts, ways of holding spares and locks that contradict each other, and the changes that mend them."""

from dataclasses import replace

from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.locks import Locks
from shopwright.planners.redundancy.locks import narrowed
from shopwright.planners.redundancy.problem import ACTIVE, STANDBY, Redundancy, Subsystem
from shopwright.planners.redundancy.schema import MOST_COMPONENTS
from shopwright.tables.schema import Row
from shopwright.tables.wording import counted, show_list


def without_conflicts(model: Redundancy, locks: Locks, found: Diagnosis) -> Redundancy | None:
    """The problem with its locks, once the changes added to `found` are made. None if no change helps."""
    kept = {
        each.name: [row for row in locks["design"] if row["subsystem"] == each.name]
        for each in model.subsystems
    }
    admitting = tuple(_admitting(each, kept[each.name], found) for each in model.subsystems)
    locked = narrowed(replace(model, subsystems=admitting), locks)
    if locked is None:
        found.reasons.append("The locked rows contradict each other: unlock one.")
        return None
    subsystems = []
    for subsystem in locked.subsystems:
        rows = kept[subsystem.name]
        if not (held := _with_usable_spares(subsystem, rows, found)):
            return None
        locked = _with_mixing_if_needed(locked, held, found)
        if not (mended := _with_room(held, found) and _with_enough(held, rows, locked.mixing, found)):
            return None
        subsystems.append(replace(mended, most=max(mended.most, sum(_needed(mended).values()))))
    return replace(locked, subsystems=tuple(subsystems))


def _needed(subsystem: Subsystem) -> dict[str, int]:
    return {name: each.min_count for name, each in subsystem.components.items() if each.min_count}


def _advise(
    found: Diagnosis, reason: str, column: str, value: object, subsystem: str, component: str = ""
) -> None:
    where = {"subsystem": subsystem} | ({"component": component} if component else {})
    found.reasons.append(reason)
    found.changes.append(Change("components" if component else "subsystems", column, value, where))


def _admitting(subsystem: Subsystem, kept: list[Row], found: Diagnosis) -> Subsystem:
    name, components = subsystem.name, dict(subsystem.components)
    for row in (row for row in kept if row["component"] in components):
        each, count = components[row["component"]], row["count"]
        if count < each.min_count or (each.max_count is not None and count > each.max_count):
            column = "min_count" if count < each.min_count else "max_count"
            reason = f"{each.name} of {name} is locked at {count}: set its {column} to {count}."
            _advise(found, reason, column, count, name, each.name)
            components[each.name] = replace(each, min_count=count, max_count=count)
        if count and row.get("spares") not in (None, *subsystem.spares):
            subsystem = _either_way(subsystem, f"{name} is locked with {row['spares']} spares", found)
    return replace(subsystem, components=components)


def _either_way(subsystem: Subsystem, cause: str, found: Diagnosis) -> Subsystem:
    _advise(found, f"{cause}: set its spares to best.", "spares", "best", subsystem.name)
    return replace(subsystem, spares=(ACTIVE, STANDBY))


def _with_usable_spares(subsystem: Subsystem, kept: list[Row], found: Diagnosis) -> Subsystem | None:
    needed, types = _needed(subsystem), subsystem.components
    usable = {name for name, each in types.items() if each.failures is not None}
    usable -= {row["component"] for row in kept if row["count"] < subsystem.fewest}
    if ACTIVE in subsystem.spares or (len(needed) <= 1 and usable and usable >= set(needed)):
        return subsystem
    cause = (
        f"With standby spares {subsystem.name} holds one type, which has an mtbf, and its counts allow none"
    )
    if any(row["count"] and row.get("spares") for row in kept):
        found.reasons.append(f"{cause}: unlock its rows.")
        return None
    return _either_way(subsystem, cause, found)


def _with_mixing_if_needed(model: Redundancy, subsystem: Subsystem, found: Diagnosis) -> Redundancy:
    if model.mixing or len(needed := _needed(subsystem)) <= 1:
        return model
    found.reasons.append(
        f"{subsystem.name} must hold {show_list(needed)} (min_count or locks), and mixing is not allowed: "
        "set mixing to yes, or ask for only one type in each subsystem."
    )
    found.changes.append(Change("settings", "mixing", True))
    return replace(model, mixing=True)


def _with_room(subsystem: Subsystem, found: Diagnosis) -> bool:
    name, needed = subsystem.name, sum(_needed(subsystem).values())
    if needed > subsystem.most:
        reason = (
            f"The min_count and locked counts of {name} add up to {needed}, and it has room for "
            f"{subsystem.most}: raise its max_components to {needed}, or lower one of them."
        )
        _advise(found, reason, "max_components", needed, name)
    return needed <= MOST_COMPONENTS


def _with_enough(subsystem: Subsystem, kept: list[Row], mixing: bool, found: Diagnosis) -> Subsystem | None:
    name, needed, active = subsystem.name, _needed(subsystem), ACTIVE in subsystem.spares
    mixing &= active
    caps = {
        each.name: subsystem.most if each.max_count is None else each.max_count
        for each in subsystem.components.values()
        if (mixing or not needed or each.min_count) and (active or each.failures is not None)
    }
    allowed = sum(caps.values()) if mixing else max(caps.values())
    if allowed >= subsystem.fewest:
        return subsystem
    holds = f"{name} must hold {counted(subsystem.fewest, 'component')}"
    if free := [each for each in caps if all(row["component"] != each for row in kept)]:
        widest = max(free, key=caps.__getitem__)
        raised = subsystem.fewest - (allowed - caps[widest]) * mixing
        reason = (
            f"{holds}, and max_count allows {allowed}{'' if mixing else ' of one type'}: "
            f"raise the max_count of {widest} to {raised}."
        )
        _advise(found, reason, "max_count", raised, name, widest)
        eased = {widest: replace(subsystem.components[widest], max_count=raised)}
        return replace(subsystem, components=subsystem.components | eased)
    reason = f"{holds}, and its locked counts allow {allowed}"
    if allowed < subsystem.required:
        found.reasons.append(f"{reason}: unlock one.")
        return None
    _advise(found, f"{reason}: lower its min_components to {allowed}.", "min_components", allowed, name)
    return replace(subsystem, fewest=allowed)
