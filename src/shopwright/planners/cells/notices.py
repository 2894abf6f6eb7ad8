"""What is legal across tables, but worth a look."""

from collections import defaultdict

from shopwright.planners.cells.problem import Cells
from shopwright.tables.wording import show_list, show_number


def give_notices(model: Cells) -> None:
    _notice_plants(model)
    _notice_network(model)
    for table in ("machines", "parts", "storage"):
        for index, row in enumerate(model.tables[table]):
            if (row["period"] or 0) > model.periods:
                message = f"demand ends in period {model.periods}, so rows for later periods have no effect."
                model.tables.notice(message, table, index, "period")
                break


def _notice_plants(model: Cells) -> None:
    tables, with_cells = model.tables, {plant for plant, _ in model.cells}
    first = model.first_rows("routings", "plant", "part", "step")
    for plant, part, step in model.stuck_steps():
        message = f"no machine is available for step {step} of {part}, so {plant} cannot make it."
        tables.notice(message, "routings", first[plant, part, step], "machine")
    for (plant,), index in model.first_rows("routings", "plant").items():
        if plant not in with_cells:
            tables.notice(f"{plant} has no cells, so it makes nothing.", "routings", index, "plant")
    for (plant, part), index in model.first_rows("routings", "plant", "part").items():
        if not all(model.parts.row(plant, part, period) for period in model.horizon):
            message = f"parts has no row for {part} at {plant} in some periods: there it moves at no cost."
            tables.notice(message, "routings", index, "part")
    capacity: dict[tuple[str, str], float] = defaultdict(float)
    for row in tables["machines"]:
        capacity[row["plant"], row["machine"]] = max(capacity[row["plant"], row["machine"]], row["capacity"])
    for index, row in enumerate(tables["routings"]):
        if row["time"] > (most := capacity[row["plant"], row["machine"]]):
            message = (
                f"one unit takes longer than the {show_number(most)} that a {row['machine']} has a period."
            )
            tables.notice(message, "routings", index, "time")
    for index, row in enumerate(tables["parts"]):
        if row["intercell_cost"] < row["intracell_cost"]:
            message = "a move between cells costs less than one within a cell, which rewards scattered work."
            tables.notice(message, "parts", index, "intercell_cost")
            break


def _notice_network(model: Cells) -> None:
    tables = model.tables
    needed = {row["part"] for row in tables["demand"] if row["quantity"]}
    for (part,), index in model.first_rows("parts", "part").items():
        if part not in needed:
            tables.notice(f"no market needs {part}.", "parts", index, "part")
    origins, destinations = {lane[0] for lane in model.lanes}, {lane[1] for lane in model.lanes}
    for (plant,), index in model.first_rows("parts", "plant").items():
        if plant not in origins and not model.delivers_itself:
            tables.notice(f"no lane leaves {plant}, so it ships nothing.", "parts", index, "plant")
    destinations |= {warehouse for warehouse, _ in model.initial_stock}
    for index, row in enumerate(tables["lanes"]):
        if row["lead_time"] >= model.periods > 0:
            message = f"demand ends in period {model.periods}, before anything can arrive by this lane."
            tables.notice(message, "lanes", index, "lead_time")
    for index, name in enumerate(model.warehouses):
        if name not in origins or name not in destinations:
            message = f"{name} needs a lane in and a lane out to be of use."
            tables.notice(message, "warehouses", index, "warehouse")
        elif tables["storage"] and (free := sorted(p for p in needed if not model.storage.row(name, p, 1))):
            message = f"storage has no holding_cost for {show_list(free)} at {name}, so it is taken as 0."
            tables.notice(message, "warehouses", index, "warehouse")
