"""The changes that give a plan, in words and as edits of the data."""

import math

import numpy as np

from shopwright.engine.arrays import Floats
from shopwright.engine.diagnosis import Change, Diagnosis
from shopwright.engine.tolerance import ample, fits
from shopwright.planners.disassembly.model import Disassembly
from shopwright.planners.disassembly.network import Network
from shopwright.tables.wording import show_list, show_number


def cut_demand(
    model: Disassembly, network: Network, cut: Floats, is_locked: bool, diagnosis: Diagnosis
) -> None:
    earliest = _earliest(model)
    for item in np.flatnonzero(cut.any(axis=1)).tolist():
        name, periods = network.items[item], np.flatnonzero(cut[item]).tolist()
        cuts = show_list(f"{cut[item, period]:,.0f} in period {period + 1}" for period in periods)
        cause, cure = _why_short(network, item, earliest[name], is_locked)
        diagnosis.reasons.append(
            f"{name} is {cut[item].sum():,.0f} short: {cause}. Cut its demand by {cuts}, or {cure}."
        )
        for period in periods:
            left = int(network.demand[item, period] - cut[item, period])
            diagnosis.changes.append(Change("demand", "quantity", left, {"item": name, "period": period + 1}))


def _why_short(network: Network, item: int, earliest: float, is_locked: bool) -> tuple[str, str]:
    if is_locked:
        return "no more of it can be had in time while the locks hold", "give it more initial_stock"
    if math.isfinite(earliest):
        cause = f"with the lead times, no more of it can arrive before period {earliest}"
        can_wait = earliest <= network.periods
        return cause, f"give it more initial_stock or a {'backorder_cost' if can_wait else 'lost_sale_cost'}"
    origins = show_list((network.items[origin] for origin in _origins(network, item)), joint="or")
    source = "nothing that it comes from can be bought" if network.sources[item] else "no mode yields it"
    return f"it cannot be bought, and {source}", f"give {origins} a purchase_cost or more initial_stock"


def _earliest(model: Disassembly) -> dict[str, float]:
    """The first period in which a purchase can give each item."""
    first = {
        name: math.inf if item.purchase_cost is None else item.lead_time + 1
        for name, item in model.items.items()
    }
    for mode in model.modes.values():
        for child in mode.usable:
            first[child] = min(first[child], first[mode.input] + mode.lead_time)
    return first


def _origins(network: Network, item: int) -> list[int]:
    """The items at the top of the structure that this one comes from."""
    reached = {item}
    for child in range(item, -1, -1):
        if child in reached:
            reached.update(int(network.input[mode]) for mode, _ in network.sources[child])
    return [origin for origin in sorted(reached) if not network.sources[origin]]


def raise_purchase_limits(network: Network, limits: Floats, rise: Floats, diagnosis: Diagnosis) -> None:
    for item in np.flatnonzero(rise):
        name, old, new = network.items[item], int(limits[item]), int(limits[item] + rise[item])
        diagnosis.reasons.append(
            f"The plan needs more of {name} than the {old:,} a period that can be bought: "
            f"raise its purchase_limit to {new:,}."
        )
        diagnosis.changes.append(Change("items", "purchase_limit", new, {"item": name}))


def add_capacity(model: Disassembly, load: Floats, diagnosis: Diagnosis) -> None:
    for (centre, capacities), loads in zip(model.capacity.items(), load.tolist(), strict=True):
        for period, (has, used) in enumerate(zip(capacities, loads, strict=True), 1):
            if has.regular is None or fits(used, has.most):
                continue
            needs, at = _rounded_up(used - ample(has.overtime)), f" at {centre}" * (centre is not None)
            diagnosis.reasons.append(
                f"Period {period} needs {show_number(used)} of capacity{at} and has {show_number(has.most)}"
                f"{', overtime included' * bool(has.overtime)}: add {show_number(needs - has.regular)}."
            )
            if centre is None:
                diagnosis.changes.append(Change("periods", "capacity", needs, {"period": period}))
                continue
            # A row of its own replaces all of the usual one.
            cells = {"capacity": needs, "overtime": has.overtime, "overtime_cost": has.overtime_cost}
            where = {"centre": centre, "period": period}
            diagnosis.changes.extend(
                Change("centres", name, value, where) for name, value in cells.items() if value
            )


def _rounded_up(load: float) -> float:
    whole = round(load)
    return whole if math.isclose(load, whole, rel_tol=1e-10) else math.ceil(load * 1e6 - 1e-4) / 1e6


def postpone(network: Network, late: Floats, dropped: Floats, diagnosis: Diagnosis) -> None:
    moves = [
        f"move {late[item, period]:,.0f} of {network.items[item]} from period {period + 1} to {period + 2}"
        for period, item in np.argwhere(late.T).tolist()
    ]
    moves += [
        f"cut the demand for {network.items[item]} by {dropped[item, period]:,.0f} in period {period + 1}"
        for period, item in np.argwhere(dropped.T).tolist()
    ]
    if moves:
        diagnosis.reasons.append(f"Or keep the capacity, and {show_list(moves)}.")
