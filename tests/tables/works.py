"""An invented schema with tables and columns that were added after its first release."""

import pytest

from shopwright.tables.faults import InputError
from shopwright.tables.reading import load, read_tables
from shopwright.tables.schema import DUE_AT, Column, Kind, Past, Schema, Table


def _name(name, *refers, **more):
    return Column(name, Kind.NAME, "A name.", refers=refers, **more)


_JOB = _name("job", "jobs.job")
_SPAN = (Column("start", Kind.MOMENT, "From."), Column("end", Kind.MOMENT, "To."))
_PERIOD, _QUANTITY = Column("period", Kind.PERIOD, "When."), Column("quantity", Kind.WHOLE, "How many.")

WORKS = Schema(
    "works",
    (DUE_AT,),
    (
        Table(
            "jobs",
            "The jobs.",
            (
                _name("job"),
                Column("duration", Kind.DURATION, "How long.", 1),
                Column("due", Kind.MOMENT, "When.", None, past=Past.KEPT, takes_due_at=True),
                Column("release", Kind.MOMENT, "From when.", 0, past=Past.MOVED),
                _name("family", default=None, added=True, needs=("changeovers",)),
                Column("lead_time", Kind.WHOLE, "Periods.", 0, added=True),
                Column("after", Kind.NAMES, "Jobs before it.", (), refers=("jobs.job",), added=True),
            ),
            ("job",),
        ),
        Table("downtime", "Stops.", _SPAN, optional=True, span=("start", "end")),
        Table("demand", "Wanted.", (_JOB, _PERIOD, _QUANTITY), ("job", "period"), True),
        Table("periods", "Time.", (_PERIOD, Column("capacity", Kind.NUMBER, "Time.", 0)), ("period",), True),
        Table("tasks", "Work.", (_JOB, _name("shop")), ("job", "shop"), True),
        Table(
            "shifts",
            "Working time.",
            (_name("calendar"), *(Column(end, Kind.TIME_OF_DAY, "When.", None) for end in ("start", "end"))),
            optional=True,
            added=True,
        ),
        Table(
            "changeovers",
            "Between families.",
            (
                _name("machine", default=None),
                _name("from", default=None),
                _name("to"),
                Column("time", Kind.DURATION, "How long.", 0),
                Column("cost", Kind.NUMBER, "How dear.", 0),
            ),
            ("machine", "from", "to"),
            optional=True,
            added=True,
            grid=("time", "cost"),
        ),
        Table(
            "limits",
            "Rules.",
            (_name("limit"), Column("times", Kind.TEXT, "A factor.", None, names_column=True)),
            optional=True,
            added=True,
        ),
    ),
    (
        Table(
            "schedule",
            "When.",
            (_JOB, _name("shop", default=None, added=True), *_SPAN),
            span=("start", "end"),
            rows_of=("tasks",),
        ),
        Table("lots", "How many.", (_name("item"), _PERIOD, _QUANTITY), added=True),
    ),
    stepped=True,
)

SETTINGS = {"problem": "works", "start_date": "2027-03-15", "time_unit": "hour"}


def read(source=None, settings=None, **tables):
    source = source or {"settings": SETTINGS, "jobs": [{"job": "A"}, {"job": "B"}]} | tables
    return read_tables(load(source), WORKS, settings)


def fault(source=None, settings=None, **tables):
    with pytest.raises(InputError) as refusal:
        read(source, settings, **tables)
    (only,) = refusal.value.faults
    return only


def jobs(**columns):
    return {"job": list("ABCDEFGH"[: len(next(iter(columns.values())))]), **columns}


def said(tables):
    return " ".join(map(str, tables.notices))
