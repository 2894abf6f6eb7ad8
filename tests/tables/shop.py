"""A small invented schema with every kind of column, and ways to save and read it."""

import copy

import openpyxl
import pytest

from shopwright.tables.faults import InputError
from shopwright.tables.reading import load, read_tables
from shopwright.tables.schema import Column, Kind, Schema, Table

_JOB = Column("job", Kind.NAME, "The job.", refers=("jobs.job",))
_PERIOD = Column("period", Kind.PERIOD, "The period.")
_QUANTITY = Column("quantity", Kind.WHOLE, "How many.")

SHOP = Schema(
    "shop",
    (
        Column("max_cost", Kind.NUMBER, "The budget.", None, blank="no limit"),
        Column("horizon", Kind.MOMENT, "The end.", None),
        Column("goal", Kind.CHOICE, "What to make least.", "cost", choices=("cost", "off_time")),
    ),
    (
        Table(
            "jobs",
            "The jobs.",
            (
                Column("job", Kind.NAME, "Its name."),
                Column("duration", Kind.DURATION, "How long it takes.", positive=True),
                Column("due", Kind.MOMENT, "When it should end.", None, blank="never"),
                Column("holding_cost", Kind.NUMBER, "The cost of waiting.", 0, unit="money"),
                Column("salvage", Kind.NUMBER, "Either sign.", 0, minimum=None),
                Column("reliability", Kind.NUMBER, "A chance.", 1, maximum=1),
                Column("splits", Kind.FLAG, "Whether it may pause.", True),
                Column("after", Kind.NAMES, "Jobs that come first.", (), refers=("jobs.job",)),
            ),
            key=("job",),
        ),
        Table("demand", "What is wanted.", (_JOB, _PERIOD, _QUANTITY), ("job", "period"), optional=True),
        Table(
            "tasks",
            "Work by shop.",
            (_JOB, Column("shop", Kind.NAME, "The shop."), Column("time", Kind.NUMBER, "The work.")),
            key=("job", "shop"),
            optional=True,
        ),
    ),
    (
        Table("schedule", "When.", (_JOB, Column("start", Kind.MOMENT, "The start.")), key=("job",)),
        Table(
            "lots", "How many.", (Column("shop", Kind.NAME, "The shop."), _PERIOD, _QUANTITY), optional=True
        ),
    ),
    stepped=True,
)

CALENDAR = {"start_date": "2027-03-01", "time_unit": "day"}
JOBS = "job,duration,holding_cost\nA,4,1.5\nB,2,1200\n"
_DATA = {
    "settings": {"problem": "shop"},
    "jobs": [
        {"job": "A", "duration": 4, "holding_cost": 1.5},
        {"job": "B", "duration": 2, "holding_cost": 1200},
    ],
}


def data(**tables):
    return copy.deepcopy(_DATA) | tables


def read(source, encoding=None, **overrides):
    return read_tables(load(source, encoding), SHOP, overrides)


def faults(source, **overrides):
    with pytest.raises(InputError) as refusal:
        read(source, **overrides)
    return refusal.value.faults


def fault(source, **overrides):
    (only,) = faults(source, **overrides)
    return only


def column(tables, table, name):
    return [row[name] for row in tables[table]]


def folder(path, **files):
    for name, text in {"settings": "key,value\nproblem,shop\n", "jobs": JOBS, **files}.items():
        (path / f"{name}.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def workbook(path, merge=(), **sheets):
    """Written by openpyxl, so that the reader is not tested against its own writer only."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    clean = {"settings": [["problem", "shop"]], "jobs": [["job", "duration"], ["A", 4], ["B", 2]]}
    for name, lines in (clean | sheets).items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    for name, cells in merge:
        book[name].merge_cells(cells)
    book.save(path / "shop.xlsx")
    return path / "shop.xlsx"
