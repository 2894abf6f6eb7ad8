"""The tables of an order book and of its plan."""

from dataclasses import replace

from shopwright.limits.schema import LIMITS
from shopwright.planners.sequence import PLANNER as SEQUENCING
from shopwright.risk.schema import UNCERTAINTY
from shopwright.tables.schema import Column, Kind, Row, Schema, Table

SOURCES = ("regular", "overtime", "subcontract", "stock")
WAYS = ("regular time", "overtime", "subcontracting", "stock")  # the sources, in a sentence
REGULAR, OVERTIME, SUBCONTRACT, STOCK = range(4)
MADE = SOURCES[:STOCK]  # the sources that use capacity and material
ON_LINE = SOURCES[:SUBCONTRACT]  # the sources whose units pass down the plant's own line

_A_UNIT, _TIME, _A_TIME = "money a unit", "time", "money a time unit"
_MODEL = Column("model", Kind.NAME, "The model.", refers=("models.model",))
_ORDER = Column("order", Kind.NAME, "The order.", refers=("orders.order",))
_MATERIAL = Column("material", Kind.NAME, "The material.", refers=("materials.material",))

LINE_SETTINGS = (
    Column(
        "cycle_time",
        Kind.NUMBER,
        "Time between two launches on the line. Give it to have each period's units sequenced.",
        None,
        blank="no sequencing",
        unit=_TIME,
        positive=True,
    ),
    Column("conveyor_speed", Kind.NUMBER, "Length that the line moves in a time unit.", 1, positive=True),
    Column("utility_cost", Kind.NUMBER, "Cost of work that a helper must finish.", 1, unit=_A_TIME),
    Column("idle_cost", Kind.NUMBER, "Cost of an operator waiting for the next unit.", 0, unit=_A_TIME),
    Column("return_to_start", Kind.FLAG, "Whether operators end each period where they began.", False),
)

# These run on the line's clock, which starts anew in each period, so they are never dates.
WINDOW_COLUMNS = (
    Column("earliest", Kind.NUMBER, "Leaving the line sooner in the period is early.", 0, unit=_TIME),
    Column("latest", Kind.NUMBER, "Leaving the line later in the period is tardy.", None, "never", _TIME),
    Column("earliness_cost", Kind.NUMBER, "Line cost of finishing before `earliest`.", 0, unit=_A_TIME),
    Column("tardiness_cost", Kind.NUMBER, "Line cost of finishing after `latest`.", 0, unit=_A_TIME),
)

_PERIODS = Column("periods", Kind.WHOLE, "Periods to plan.", None, blank="to the last due period", minimum=1)

_MAX_EARLY = Column(
    "max_early", Kind.WHOLE, "How long before its delivery a unit may be made.", 0, unit="periods", added=True
)

_MODELS = Table(
    "models",
    "The products, and what one unit costs to make, materials aside.",
    (
        Column("model", Kind.NAME, "The model's name."),
        Column("regular_cost", Kind.NUMBER, "Cost in regular time.", unit=_A_UNIT),
        Column("overtime_cost", Kind.NUMBER, "Cost in overtime.", None, "not offered", _A_UNIT),
        Column("subcontract_cost", Kind.NUMBER, "Cost at a subcontractor.", None, "not offered", _A_UNIT),
        Column("initial_stock", Kind.WHOLE, "Finished units in stock before period 1.", 0, unit="units"),
        Column(
            "holding_cost",
            Kind.NUMBER,
            "Cost of keeping one unit that is made early.",
            0,
            unit="money a period",
            added=True,
        ),
    ),
    key=("model",),
)

_STATIONS = Table(
    "stations",
    "Working time at each station. A row with a period replaces the station's usual row in that period.",
    (
        Column("station", Kind.NAME, "The station's name."),
        Column("period", Kind.PERIOD, "The period that this row is for.", None, blank="all periods"),
        Column("regular_capacity", Kind.NUMBER, "Regular time in a period.", unit=_TIME),
        Column("overtime_capacity", Kind.NUMBER, "Overtime in a period.", 0, unit=_TIME),
        Column("subcontract_capacity", Kind.NUMBER, "Subcontracted time in a period.", 0, unit=_TIME),
        Column(
            "length",
            Kind.NUMBER,
            "The station's length along the conveyor; needed with a `cycle_time`.",
            None,
            blank="as in the station's other rows",
            positive=True,
        ),
    ),
    key=("station", "period"),
)

_TIMES = Table(
    "times",
    "The work on one unit at each station. A pair that is left out takes no time.",
    (
        _MODEL,
        Column("station", Kind.NAME, "The station.", refers=("stations.station",)),
        Column("time", Kind.NUMBER, "Work on one unit in regular time.", unit=_TIME),
        Column("overtime_time", Kind.NUMBER, "Work on one unit in overtime.", None, "same as time", _TIME),
        Column(
            "subcontract_time", Kind.NUMBER, "Work on one subcontracted unit.", None, "same as time", _TIME
        ),
    ),
    key=("model", "station"),
)

_ORDERS = Table(
    "orders",
    "The batch of orders to decide on.",
    (
        Column("order", Kind.NAME, "The order's name or number."),
        Column("period", Kind.PERIOD, "The period in which it is due."),
        Column(
            "priority",
            Kind.FLAG,
            "Served when due or not at all; may use overtime and subcontracting.",
            False,
        ),
        Column(
            "accepts_surcharge", Kind.FLAG, "Whether a priority order may use those, at a surcharge.", True
        ),
        Column("accepts_late", Kind.FLAG, "Whether a normal order may come late.", True),
        Column("max_late", Kind.WHOLE, "How late it may then come.", 1, unit="periods", added=True),
        Column("whole", Kind.FLAG, "All its lines in one period, or nothing.", False),
        Column("committed", Kind.FLAG, "Already promised: it must be served in full.", False),
        Column(
            "max_work", Kind.NUMBER, "The most processing time it may take in all.", None, "no limit", _TIME
        ),
        *WINDOW_COLUMNS,
    ),
    key=("order",),
)

