"""What is legal but suspicious in a disassembly problem."""

from shopwright.engine.tolerance import fits, lean
from shopwright.planners.disassembly.model import Disassembly
from shopwright.tables.wording import show_list, show_number


def add_notices(model: Disassembly) -> None:
    _notice_items(model)
    _notice_long_steps(model)
    _notice_lead_times(model)
    _notice_centres(model)
    _notice_overtime(model)
    _notice_late_rows(model)
    tables = model.tables
    if not model.demand:
        tables.notice("nothing is demanded.", "demand")
    gives = {row["mode"] for row in tables["yields"] if row["quantity"]}
    for index, row in enumerate(tables["modes"]):
        if row["mode"] not in gives:
            tables.notice(f"{row['mode']} yields nothing: it only destroys {row['input']}.", "modes", index)
    for setting in ("residual_holding_cost", "residual_disposal_cost"):
        if tables["modes"] and tables.settings[setting] is not None:
            message = "this applies to a structure only. With modes, residuals have their rows in items."
            tables.notice(message, "settings", None, setting)


def _notice_items(model: Disassembly) -> None:
    tables = model.tables
    linked = {item for item, _ in model.demand}
    linked.update(row[end] for row in tables["structure"] for end in ("parent", "child"))
    linked.update((row["input"] for row in tables["modes"]), (row["item"] for row in tables["yields"]))
    for index, row in enumerate(tables["items"]):
        name = row["item"]
        if name not in linked and not model.items[name].residual_of:
            tables.notice(f"nothing needs {name}, yields it or takes it apart.", "items", index, "item")
        if row["purchase_limit"] is not None and row["purchase_cost"] is None:
            message = f"{name} has a purchase_limit but no purchase_cost, so it cannot be bought."
            tables.notice(message, "items", index, "purchase_limit")
        if row["lead_time"] and row["purchase_cost"] is None:
            message = (
                f"{name} has no purchase_cost, so its lead_time, which is that of a purchase, does nothing."
            )
            tables.notice(message, "items", index, "lead_time")


def _notice_long_steps(model: Disassembly) -> None:
    most = {centre: max(each.most for each in periods) for centre, periods in model.capacity.items()}
    for table in ("structure", "modes"):
        for index, row in enumerate(model.tables[table]):
            longest = most[row["centre"]]
            if not fits(needed := lean(row["time"]) + lean(row["setup_time"]), longest):
                message = (
                    f"one run with its setup takes {show_number(needed)}, "
                    f"and no period has more than {show_number(longest)}."
                )
                model.tables.notice(message, table, index, "time")


def _notice_lead_times(model: Disassembly) -> None:
    for table in ("items", "structure", "modes"):
        for index, row in enumerate(model.tables[table]):
            if row["lead_time"] >= len(model.periods):
                message = (
                    f"nothing arrives by the last period, {len(model.periods)}. A lead_time counts periods."
                )
                model.tables.notice(message, table, index, "lead_time")


def _notice_centres(model: Disassembly) -> None:
    tables = model.tables
    named = {row["centre"] for row in (*tables["structure"], *tables["modes"])}
    usual = {row["centre"] for row in tables["centres"] if row["period"] is None}
    for name, index in {row["centre"]: index for index, row in enumerate(tables["centres"])}.items():
        free = [period for period, each in enumerate(model.capacity[name], 1) if each.regular is None]
        if name not in named:
            tables.notice(f"no row of the structure or the modes names {name}.", "centres", index, "centre")
        elif free and name not in usual:
            message = f"{name} has no limit in period {show_list(free)}. Add a row for it with no period."
            tables.notice(message, "centres", index, "period")
    if named and None not in named and any(each.regular is not None for each in model.capacity[None]):
        table = "periods" if tables.settings["capacity"] is None else "settings"
        tables.notice("all work names a centre, so this capacity limits nothing.", table, None, "capacity")


def _notice_overtime(model: Disassembly) -> None:
    for index, row in enumerate(model.tables["centres"]):
        if row["overtime"] and row["capacity"] is None:
            message = f"with no capacity in this row {row['centre']} has no limit, and needs no overtime."
            model.tables.notice(message, "centres", index, "capacity")
        elif row["overtime_cost"] and not row["overtime"] and row["period"] is None:
            message = f"{row['centre']} has an overtime_cost but no overtime."
            model.tables.notice(message, "centres", index, "overtime")


def _notice_late_rows(model: Disassembly) -> None:
    last = len(model.periods)
    for table in ("returns", "centres"):
        late = [index for index, row in enumerate(model.tables[table]) if (row["period"] or 0) > last]
        if late:
            message = f"rows past the last period, {last}, do not count. To plan further, list more periods."
            model.tables.notice(message, table, late[0], "period")
