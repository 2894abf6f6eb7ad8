"""The what-ifs that are priced beside a plan: more supply, and the other repair policies."""

from shopwright.engine.planner import Alternative
from shopwright.planners.overhaul.problem import Overhaul
from shopwright.planners.overhaul.schema import POLICIES

_LABELS = {
    "none": "Repair nothing",
    "all": "Repair all parts",
    "common": "Repair common parts",
    "specific": "Repair specific parts",
    "best": "Repair need by need",
}


def alternatives(model: Overhaul) -> list[Alternative]:
    if not model.needs:
        return []
    data = model.tables.to_data()

    def variant(label: str, **settings: object) -> Alternative:
        return Alternative(label, data | {"settings": data["settings"] | settings})

    unlimited = [variant("Unlimited supplier", supplier_limited=False)] if model.supplier_limited else []
    return unlimited + [variant(_LABELS[policy], repair=policy) for policy in _other_policies(model)]


def _other_policies(model: Overhaul) -> list[str]:
    """Without those that repair the same parts as the problem's own policy, or as an earlier one."""
    needed = {part for _, _, part in model.needs}
    distinct: dict[object, str] = {}
    for policy in (model.policy, *POLICIES):
        repaired = frozenset(part for part in needed if model.repairs_part(policy, part))
        distinct.setdefault(policy if policy == "best" else repaired, policy)
    return list(distinct.values())[1:]
