"""The table of uncertain cells, and the columns of breakdowns."""

from shopwright.tables.schema import Column, Kind, Table

UNCERTAINTY = Table(
    "uncertainty",
    "Figures that are estimates. Each run of a simulation multiplies them by factors that it draws.",
    (
        Column("what", Kind.TEXT, "The cells, as in `operations[machine=Lathe].duration`."),
        Column(
            "distribution",
            Kind.CHOICE,
            "That of the factor. Triangular is likeliest at 1, and lognormal has the mean 1.",
            choices=("uniform", "triangular", "lognormal"),
        ),
        # Text, because as numbers the change +20% and the factor 0.2 would be the same.
        Column("low", Kind.TEXT, "The least factor, as 0.8 or -20%.", None, blank="only for lognormal"),
        Column("high", Kind.TEXT, "The greatest factor, as 1.5 or +50%.", None, blank="only for lognormal"),
        Column(
            "spread",
            Kind.NUMBER,
            "The standard deviation of a lognormal factor, as 0.3 or 30%.",
            None,
            blank="only for the others",
        ),
        Column("together", Kind.FLAG, "Whether one draw serves all these cells.", False),
    ),
    optional=True,
    added=True,
)

BREAKDOWNS = (
    Column(
        "mtbf",
        Kind.DURATION,
        "The mean time at work between breakdowns, for simulations.",
        None,
        blank="it never fails",
        positive=True,
        any_length=True,
    ),
    Column(
        "mttr",
        Kind.DURATION,
        "The mean working time that a repair takes.",
        None,
        blank="it never fails",
        any_length=True,
    ),
)
