"""What still applies of an earlier plan."""

from collections import Counter

from shopwright.engine.locks import Earlier, Locks
from shopwright.planners.overhaul.problem import Overhaul
from shopwright.tables.schema import Plan
from shopwright.tables.wording import show_list


def carry_over(model: Overhaul, earlier: Earlier) -> Earlier:
    """Cut cancelled work's parts out of the lots: no plan may order them, so no such lot could be kept."""
    if not earlier.has_lost_rows or model.orders_fixed:
        return earlier
    lots, frozen = [dict(row) for row in earlier.plan.get("orders", [])], Locks(until=earlier.until).frozen
    surplus = _surplus(model, earlier.plan)
    from_kept: Counter[str] = Counter()
    for lot in sorted(lots, key=lambda lot: (bool(lot.get("locked")) or frozen(lot["time"]), -lot["time"])):
        if (cut := min(surplus[lot["part"]], lot["quantity"])) > 0:
            lot["quantity"] -= cut
            surplus[lot["part"]] -= cut
            from_kept[lot["part"]] += cut * (bool(lot.get("locked")) or frozen(lot["time"]))
    plan = earlier.plan | {"orders": [lot for lot in lots if lot["quantity"] or lot.get("locked")]}
    if units := [f"{cut:,} of {part}" for part, cut in from_kept.items() if cut]:
        notice = f"No task needs {show_list(units)} any more, so the kept lots are that much smaller."
        return earlier.changed(plan, notice)
    return earlier.changed(plan)


def _surplus(model: Overhaul, plan: Plan) -> Counter[str]:
    repaired = {(row["product"], row["shop"], row["part"]) for row in plan.get("repairs", [])}
    surplus = Counter({part: row["initial_stock"] for part, row in model.parts.items()})
    for lot in plan.get("orders", []):
        surplus[lot["part"]] += lot["quantity"]
    for need, quantity in model.needs.items():
        if not (need in repaired if model.policy == "best" else model.repairs_part(model.policy, need[2])):
            surplus[need[2]] -= quantity
    return surplus
