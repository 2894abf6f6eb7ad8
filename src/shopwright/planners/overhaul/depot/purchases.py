"""The buyer's sheet: what to order when, and what is on its way."""

from collections import defaultdict

from shopwright.planners.overhaul.depot.bays import Floor
from shopwright.planners.overhaul.depot.problem import Lot
from shopwright.tables.schema import Row
from shopwright.tables.wording import counted, show_list

DUE_NOW, TODAY, LATER, COMING = "due now", "due today", "later", "on its way"


def order_by(floor: Floor, lot: Lot) -> Row:
    """With its date, since a time that is no column of a table gets none by itself."""
    time = lot.time - floor.depot.parts[lot.part].lead_time
    cells: Row = {"order_by": None if floor.depot.orders_fixed else floor.clock.time(time)}
    if (calendar := floor.clock.calendar) is not None:
        date = None if floor.depot.orders_fixed else floor.clock.date(time)
        has_time = date and (calendar.unit in ("minute", "hour") or date.hour or date.minute)
        cells["order_by_date"] = date and calendar.minute(date)[: 16 if has_time else 10]
    return cells


def purchases(floor: Floor) -> list[Row]:
    """In the order in which they must be placed, and then the lots that are placed already."""
    depot, users = floor.depot, defaultdict[tuple[int, int, bool], dict[str, None]](dict)
    for need, (time, is_new) in floor.arrivals.items():
        task, part, _ = depot.needs[need]
        users[time, part, is_new][depot.products[depot.tasks[task].product].name] = None
    new = [] if depot.orders_fixed else floor.lots
    lots = [(lot, True) for lot in sorted(new, key=lambda lot: lot.time - depot.parts[lot.part].lead_time)]
    lots += [(lot, False) for lot in sorted((*depot.open_orders, *depot.deliveries))]
    return [
        {"status": _status(floor, lot) if is_new else COMING}
        | {name: cell if is_new else None for name, cell in order_by(floor, lot).items()}
        | {
            "part": depot.parts[lot.part].name,
            "quantity": lot.quantity,
            "time": floor.clock.time(lot.time),
            "needed_for": show_list(users[lot.time, lot.part, is_new], 6)
            if users[lot.time, lot.part, is_new]
            else None,
        }
        for lot, is_new in lots
    ]


def _status(floor: Floor, lot: Lot) -> str:
    time = lot.time - floor.depot.parts[lot.part].lead_time
    date, now = floor.clock.date(time), floor.clock.date(0)
    return DUE_NOW if time <= 0 else TODAY if date and now and date.date() == now.date() else LATER


def purchase_highlights(floor: Floor, rows: list[Row]) -> list[str]:
    if not floor.lots:
        return []
    units = sum(lot.quantity for lot in floor.lots)
    lines = [f"Spare parts: {counted(units, 'unit')} in {counted(len(floor.lots), 'lot')}."]
    if due := [f"{row['quantity']:,} of {row['part']}" for row in rows if row["status"] in (DUE_NOW, TODAY)]:
        when = " today" * any(row["status"] == TODAY for row in rows)
        lines.append(f"{counted(len(due), 'order is', 'orders are')} already due{when}: {show_list(due)}.")
    elif rows[0]["status"] == LATER:
        moment = floor.clock.moment(floor.depot.tables.steps(rows[0]["order_by"]))
        lines.append(f"No order is due yet. The first is for {rows[0]['part']}, by {moment}.")
    return lines
