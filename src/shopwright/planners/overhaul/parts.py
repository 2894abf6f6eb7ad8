"""What the table of parts means, for single shops and for depots alike."""

from collections.abc import Iterator, Mapping

from shopwright.engine.tolerance import ample, lean
from shopwright.tables.faults import Fault
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Row

MOST_UNITS = 10**9
_COUNTS = (
    ("needs", "quantity"),
    ("deliveries", "quantity"),
    ("open_orders", "quantity"),
    ("parts", "initial_stock"),
    ("parts", "min_order"),
)


def repairs(policy: str, is_common: bool) -> bool:
    """Whether the policy repairs every need of a part."""
    return policy in ("all", "common" if is_common else "specific")


def making_time(part: Row) -> float:
    """The supplier's, for one unit. `rate_faults` sees to it that a rate is given where it counts."""
    return 0.0 if part["production_rate"] is None else 1 / ample(part["production_rate"])


def repair_time(part: Row) -> float:
    return making_time(part) / 2 if part["repair_time"] is None else lean(part["repair_time"])


def has_repair_time(part: Row) -> bool:
    return part["repair_time"] is not None or part["production_rate"] is not None


def rate_faults(tables: Tables, repaired: Mapping[str, bool]) -> Iterator[Fault]:
    """`repaired` says of each needed part whether the policy always repairs it."""
    settings = tables.settings
    for index, row in enumerate(tables["parts"]):
        if (part := row["part"]) not in repaired or row["production_rate"] is not None:
            continue
        if settings["supplier_limited"] and not tables["deliveries"] and not repaired[part]:
            message = f"A limited supplier needs a rate for {part}. Give one, or set supplier_limited to no."
            yield tables.fault(message, "parts", index, "production_rate")
        elif (repaired[part] or settings["repair"] == "best") and not has_repair_time(row):
            message = f"To repair {part}, give its repair_time, or a production_rate to derive that from."
            yield tables.fault(message, "parts", index, "production_rate")


def unit_faults(tables: Tables) -> Iterator[Fault]:
    for table, column in _COUNTS:
        for index, row in enumerate(tables[table]):
            if row[column] > MOST_UNITS:
                message = f"The limit is {MOST_UNITS:,} units. Count this part in packs."
                yield tables.fault(message, table, index, column)


def notice_parts(tables: Tables, repaired: Mapping[str, bool]) -> None:
    settings = tables.settings
    for index, row in enumerate(tables["parts"]):
        if row["part"] not in repaired:
            tables.notice(f"No task needs {row['part']}.", "parts", index, "part")
    if settings["repair"] in ("common", "specific") and not any(repaired.values()):
        message = f"No part is {settings['repair']}, so nothing is repaired."
        tables.notice(message, "settings", column="repair")
    if settings["supplier_head_start"] and (tables["deliveries"] or not settings["supplier_limited"]):
        message = "The head start has no effect with an unlimited supplier or fixed deliveries."
        tables.notice(message, "settings", column="supplier_head_start")
