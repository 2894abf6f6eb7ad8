"""The tables of a line and of its launch sequence."""

from shopwright.risk.schema import UNCERTAINTY
from shopwright.tables.schema import Column, Kind, Past, Schema, Table

_SETTINGS = (
    Column("cycle_time", Kind.DURATION, "The time from one launch to the next.", positive=True),
    Column("conveyor_speed", Kind.NUMBER, "The length a unit travels in one time unit.", 1, positive=True),
    Column("utility_cost", Kind.NUMBER, "The cost of work left to a helper.", 1, unit="per time unit"),
    Column("idle_cost", Kind.NUMBER, "The cost of an operator waiting for a unit.", 0, unit="per time unit"),
    Column(
        "return_to_start",
        Kind.FLAG,
        "Operators must end where they began, so that the sequence can repeat.",
        False,
    ),
    Column(
        "lagrangian_steps", Kind.WHOLE, "The most steps that a Lagrangian method takes.", 120, positive=True
    ),
    Column(
        "colour_change_cost",
        Kind.NUMBER,
        "The cost of each unit whose colour differs from the one before.",
        0,
        unit="money",
        added=True,
        needs=("colours",),
    ),
    Column(
        "max_colour_run",
        Kind.WHOLE,
        "The most units of one colour in a row, yesterday's included.",
        None,
        "no limit",
        "units",
        positive=True,
        added=True,
        needs=("colours",),
    ),
    Column(
        "open_end",
        Kind.FLAG,
        "Spacing windows that run past the last unit count too, cut short.",
        False,
        added=True,
    ),
)

_STATIONS = Table(
    "stations",
    "The stations of the line. Leave it out to sequence by spacing rules alone.",
    (
        Column("station", Kind.NAME, "The station's name."),
        Column("length", Kind.NUMBER, "The stretch of conveyor its operator may work on.", positive=True),
    ),
    key=("station",),
    optional=True,
)

_TIMES = Table(
    "times",
    "The work each model needs at each station. A missing pair means no work.",
    (
        Column("model", Kind.NAME, "The model.", refers=("demand.model", "times.model")),
        Column("station", Kind.NAME, "The station.", refers=("stations.station",)),
        Column("time", Kind.DURATION, "The time one unit takes there."),
    ),
    key=("model", "station"),
    optional=True,
)

_DEMAND = Table(
    "demand",
    "The units to launch.",
    (
        Column("model", Kind.NAME, "The model."),
        Column("quantity", Kind.WHOLE, "How many to launch.", unit="units"),
        Column(
            "order",
            Kind.NAME,
            "The order they belong to.",
            None,
            blank="no order",
            refers=("orders.order", "demand.order"),
        ),
    ),
    key=("model", "order"),
)

_ORDERS = Table(
    "orders",
    "When each order's last unit should leave the line.",
    (
        Column("order", Kind.NAME, "The order's name."),
        Column("earliest", Kind.MOMENT, "The order is early before this time.", 0, past=Past.MOVED),
        Column(
            "latest",
            Kind.MOMENT,
            "The order is late after this time.",
            None,
            blank="never late",
            minimum=None,
            past=Past.KEPT,
        ),
        Column("earliness_cost", Kind.NUMBER, "The cost of being early.", 0, unit="per time unit"),
        Column("tardiness_cost", Kind.NUMBER, "The cost of being late.", 0, unit="per time unit"),
    ),
    key=("order",),
    optional=True,
)

_RULES = Table(
    "rules",
    "Spacing rules, such as at most 2 sunroofs in any 5 units.",
    (
        Column("option", Kind.NAME, "The option to space out.", refers=("options.option", "rules.option")),
        Column("at_most", Kind.WHOLE, "The most units with the option in one window.", unit="units"),
        Column(
            "window", Kind.WHOLE, "The length of a run of consecutive units.", unit="units", positive=True
        ),
        Column("cost", Kind.NUMBER, "The cost of each unit too many in each window.", 1, may_rank=True),
    ),
    key=("option", "at_most", "window"),
    optional=True,
)

_ANY_MODEL = Column(
    "model",
    Kind.NAME,
    "The model.",
    refers=("demand.model", "times.model", "colours.model", "previous.model"),
)

_OPTIONS = Table(
    "options",
    "The options each model has.",
    (
        _ANY_MODEL,
        Column("option", Kind.NAME, "An option it has."),
    ),
    key=("model", "option"),
    optional=True,
)

_COLOURS = Table(
    "colours",
    "The colour each model is painted in.",
    (_ANY_MODEL, Column("colour", Kind.NAME, "Its colour.")),
    key=("model",),
    optional=True,
    added=True,
)

_PREVIOUS = Table(
    "previous",
    "The end of yesterday's line. It counts for spacing rules and colours, not for stations.",
    (
        Column(
            "position",
            Kind.WHOLE,
            "The unit's place in yesterday's order; the highest came last.",
            minimum=None,
        ),
        _ANY_MODEL,
    ),
    key=("position",),
    optional=True,
    added=True,
)

_SEQUENCE = Table(
    "sequence",
    "The units in launch order.",
    (
        Column("position", Kind.WHOLE, "The unit's place in the sequence, from 1."),
        Column("model", Kind.NAME, "Its model.", refers=("demand.model",)),
        Column("order", Kind.NAME, "Its order.", None, blank="no order", refers=("demand.order",)),
    ),
    key=("position",),
    clock="position",
)

SCHEMA = Schema(
    "sequence",
    _SETTINGS,
    (_STATIONS, _TIMES, _DEMAND, _ORDERS, _RULES, _OPTIONS, _COLOURS, _PREVIOUS, UNCERTAINTY),
    (_SEQUENCE,),
)

SIZES = (
    Column("units", Kind.WHOLE, "Units to launch.", 60, positive=True),
    Column("models", Kind.WHOLE, "Models among them.", 6, positive=True),
    Column("stations", Kind.WHOLE, "Stations of the line.", 10),
    Column("orders", Kind.WHOLE, "Orders with a time window.", 3),
    Column("rules", Kind.WHOLE, "Spacing rules.", 0),
    Column("colours", Kind.WHOLE, "Colours among the models, with a cost for changes and a longest run.", 0),
    Column("previous", Kind.WHOLE, "Units left from yesterday. With any, the end is open too.", 0),
)
