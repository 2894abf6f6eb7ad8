"""The tables of a redundancy problem and of its plan."""

from shopwright.limits.schema import LIMITS
from shopwright.tables.schema import Column, Kind, Schema, Table

MOST_COMPONENTS = 1_000  # in one subsystem
MOST_REQUIRED = 100
_LARGEST = 1e15

_OBJECTIVES = ("front", "reliability", "cost", "weight")
_MEASURES = ("reliability", "availability")
_SPARES = ("active", "standby", "best")

_SETTINGS = (
    Column(
        "objective",
        Kind.CHOICE,
        "The highest reliability or availability, the lowest cost or weight, or all best trade-offs.",
        "front",
        choices=(*_OBJECTIVES, "availability"),
    ),
    Column("mixing", Kind.FLAG, "Whether one subsystem may hold several types of component.", True),
    Column("max_cost", Kind.NUMBER, "The most the whole system may cost.", None, "no limit", "money"),
    Column("max_weight", Kind.NUMBER, "The most the whole system may weigh.", None, "no limit"),
    Column(
        "min_reliability",
        Kind.NUMBER,
        "The lowest acceptable chance that the whole system works, from 0 to 1.",
        None,
        "no limit",
        maximum=1,
    ),
    Column(
        "mission_time",
        Kind.DURATION,
        "How long the system must work, in the unit of `mtbf`.",
        None,
        "only `reliability` is used",
        positive=True,
        added=True,
    ),
    Column(
        "measure",
        Kind.CHOICE,
        "The chance of lasting the mission unrepaired, or of working at any moment with repairs.",
        "reliability",
        choices=_MEASURES,
        added=True,
    ),
)

_SUBSYSTEM = Column("subsystem", Kind.NAME, "The subsystem it belongs to.", refers=("subsystems.subsystem",))

_SUBSYSTEMS = Table(
    "subsystems",
    "The stages of the system, in series: it works only if all of them do.",
    (
        Column("subsystem", Kind.NAME, "The subsystem's name."),
        Column(
            "min_components",
            Kind.WHOLE,
            "The fewest components it may hold; it always holds at least `required`.",
            1,
        ),
        Column(
            "max_components",
            Kind.WHOLE,
            "The most components it has room for.",
            positive=True,
            maximum=MOST_COMPONENTS,
        ),
        Column(
            "required",
            Kind.WHOLE,
            "How many of its components must work for it to work.",
            1,
            positive=True,
            maximum=MOST_REQUIRED,
        ),
        Column(
            "spares",
            Kind.CHOICE,
            "Whether spares run all the time, wait switched off, or do whichever is better.",
            None,
            "active",
            choices=_SPARES,
            added=True,
        ),
        Column(
            "switch_reliability",
            Kind.NUMBER,
            "The chance that each switch to a standby spare works.",
            1,
            maximum=1,
            added=True,
        ),
    ),
    key=("subsystem",),
)

_COMPONENTS = Table(
    "components",
    "The types of component that each subsystem can be built from.",
    (
        _SUBSYSTEM,
        Column("component", Kind.NAME, "The type's name."),
        Column(
            "reliability",
            Kind.NUMBER,
            "The chance that one of them works, from 0 to 1.",
            None,
            "from `mtbf`",
            maximum=1,
        ),
        Column(
            "mtbf",
            Kind.DURATION,
            "Its mean time between failures.",
            None,
            "`reliability` is given",
            positive=True,
            added=True,
        ),
        Column(
            "mttr",
            Kind.DURATION,
            "Its mean time to repair, for availability.",
            None,
            "not repaired",
            added=True,
        ),
        Column("cost", Kind.NUMBER, "What one of them costs.", unit="money", maximum=_LARGEST),
        Column("weight", Kind.NUMBER, "What one of them weighs, or the space it takes.", 0, maximum=_LARGEST),
        Column("min_count", Kind.WHOLE, "The fewest of this type to use.", 0, maximum=MOST_COMPONENTS),
        Column("max_count", Kind.WHOLE, "The most of this type to use.", None, "no limit"),
    ),
    key=("subsystem", "component"),
)

_DESIGN = Table(
    "design",
    "The components that stand in parallel in each subsystem.",
    (
        _SUBSYSTEM,
        Column("component", Kind.NAME, "The type of component.", refers=("components.component",)),
        Column("count", Kind.WHOLE, "How many of this type are installed."),
        Column(
            "spares",
            Kind.CHOICE,
            "How the subsystem holds its spares.",
            None,
            "the best way allowed",
            choices=_SPARES[:2],
            added=True,
        ),
    ),
    key=("subsystem", "component"),
    rows_of=("components",),
)

SCHEMA = Schema("redundancy", _SETTINGS, (_SUBSYSTEMS, _COMPONENTS, LIMITS), (_DESIGN,))

SIZES = (
    Column("subsystems", Kind.WHOLE, "Subsystems in series.", 5, positive=True, maximum=2_000),
    Column("types", Kind.WHOLE, "Types of component in each subsystem.", 3, positive=True, maximum=200),
    Column(
        "max_components", Kind.WHOLE, "Room in each subsystem.", 4, positive=True, maximum=MOST_COMPONENTS
    ),
    Column(
        "objective",
        Kind.CHOICE,
        "A single objective comes with limits on the other two.",
        "front",
        choices=_OBJECTIVES,
    ),
    Column(
        "spares",
        Kind.CHOICE,
        "Of every subsystem. Unless active, types get an `mtbf`.",
        "active",
        choices=_SPARES,
    ),
    Column(
        "measure",
        Kind.CHOICE,
        "For availability, types get an `mtbf` and an `mttr`.",
        "reliability",
        choices=_MEASURES,
    ),
)
