"""Which figures of a result are times, so that they can be shown with their unit."""

from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Kind

_WORKED_OUT = ("makespan", "length", "early_by", "late_by", "wait", "done", "from", "until", "order_by")


def time_units(tables: Tables) -> dict[str, str]:
    """By the name of a column or figure. Empty if the problem names no unit."""
    unit, schema = tables.settings.get("time_unit"), tables.schema
    columns = [column for table in (*schema.tables, *schema.plan) for column in table.columns]
    timed = [column.name for column in columns if column.kind in (Kind.MOMENT, Kind.DURATION)]
    if not (unit and any(column.kind is Kind.MOMENT for column in columns)):
        return {}
    return dict.fromkeys((*timed, *_WORKED_OUT), unit)


def with_unit(shown: str, unit: str | None) -> str:
    return f"{shown} {unit}{'s' * (shown != '1')}" if shown and unit else shown
