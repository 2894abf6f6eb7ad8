"""The tables that turn single shops into a depot."""

from shopwright.risk.schema import BREAKDOWNS
from shopwright.shopfloor.schema import calendar_column
from shopwright.tables.schema import Column, Kind, Past, Table

SHOPS = Table(
    "shops",
    "The shops. One that is not listed has one bay and always works.",
    (
        Column("shop", Kind.NAME, "The shop's name."),
        Column("bays", Kind.WHOLE, "How many tasks it does at a time.", 1),
        calendar_column("shop"),
        *BREAKDOWNS,
    ),
    key=("shop",),
    optional=True,
    added=True,
)

DOWNTIME = Table(
    "downtime",
    "Hard stops, which no task may span.",
    (
        Column("start", Kind.MOMENT, "When the shop stops."),
        Column("end", Kind.MOMENT, "When it can work again."),
        Column("shop", Kind.NAME, "The shop.", None, blank="all", refers=("tasks.shop", "shops.shop")),
    ),
    optional=True,
    added=True,
    span=("start", "end"),
)

OPEN_ORDERS = Table(
    "open_orders",
    "Lots that are on their way, at no further order cost. More may be ordered.",
    (
        Column("part", Kind.NAME, "The spare part.", refers=("parts.part",)),
        Column("time", Kind.MOMENT, "When the lot arrives.", past=Past.MOVED),
        Column("quantity", Kind.WHOLE, "The size of the lot.", unit="units"),
    ),
    optional=True,
    added=True,
)

PROGRESS = Table(
    "progress",
    "The depot at time 0. A task listed here has its parts, and all that it comes after is done.",
    (
        Column("product", Kind.NAME, "The product.", refers=("products.product",)),
        Column(
            "task",
            Kind.NAME,
            "The task, or the shop of one that has no name.",
            None,
            blank="its only task; with 0 remaining, all",
            refers=("tasks.task", "tasks.shop"),
        ),
        Column("remaining", Kind.DURATION, "The working time that is left, or 0 if the task is done."),
        Column("bay", Kind.WHOLE, "The bay that it is in, from 1.", None, "the first free", positive=True),
    ),
    key=("product", "task"),
    optional=True,
    added=True,
)