_LINES = Table(
    "lines",
    "What each order asks for.",
    (
        _ORDER,
        _MODEL,
        Column("quantity", Kind.WHOLE, "Units wanted.", unit="units", maximum=1_000_000_000),
        Column("price", Kind.NUMBER, "Price in the due period.", unit=_A_UNIT),
        Column("late_price", Kind.NUMBER, "Price one period late.", None, "same as price", _A_UNIT),
        Column(
            "late_cost",
            Kind.NUMBER,
            "Taken off the late price for each period of delay after the first.",
            0,
            unit=_A_UNIT,
            added=True,
        ),
        Column(
            "surcharge",
            Kind.NUMBER,
            "Added to the price of overtime and subcontracted units.",
            0,
            unit=_A_UNIT,
        ),
        Column("lost_cost", Kind.NUMBER, "Penalty or lost goodwill for a unit not served.", 0, unit=_A_UNIT),
    ),
    key=("order", "model"),
)

_MATERIALS = Table(
    "materials",
    "Materials that can run out.",
    (
        Column("material", Kind.NAME, "The material's name."),
        Column("cost", Kind.NUMBER, "Paid for each unit used.", 0, unit=_A_UNIT),
        Column("holding_cost", Kind.NUMBER, "Cost of one unit in closing stock.", 0, unit="money a period"),
    ),
    key=("material",),
    optional=True,
)

_USAGE = Table(
    "usage",
    "The materials in one unit, wherever it is made.",
    (_MODEL, _MATERIAL, Column("quantity", Kind.NUMBER, "Material in one unit of the model.", unit="units")),
    key=("model", "material"),
    optional=True,
)

_RECEIPTS = Table(
    "receipts",
    "Deliveries of material. Enter the opening stock under period 1.",
    (
        _MATERIAL,
        Column("period", Kind.PERIOD, "The first period in which it can be used."),
        Column("quantity", Kind.NUMBER, "Material delivered.", unit="units"),
    ),
    key=("material", "period"),
    optional=True,
)

_RULES = replace(
    SEQUENCING.schema.table("rules"),
    help="With a `cycle_time`: spacing rules on the line, such as at most 2 sunroofs in any 5 units.",
)

_OPTIONS = Table(
    "options",
    "The options of each model, for the spacing rules.",
    (_MODEL, SEQUENCING.schema.table("options").by_name["option"]),
    key=("model", "option"),
    optional=True,
)

_PRODUCTION = Table(
    "production",
    "The units that each order gets: from where, and when.",
    (
        _ORDER,
        _MODEL,
        Column("source", Kind.CHOICE, "Where the units come from.", choices=SOURCES),
        Column("period", Kind.PERIOD, "The period in which they are delivered."),
        Column(
            "made",
            Kind.PERIOD,
            "The period in which they take their time, material and place on the line.",
            None,
            blank="same as period",
            added=True,
        ),
        Column("quantity", Kind.WHOLE, "Units delivered.", unit="units"),
    ),
    key=("order", "model", "source", "period", "made"),
    clock="period",
    begun="made",
    rows_of=("lines",),
)

_SEQUENCE = Table(
    "sequence",
    "With a `cycle_time`: the launch order of each period's regular and overtime units.",
    (
        Column("period", Kind.PERIOD, "The period."),
        Column("position", Kind.WHOLE, "The unit's place in that period's launch order.", minimum=1),
        _MODEL,
        _ORDER,
    ),
    key=("period", "position"),
    optional=True,
    clock="period",
    rows_of=("lines",),
)

SCHEMA = Schema(
    "promise",
    (_PERIODS, _MAX_EARLY, *LINE_SETTINGS),
    (
        _MODELS,
        _STATIONS,
        _TIMES,
        _ORDERS,
        _LINES,
        _MATERIALS,
        _USAGE,
        _RECEIPTS,
        _RULES,
        _OPTIONS,
        LIMITS,
        UNCERTAINTY,
    ),
    (_PRODUCTION, _SEQUENCE),
)

# What `limits` can sum over. The model does not know a unit's place on the line.
SUMMED = (
    _PRODUCTION,
    replace(
        _SEQUENCE,
        columns=tuple(column for column in _SEQUENCE.columns if column.name != "position"),
        key=(),
    ),
)

SIZES = (
    Column("orders", Kind.WHOLE, "Orders in the batch.", 100, maximum=400_000),
    Column("models", Kind.WHOLE, "Models on sale.", 6, minimum=1, maximum=1_000),
    Column("stations", Kind.WHOLE, "Stations that every model passes.", 5, minimum=1, maximum=200),
    Column("periods", Kind.WHOLE, "Periods to plan.", 4, minimum=1, maximum=2_000),
    Column("materials", Kind.WHOLE, "Materials that can run out.", 3, maximum=200),
    Column("load", Kind.NUMBER, "Work ordered, as a multiple of regular capacity.", 1.3, positive=True),
    Column("line", Kind.FLAG, "Whether to add the data for sequencing each period.", False),
    Column("max_early", Kind.WHOLE, "Periods by which units may be built ahead.", 0, maximum=2_000),
    Column("max_late", Kind.WHOLE, "Periods by which the patient orders may be late.", 1, maximum=2_000),
)


def most_late(order: Row, periods: int) -> int:
    """The longest delay that a row of `orders` and the plan's end allow."""
    patient = order["accepts_late"] and not order["priority"]
    return min(order["max_late"], periods - order["period"]) if patient else 0
