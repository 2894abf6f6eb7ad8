"""One `--vary`: which cells change, and to what."""

import re
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any

from shopwright.tables.conditions import all_hold, known_name, parse_conditions
from shopwright.tables.faults import InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.reading import parse_value
from shopwright.tables.schema import FIGURES, Column, Data, Kind, Row

MOST_RUNS = 10_000
_DEFAULT_STEPS = 4
_SPEC = re.compile(r"([^.\[=]+)(?:\[(.*)\])?\.([^\[=]+)(?:\[(.*)\])?\s*=(.*)")
_RANGE = re.compile(r"([^:]+?)(?:\.\.|:)([^:]+)(?::(.+))?")
_FORM = (
    "Write TABLE.COLUMN=VALUES, as in periods.capacity=-20%,0%,+20% or items[item=drum].holding_cost=1..5:1"
)


@dataclass(frozen=True)
class Level:
    """One value of a variation: a factor on what the cells hold, or a value to put in them."""

    shown: Any
    factor: Decimal | None = None


@dataclass(frozen=True)
class Variation:
    name: str
    table: str
    column: Column
    rows: list[int]
    levels: list[Level]

    def apply(self, data: Data, level: Level) -> list[str]:
        """Change `data` in place. Returns notices."""
        name, rounded = self.column.name, False
        for row in self._rows_of(data):
            if level.factor is None:
                row[name] = level.shown
            elif row.get(name) is not None:
                exact = Decimal(str(row[name])) * level.factor
                whole = exact == round(exact) or self.column.kind in (Kind.WHOLE, Kind.PERIOD)
                row[name] = round(exact) if whole else float(exact)
                rounded |= whole and exact != round(exact)
        return [f"{self.name} is rounded to whole numbers."] * rounded

    def centre(self, data: Data) -> int:
        """The level that changes nothing, or else the middle one."""
        held = {row.get(self.column.name) for row in self._rows_of(data)}
        unchanged = (at for at, level in enumerate(self.levels) if level.factor == 1 or held == {level.shown})
        return next(unchanged, len(self.levels) // 2)

    def _rows_of(self, data: Data) -> list[Row]:
        return [data["settings"]] if self.table == "settings" else [data[self.table][at] for at in self.rows]


def parse_variation(spec: str, tables: Tables) -> Variation:
    found = _SPEC.fullmatch(spec.strip())
    if found is None:
        raise InputError(f"Cannot read the variation {spec}. {_FORM}")
    table_name, choice, column_name, choice_behind, values = found.groups()
    choice = choice or choice_behind
    columns_of = {"settings": {column.name: column for column in tables.schema.settings[1:]}}
    columns_of |= {table.name: table.by_name for table in tables.schema.tables}
    table = known_name(table_name, columns_of, "There is no table")
    column = columns_of[table][known_name(column_name, columns_of[table], f"{table} has no column")]
    rows = [tables.settings] if table == "settings" else tables[table]
    where = parse_conditions(
        choice, columns_of[table], lambda name: (row[name] for row in rows), tables.calendar
    )
    chosen = [at for at, row in enumerate(rows) if all_hold(where, row)]
    name = f"{table}[{choice}].{column.name}" if choice else f"{table}.{column.name}"
    if not chosen:
        raise InputError(f"{name} would change nothing: {table} has no {'such ' * bool(choice)}rows.")
    levels = [_level(word, column, tables) for part in values.split(",") for word in _spelt_out(part, column)]
    if any(level.factor is not None for level in levels) and not any(rows[at][column.name] for at in chosen):
        raise InputError(f"{name} is blank or 0 throughout, so a percentage changes nothing. Give values.")
    return Variation(name, table, column, chosen, levels)


def _spelt_out(part: str, column: Column) -> list[str]:
    """A range, FIRST..LAST or FIRST..LAST:STEP, as its values. Anything else as it is."""
    found = _RANGE.fullmatch(part.strip())
    if found is None or column.kind not in FIGURES:
        return [part.strip()]
    first, last = _decimal(found[1]), _decimal(found[2])
    step = abs(_decimal(found[3])) if found[3] else abs(last - first) / _DEFAULT_STEPS
    if not found[3] and column.kind in (Kind.WHOLE, Kind.PERIOD) and not set(part) & set("%x×"):
        step = Decimal(1)
    if step == 0 or abs(last - first) / step >= MOST_RUNS:
        raise InputError(f"The range {part} must have 2 to {MOST_RUNS:,} values.")
    count = int(abs(last - first) / step) + 1
    form = "{:+f}%" if "%" in part else "x{:f}" if set(part) & set("x×") else "{:f}"
    return [form.format((first + at * step.copy_sign(last - first)).normalize()) for at in range(count)]


def _level(word: str, column: Column, tables: Tables) -> Level:
    if column.kind in FIGURES and word.endswith("%"):
        percent = _decimal(word).normalize()
        if column.maximum == 1 and percent and word[0] not in "+-−":
            raise InputError(
                f"{word} of {column.name} is unclear. Write {percent / 100:f}, or +{word} for a rise."
            )
        return Level(f"{percent:+f}%" if percent else "0%", 1 + percent / 100)
    if column.kind in FIGURES and word[:1] in ("x", "×"):
        return Level(f"x{_decimal(word):f}", _decimal(word))
    if not word:
        raise InputError(f"A value of {column.name} is missing. Write blank for an empty cell. {_FORM}")
    return Level(None if word == "blank" else parse_value(column, word, tables.calendar))


def _decimal(word: str) -> Decimal:
    try:
        number = Decimal(word.strip().strip("x×%").replace("−", "-"))
    except InvalidOperation:
        number = Decimal("nan")
    if not number.is_finite() or abs(number.adjusted()) > 15:
        raise InputError(f"{word} is not a usable number. {_FORM}")
    return number
