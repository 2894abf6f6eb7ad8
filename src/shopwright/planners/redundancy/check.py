"""Prices a design and lists the rules it breaks."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from shopwright.engine.verdict import Verdict, Violation
from shopwright.planners.redundancy.objectives import show_reliability
from shopwright.planners.redundancy.problem import STANDBY, Component, Redundancy, Subsystem
from shopwright.planners.redundancy.schema import MOST_COMPONENTS
from shopwright.tables.schema import Plan
from shopwright.tables.wording import counted, show_list, show_number

Installed = tuple[
    tuple[str, int, str | None], ...
]  # (component, count, spares), as the plan's rows give them
_Known = list[tuple[Component, int]]


class Priced(NamedTuple):
    reliability: float
    unreliability: float  # summed on its own: 1 - reliability loses its digits
    cost: float
    weight: float
    spares: str
    violations: tuple[Violation, ...]


def check(model: Redundancy, plan: Plan) -> Verdict:
    installed, violations = installed_in(model, plan)
    reliability, unreliability = 1.0, 0.0
    cost: float = 0
    weight: float = 0
    for subsystem in model.subsystems:
        works, fails, its_cost, its_weight, _, broken = price(
            subsystem, installed[subsystem.name], model.mixing
        )
        unreliability += reliability * fails
        reliability *= works
        cost, weight = cost + its_cost, weight + its_weight
        violations += broken
    if unreliability < 0.5:
        reliability = 1 - unreliability
    cost, weight = tidy(cost), tidy(weight)
    violations += _broken_limits(model, reliability, unreliability, cost, weight)
    figures = {
        model.measure: reliability,
        "cost": cost,
        "weight": weight,
        f"un{model.measure}": unreliability,
    }
    # Ties go to the design that fails less often, and then to the leaner one.
    tiebreak = math.log(unreliability + 1e-300) + 1e-10 * math.log(cost + weight + 1e-300)
    return Verdict(
        figures.get(model.objective, reliability), {"purchase": cost}, violations, figures, tiebreak
    )


def installed_in(model: Redundancy, plan: Plan) -> tuple[dict[str, Installed], list[Violation]]:
    installed: dict[str, Installed] = {subsystem.name: () for subsystem in model.subsystems}
    violations = []
    for index, row in enumerate(plan.get("design", ())):
        name, count = row["subsystem"], row["count"]
        if count > 0 and name in installed:
            installed[name] += ((row["component"], count, row.get("spares")),)
        elif name not in installed:
            violations.append(Violation("subsystem", f"There is no subsystem {name}.", "design", index))
        elif count < 0:
            message = f"{name} holds {count} of {row['component']}; a count cannot be negative."
            violations.append(Violation("count", message, "design", index))
    return installed, violations


@lru_cache(maxsize=2**15)  # the points of a front share most of their subsystems
def price(subsystem: Subsystem, installed: Installed, mixing: bool) -> Priced:
    """Rows that do not say how spares are held get the best way that keeps the rules."""
    counts: dict[str, int] = {}
    for name, count, _ in installed:
        counts[name] = counts.get(name, 0) + count
    known = [
        (subsystem.components[name], count) for name, count in counts.items() if name in subsystem.components
    ]
    cost = sum(component.cost * count for component, count in known)
    weight = sum(component.weight * count for component, count in known)
    named = sorted({way for _, _, way in installed if way})
    ways = []
    for way in named or subsystem.spares:
        broken = (*_broken_counts(subsystem, counts, mixing), *_broken_spares(subsystem, known, way, named))
        ways.append(Priced(*_chances(subsystem, known, way), cost, weight, way, broken))
    # Where the two are level, as without a spare, the subsystem is active.
    return min(
        ways, key=lambda way: (len(way.violations), way.unreliability * (1 + 1e-12 * (way.spares == STANDBY)))
    )


def _chances(subsystem: Subsystem, known: _Known, way: str) -> tuple[float, float]:
    """That it works, and that it fails."""
    if way == STANDBY and len(known) == 1 and (failures := known[0][0].failures) is not None:
        spares = min(known[0][1], 2 * MOST_COMPONENTS) - subsystem.required
        return _standing_by(subsystem.required * failures, spares, subsystem.switch_reliability)
    short = [1.0] + [0.0] * (subsystem.required - 1)  # the chance that exactly 0, 1, ... work: too few
    enough = 0.0
    for component, count in known:
        works, fails = component.reliability, component.unreliability
        for _ in range(min(count, 2 * MOST_COMPONENTS)):
            enough += short[-1] * works
            short = [same * fails + fewer * works for same, fewer in zip(short, [0.0, *short], strict=False)]
    return min(enough, 1.0), sum(short)


def _standing_by(expected: float, spares: int, switch: float) -> tuple[float, float]:
    """Failures come as a Poisson stream, and each needs a spare and a switch that works."""

    def exactly(count: int) -> float:
        return math.exp(count * math.log(expected) - expected - math.lgamma(count + 1))

    works = math.fsum(exactly(count) * switch**count for count in range(spares + 1))
    if works < 0.5:
        return works, 1 - works
    lost = math.log(switch) if switch else -math.inf
    unswitched = [exactly(count) * -math.expm1(count * lost) for count in range(1, spares + 1)]
    too_many = [exactly(count) for count in range(spares + 1, 2 * spares + 40)]
    return min(works, 1.0), math.fsum(unswitched + too_many)


def tidy(total: float) -> float:
    """Without the noise of adding floats."""
    return total if total % 1 == 0 else float(f"{total:.14g}")


def _broken_counts(subsystem: Subsystem, counts: dict[str, int], mixing: bool) -> Iterator[Violation]:
    name, total = subsystem.name, sum(counts.values())
    holds = f"{name} holds {counted(total, 'component')}"
    if total < subsystem.required:
        yield Violation("required", f"{holds} and needs {subsystem.required} working.")
    elif total < subsystem.fewest:
        yield Violation("min_components", f"{holds} and must hold at least {subsystem.fewest}.")
    if total > subsystem.most:
        yield Violation("max_components", f"{holds} and has room for {subsystem.most}.")
    if len(counts) > 1 and not mixing:
        yield Violation("mixing", f"{name} mixes {show_list(counts)}, and mixing is not allowed.")
    for unknown in (each for each in counts if each not in subsystem.components):
        yield Violation("component", f"{unknown} is not a component of {name}.")
    for component in subsystem.components.values():
        count = counts.get(component.name, 0)
        if count < component.min_count:
            message = (
                f"{name} holds {count} of {component.name} and must hold at least {component.min_count}."
            )
            yield Violation("min_count", message)
        if component.max_count is not None and count > component.max_count:
            message = f"{name} holds {count} of {component.name} and may hold at most {component.max_count}."
            yield Violation("max_count", message)


def _broken_spares(subsystem: Subsystem, known: _Known, way: str, named: list[str]) -> Iterator[Violation]:
    name = subsystem.name
    if len(named) > 1:
        yield Violation("spares", f"{name} has both active and standby spares, and can have only one kind.")
    elif way not in subsystem.spares:
        yield Violation("spares", f"{name} has {way} spares, and must have {subsystem.spares[0]} ones.")
    elif way == STANDBY and len(known) > 1:
        types = show_list(component.name for component, _ in known)
        yield Violation("spares", f"{name} mixes {types}, and with standby spares it holds one type.")
    elif way == STANDBY and known and known[0][0].failures is None:
        message = f"{known[0][0].name} of {name} can stand by only with an mtbf and measure = reliability."
        yield Violation("spares", message)


def _broken_limits(
    model: Redundancy, works: float, fails: float, cost: float, weight: float
) -> list[Violation]:
    broken = []
    if cost > model.cost_room:
        message = f"The system costs {show_number(cost)} and may cost {show_number(model.max_cost or 0)}."
        broken.append(Violation("max_cost", message))
    if weight > model.weight_room:
        message = (
            f"The system weighs {show_number(weight)} and may weigh {show_number(model.max_weight or 0)}."
        )
        broken.append(Violation("max_weight", message))
    lowest = model.min_reliability
    if lowest and (fails - (1 - lowest) if lowest > 0.5 else lowest - works) > model.reliability_slack:
        message = f"The system's {model.measure} is {show_reliability(works)} and must reach {lowest}."
        broken.append(Violation("min_reliability", message))
    return broken
