"""The what-ifs that are priced beside a plan: more supply, one more bay, and the other repair policies."""

from collections import Counter, defaultdict

from shopwright.engine.planner import Alternative
from shopwright.planners.overhaul.depot.problem import Depot
from shopwright.planners.overhaul.parts import has_repair_time, repairs
from shopwright.planners.overhaul.problem import Overhaul
from shopwright.planners.overhaul.schema import POLICIES
from shopwright.shopfloor.rota import Rotas
from shopwright.tables.schema import Data

_LABELS = {
    "none": "Repair nothing",
    "all": "Repair all parts",
    "common": "Repair common parts",
    "specific": "Repair specific parts",
    "best": "Repair need by need",
}


def alternatives(model: Overhaul | Depot) -> list[Alternative]:
    if not model.needs and isinstance(model, Overhaul):
        return []
    data = model.tables.to_data()

    def variant(label: str, **settings: object) -> Alternative:
        return Alternative(label, data | {"settings": data["settings"] | settings})

    found = _roomier_depots(model, data) if isinstance(model, Depot) else []
    if model.supplier_limited and model.needs:
        found.append(variant("Unlimited supplier", supplier_limited=False))
    return found + [variant(_LABELS[policy], repair=policy) for policy in _other_policies(model)]


def _roomier_depots(depot: Depot, data: Data) -> list[Alternative]:
    found, rotas, load = [], Rotas(depot.calendars), Counter[int]()
    week = depot.calendars[0].week if depot.calendars else 1
    for task in depot.tasks:
        shop = depot.shops[task.shop]
        share = 1 if shop.calendar is None else rotas.of(shop.calendar).weekly / week
        load[task.shop] += 1_000 * (task.setup + task.duration) // max(1, round(1_000 * share * shop.bays))
    if depot.tables["shops"] and load:
        shop = depot.shops[max(load, key=load.__getitem__)]
        rows = {row["shop"]: row for row in data["shops"]}
        rows[shop.name] = rows.get(shop.name, {"shop": shop.name}) | {"bays": shop.bays + 1}
        found.append(Alternative(f"One more bay in {shop.name}", data | {"shops": list(rows.values())}))
    if not depot.orders_fixed and any(depot.parts[need.part].lead_time for need in depot.needs):
        parts = [row | {"lead_time": 0} for row in data["parts"]]
        found.append(Alternative("No lead times", data | {"parts": parts}))
    return found


def _other_policies(model: Overhaul | Depot) -> list[str]:
    """Without those that repair the same parts as an earlier one, or a part that has no repair time."""
    shops = defaultdict[str, set[object]](set)
    if isinstance(model, Depot):
        for task, index, _ in model.needs:
            shops[model.parts[index].name].add(model.tasks[task].shop)
    else:
        for _, shop, part in model.needs:
            shops[part].add(shop)
    untimed = {row["part"] for row in model.tables["parts"] if not has_repair_time(row)}
    distinct: dict[object, str] = {}
    for policy in (model.policy, *POLICIES) if shops else ():
        repaired = frozenset(
            part for part in shops if policy == "best" or repairs(policy, len(shops[part]) > 1)
        )
        if policy == model.policy or repaired.isdisjoint(untimed):
            distinct.setdefault(policy if policy == "best" else repaired, policy)
    return list(distinct.values())[1:]
