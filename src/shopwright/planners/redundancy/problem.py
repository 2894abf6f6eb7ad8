"""A series of subsystems, each with the types of component it can be built from."""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from shopwright.engine.tolerance import budget, lean, room
from shopwright.planners.redundancy.review import add_notices, faults_in
from shopwright.tables.faults import InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row

ACTIVE, STANDBY = "active", "standby"

_WAYS = {None: (ACTIVE,), ACTIVE: (ACTIVE,), STANDBY: (STANDBY,), "best": (ACTIVE, STANDBY)}


@dataclass(frozen=True)
class Component:
    name: str
    reliability: float  # or its availability
    unreliability: float
    failures: float | None  # expected of one that runs for the whole mission; None: it cannot stand by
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
    spares: tuple[str, ...]  # the ways it may hold them
    switch_reliability: float
    names_spares: bool  # whether its rows in a plan say which way


@dataclass(frozen=True)
class Redundancy:
    tables: Tables
    subsystems: tuple[Subsystem, ...]
    objective: str
    measure: str  # what results call the chance that the system works
    mixing: bool
    max_cost: float | None
    max_weight: float | None
    min_reliability: float | None

    @property
    def cost_room(self) -> float:
        return math.inf if self.max_cost is None else budget(self.max_cost)

    @cached_property
    def weight_room(self) -> float:
        """Weights add up as typed, so the limit gives way by the most that their rounding can add."""
        if self.max_weight is None:
            return math.inf
        weights = [
            [each.weight for each in one.components.values() if each.weight] for one in self.subsystems
        ]
        every = [weight for some in weights for weight in some]
        most = room(self.max_weight, unit=min([1.0, *every]))
        rounding = sum(
            subsystem.most * max((weight - lean(weight) for weight in some), default=0)
            for subsystem, some in zip(self.subsystems, weights, strict=True)
        )
        return min(most + rounding, most * max((weight / lean(weight) for weight in every), default=1))

    @property
    def reliability_slack(self) -> float:
        """A reliability copied from a result is rounded in its last digit, and must still be met."""
        lowest = self.min_reliability or 0
        return 1.2e-15 + 1e-11 * min(lowest, 1 - lowest)


def build(tables: Tables) -> Redundancy:
    if faults := faults_in(tables):
        raise InputError(faults)
    settings = tables.settings
    types: dict[str, dict[str, Component]] = {row["subsystem"]: {} for row in tables["subsystems"]}
    components = [_component(row, settings) for row in tables["components"]]
    for row, component in zip(tables["components"], components, strict=True):
        types[row["subsystem"]][component.name] = component
    add_notices(tables, [component.reliability for component in components])
    named = any(row["spares"] for row in tables["subsystems"])
    subsystems = tuple(_subsystem(row, types[row["subsystem"]], named) for row in tables["subsystems"])
    objective = settings["objective"].replace("availability", "reliability")
    names = ("measure", "mixing", "max_cost", "max_weight", "min_reliability")
    return Redundancy(tables, subsystems, objective, **{name: settings[name] for name in names})


def _component(row: Row, settings: Row) -> Component:
    mtbf, mttr, mission = row["mtbf"], row["mttr"], settings["mission_time"]
    repaired = settings["measure"] == "availability"
    failures = None if repaired or None in (mtbf, mission) else mission / mtbf
    if repaired and None not in (mtbf, mttr):
        chances = mtbf / (mtbf + mttr), mttr / (mtbf + mttr)
    elif row["reliability"] is None and failures is not None:
        chances = math.exp(-failures), -math.expm1(-failures)
    else:
        # In decimals, since 1 - 0.999999 in floats is wrong from its eleventh digit.
        chances = float(row["reliability"]), float(1 - Decimal(str(row["reliability"])))
    figures = (row[name] for name in ("cost", "weight", "min_count", "max_count"))
    return Component(row["component"], *chances, failures, *figures)


def _subsystem(row: Row, components: dict[str, Component], names_spares: bool) -> Subsystem:
    sizes = max(row["min_components"], row["required"]), row["max_components"], row["required"]
    return Subsystem(
        row["subsystem"], *sizes, components, _WAYS[row["spares"]], row["switch_reliability"], names_spares
    )
