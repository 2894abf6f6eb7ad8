"""Keeps advice true when it is followed to the letter."""

import math

from shopwright.engine.diagnosis import Change, Diagnosis, apply_changes
from shopwright.tables.parsed import Tables
from shopwright.tables.schema import Kind
from shopwright.tables.wording import show_number


def show_exactly(value: float) -> str:
    """With all the digits that someone must type for a limit to admit this value."""
    shown = show_number(value)
    if math.isclose(float(shown.replace(",", "")), value, rel_tol=1e-12):
        return shown
    return f"{value:,.12g}"


def keeping_time_step(tables: Tables, diagnosis: Diagnosis) -> Diagnosis:
    """A blank `time_step` follows the times, so a changed time can take away steps that the plan needs."""
    if tables.settings["time_step"] is not None or tables.time_step == 1:
        return diagnosis
    data, schema = apply_changes(tables.to_data(), diagnosis.changes), tables.schema
    parts = [(schema.settings, [data["settings"]])]
    parts += [(table.columns, data.get(table.name, [])) for table in schema.tables]
    steps = [
        tables.steps(row.get(column.name) or 0)
        for columns, rows in parts
        for column in columns
        if column.kind in (Kind.MOMENT, Kind.DURATION)
        for row in rows
    ]
    if math.gcd(tables.steps(1), *steps) == 1:
        return diagnosis
    step = float(tables.time_step)
    return Diagnosis(
        [*diagnosis.reasons, f"Also set time_step to {show_exactly(step)}, so that it stays as it is now."],
        [*diagnosis.changes, Change("settings", "time_step", step)],
    )
