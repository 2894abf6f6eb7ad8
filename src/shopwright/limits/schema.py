"""The table of limits."""

from shopwright.tables.schema import Column, Kind, Table

LIMITS = Table(
    "limits",
    "Rules of your own. Each caps or floors a sum over a table of the plan.",
    (
        Column("limit", Kind.NAME, "Its name, for messages."),
        Column("table", Kind.NAME, "The table of the plan to sum over."),
        Column(
            "where",
            Kind.TEXT,
            "Which of its rows count, as in `item=drum|fuser, period=2..4`.",
            None,
            blank="all rows",
        ),
        Column(
            "times",
            Kind.TEXT,
            "What a unit counts: a number, or a column such as `items.purchase_cost`, your own included.",
            None,
            blank="1",
            names_column=True,
        ),
        Column(
            "per", Kind.NAMES, "Columns for each of whose values the limit holds apart.", (), blank="one sum"
        ),
        Column("at_least", Kind.NUMBER, "The least that the sum may be.", None, blank="no floor"),
        Column("at_most", Kind.NUMBER, "The most that the sum may be.", None, blank="no cap"),
        Column(
            "cost",
            Kind.NUMBER,
            "The cost of each unit beyond the limit.",
            None,
            blank="the limit must hold",
        ),
    ),
    key=("limit",),
    optional=True,
    added=True,
)
