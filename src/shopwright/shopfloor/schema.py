"""The tables of working time and crews, and the columns that go with them."""

from shopwright.tables.schema import Column, Kind, Table

_CALENDAR = ("shifts.calendar",)


def calendar_column(whose: str) -> Column:
    words = f"The shifts that the {whose} works."
    return Column("calendar", Kind.NAME, words, None, blank="it always works", refers=_CALENDAR)


SHIFTS = Table(
    "shifts",
    "The weekly working time. A calendar is all its rows together. Needs `start_date` and `time_unit`.",
    (
        Column("calendar", Kind.NAME, "A name for a pattern of shifts."),
        Column("days", Kind.NAMES, "The days on which the shift starts: Mon-Fri, Sat-Wed, Thu, or a list."),
        Column("start", Kind.TIME_OF_DAY, "When the shift starts.", None, blank="00:00"),
        Column("end", Kind.TIME_OF_DAY, "When it ends: the next day, if not after its start.", None, "24:00"),
    ),
    optional=True,
    added=True,
)

HOLIDAYS = Table(
    "holidays",
    "Days on which no shift starts. A night shift begun the day before runs to its end.",
    (
        Column("date", Kind.DATE, "The first day off."),
        Column("until", Kind.DATE, "The last day off.", None, blank="that one day"),
        Column(
            "calendar", Kind.NAME, "Whose holiday it is.", None, "all", refers=_CALENDAR, needs=("shifts",)
        ),
    ),
    optional=True,
    added=True,
)

OVERTIME = Table(
    "overtime",
    "Further working time that is already agreed. It holds on holidays too.",
    (
        Column("calendar", Kind.NAME, "Who works it.", None, "all", refers=_CALENDAR, needs=("shifts",)),
        Column("start", Kind.MOMENT, "When it starts, as a date with a time."),
        Column("end", Kind.MOMENT, "When it ends."),
    ),
    optional=True,
    added=True,
    span=("start", "end"),
)

CREWS = Table(
    "crews",
    "People whom work needs beside its machine or bay.",
    (
        Column("crew", Kind.NAME, "The crew's name."),
        Column("people", Kind.WHOLE, "How many it has on each of its shifts.", 1, maximum=1_000_000),
        calendar_column("crew"),
    ),
    key=("crew",),
    optional=True,
    added=True,
)

CAN_PAUSE = Column("can_pause", Kind.FLAG, "Whether the work may stop off shift and go on afterwards.", True)
CREW = Column("crew", Kind.NAME, "The crew that does the work.", None, blank="none", refers=("crews.crew",))
PEOPLE = Column("people", Kind.WHOLE, "How many of that crew it takes.", None, blank="1", positive=True)
