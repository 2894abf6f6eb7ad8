"""Prices a design and lists the rules it breaks."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from shopwright.engine.verdict import Verdict, Violation
from shopwright.planners.redundancy.objectives import show_reliability
from shopwright.planners.redundancy.problem import Redundancy, Subsystem
from shopwright.planners.redundancy.schema import MOST_COMPONENTS
from shopwright.tables.schema import Plan
from shopwright.tables.wording import counted, show_list, show_number

Installed = tuple[tuple[str, int], ...]  # (component, count), as the plan's rows give them

_SLACK = 1e-11


class Priced(NamedTuple):
    reliability: float
    unreliability: float  # summed on its own: 1 - reliability loses its digits
    cost: float
    weight: float
    violations: tuple[Violation, ...]


def check(model: Redundancy, plan: Plan) -> Verdict:
    installed, violations = installed_in(model, plan)
    reliability, unreliability = 1.0, 0.0
    cost: float = 0
    weight: float = 0
    for subsystem in model.subsystems:
        works, fails, its_cost, its_weight, broken = price(subsystem, installed[subsystem.name], model.mixing)
        unreliability += reliability * fails
        reliability *= works
        cost, weight = cost + its_cost, weight + its_weight
        violations += broken
    if unreliability < 0.5:
        reliability = 1 - unreliability
    cost, weight = tidy(cost), tidy(weight)
    violations += _broken_limits(model, reliability, cost, weight)
    figures = {"reliability": reliability, "cost": cost, "weight": weight, "unreliability": unreliability}
    # Ties go to the design that fails less often, and then to the leaner one.
    tiebreak = math.log(unreliability + 1e-300) + 1e-10 * math.log1p(cost + weight)
    return Verdict(
        figures.get(model.objective, reliability), {"purchase": cost}, violations, figures, tiebreak
    )


def installed_in(model: Redundancy, plan: Plan) -> tuple[dict[str, Installed], list[Violation]]:
    installed: dict[str, Installed] = {subsystem.name: () for subsystem in model.subsystems}
    violations = []
    for index, row in enumerate(plan.get("design", ())):
        name, count = row["subsystem"], row["count"]
        if count > 0 and name in installed:
            installed[name] += ((row["component"], count),)
        elif name not in installed:
            violations.append(Violation("subsystem", f"There is no subsystem {name}.", "design", index))
        elif count < 0:
            message = f"{name} holds {count} of {row['component']}; a count cannot be negative."
            violations.append(Violation("count", message, "design", index))
    return installed, violations


@lru_cache(maxsize=2**15)  # the points of a front share most of their subsystems
def price(subsystem: Subsystem, installed: Installed, mixing: bool) -> Priced:
    counts: dict[str, int] = {}
    for name, count in installed:
        counts[name] = counts.get(name, 0) + count
    known = [
        (subsystem.components[name], count) for name, count in counts.items() if name in subsystem.components
    ]
    short = [1.0] + [0.0] * (subsystem.required - 1)  # the chance that exactly 0, 1, ... work: too few
    enough = 0.0
    for component, count in known:
        works, fails = component.reliability, component.unreliability
        for _ in range(min(count, 2 * MOST_COMPONENTS)):
            enough += short[-1] * works
            short = [same * fails + fewer * works for same, fewer in zip(short, [0.0, *short], strict=False)]
    cost = sum(component.cost * count for component, count in known)
    weight = sum(component.weight * count for component, count in known)
    return Priced(
        min(enough, 1.0), sum(short), cost, weight, tuple(_broken_counts(subsystem, counts, mixing))
    )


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


def _broken_limits(model: Redundancy, reliability: float, cost: float, weight: float) -> list[Violation]:
    broken = []
    if model.max_cost is not None and cost > model.max_cost * (1 + _SLACK):
        message = f"The system costs {show_number(cost)} and may cost {show_number(model.max_cost)}."
        broken.append(Violation("max_cost", message))
    if model.max_weight is not None and weight > model.max_weight * (1 + _SLACK):
        message = f"The system weighs {show_number(weight)} and may weigh {show_number(model.max_weight)}."
        broken.append(Violation("max_weight", message))
    lowest = model.min_reliability
    if lowest is not None and reliability < lowest - 1e-15 - _SLACK * min(lowest, 1 - lowest):
        message = f"The system's reliability is {show_reliability(reliability)} and must reach {lowest}."
        broken.append(Violation("min_reliability", message))
    return broken
