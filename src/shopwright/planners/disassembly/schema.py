"""The tables of a disassembly problem and of its plan."""

from shopwright.limits.schema import LIMITS
from shopwright.risk.schema import UNCERTAINTY
from shopwright.tables.schema import Column, Kind, Schema, Table

_ITEM = ("items.item",)
_MONEY, _TIME = "money", "time"

_FIGURES = (
    Column("cost", Kind.NUMBER, "Cost of doing this to one unit.", 0, unit=_MONEY),
    Column("time", Kind.NUMBER, "Capacity used in doing this to one unit.", 0, unit=_TIME),
    Column("setup_cost", Kind.NUMBER, "Paid once in each period in which it is done.", 0, unit=_MONEY),
    Column("setup_time", Kind.NUMBER, "Capacity used once in each such period.", 0, unit=_TIME),
    Column(
        "centre",
        Kind.NAME,
        "The work centre whose capacity it uses.",
        None,
        blank="the capacity of `periods`",
        refers=("centres.centre",),
        added=True,
        needs=("centres",),
    ),
    Column(
        "lead_time",
        Kind.WHOLE,
        "Periods from a run until all that it yields arrives.",
        0,
        unit="periods",
        added=True,
    ),
)

_GOOD_SHARE = Column(
    "good_share",
    Kind.NUMBER,
    "The share of these units that is usable, from 0 to 1.",
    1,
    maximum=1,
    added=True,
)

_SETTINGS = (
    Column("partial", Kind.FLAG, "Whether an item may be stocked with only some children taken off.", True),
    Column(
        "capacity",
        Kind.NUMBER,
        "Working time in each period that has none of its own in `periods`.",
        None,
        blank="no limit",
        unit=_TIME,
    ),
    Column(
        "residual_holding_cost",
        Kind.NUMBER,
        "Holding cost of a partly dismantled item of the `structure`.",
        None,
        blank="the parent's",
        unit="money a period",
    ),
    Column(
        "residual_disposal_cost",
        Kind.NUMBER,
        "Cost of scrapping a partly dismantled item of the `structure`; negative for salvage.",
        None,
        blank="must be kept",
        unit=_MONEY,
        minimum=None,
    ),
)

_ITEMS = Table(
    "items",
    "Returned products, subassemblies and parts.",
    (
        Column("item", Kind.NAME, "The item's name."),
        Column("holding_cost", Kind.NUMBER, "Cost of one unit in closing stock.", 0, unit="money a period"),
        Column("purchase_cost", Kind.NUMBER, "Price of one unit.", None, "cannot be bought", _MONEY),
        Column("initial_stock", Kind.WHOLE, "Units in stock before period 1.", 0, unit="units"),
        Column(
            "disposal_cost",
            Kind.NUMBER,
            "Cost of getting rid of one unit; negative for salvage.",
            None,
            blank="must be kept",
            unit=_MONEY,
            minimum=None,
        ),
        Column(
            "purchase_limit",
            Kind.WHOLE,
            "The most that can be bought in a period.",
            None,
            "no limit",
            "units",
        ),
        Column(
            "lead_time",
            Kind.WHOLE,
            "Periods from ordering it until it arrives.",
            0,
            unit="periods",
            added=True,
        ),
        Column(
            "backorder_cost",
            Kind.NUMBER,
            "Cost of delivering one unit late.",
            None,
            "may not be late",
            "money a period",
            added=True,
        ),
        Column(
            "lost_sale_cost",
            Kind.NUMBER,
            "Cost of never delivering one unit.",
            None,
            "must be delivered",
            _MONEY,
            added=True,
        ),
    ),
    key=("item",),
)

_STRUCTURE = Table(
    "structure",
    "What each item is made of, and what it takes to remove each child. Give this, or modes with yields.",
    (
        Column("parent", Kind.NAME, "The item that is taken apart.", refers=_ITEM),
        Column("child", Kind.NAME, "An item that comes off it.", refers=_ITEM),
        Column(
            "quantity",
            Kind.WHOLE,
            "Units of the child in one parent; they come off together.",
            1,
            unit="units",
            positive=True,
        ),
        _GOOD_SHARE,
        *_FIGURES,
        Column(
            "after", Kind.NAMES, "Children of the same parent that must come off first.", (), refers=_ITEM
        ),
    ),
    key=("parent", "child"),
    optional=True,
)

_MODES = Table(
    "modes",
    "Ways to take one unit of an item apart. Give these with yields, in place of a structure.",
    (
        Column("mode", Kind.NAME, "The mode's name."),
        Column("input", Kind.NAME, "The item of which each run consumes one unit.", refers=_ITEM),
        *_FIGURES,
    ),
    key=("mode",),
    optional=True,
)

_YIELDS = Table(
    "yields",
    "What one run of each mode gives.",
    (
        Column("mode", Kind.NAME, "The mode.", refers=("modes.mode",)),
        Column("item", Kind.NAME, "An item that it yields.", refers=_ITEM),
        Column("quantity", Kind.WHOLE, "Units of the item from one run.", unit="units"),
        _GOOD_SHARE,
    ),
    key=("mode", "item"),
    optional=True,
)

_DEMAND = Table(
    "demand",
    "What must be delivered, and when.",
    (
        Column("item", Kind.NAME, "The item wanted.", refers=_ITEM),
        Column("period", Kind.PERIOD, "The period in which it is due."),
        Column("quantity", Kind.WHOLE, "Units wanted.", unit="units"),
    ),
    key=("item", "period"),
)

_PERIODS = Table(
    "periods",
    "The periods to plan. Without this table they run to the last demand.",
    (
        Column("period", Kind.PERIOD, "1, 2, 3 and so on."),
        Column(
            "capacity",
            Kind.NUMBER,
            "Working time for the runs and setups that name no centre.",
            None,
            blank="the capacity setting, or no limit",
            unit=_TIME,
        ),
    ),
    key=("period",),
    optional=True,
)

_CENTRES = Table(
    "centres",
    "Work centres, each with a capacity of its own.",
    (
        Column("centre", Kind.NAME, "The centre's name."),
        Column(
            "period",
            Kind.PERIOD,
            "The period in which this row replaces the centre's usual one.",
            None,
            "the usual row",
        ),
        Column(
            "capacity", Kind.NUMBER, "Working time in a period, for runs and setups.", None, "no limit", _TIME
        ),
        Column("overtime", Kind.NUMBER, "The most time that can be added to it.", 0, unit=_TIME),
        Column("overtime_cost", Kind.NUMBER, "Cost of each unit of that time.", 0, unit=_MONEY),
    ),
    key=("centre", "period"),
    optional=True,
    added=True,
)

_RETURNS = Table(
    "returns",
    "What comes in free of charge, wanted or not.",
    (
        Column("item", Kind.NAME, "The item that comes.", refers=_ITEM),
        Column("period", Kind.PERIOD, "The period in which it arrives."),
        Column("quantity", Kind.WHOLE, "Units that arrive.", unit="units"),
    ),
    key=("item", "period"),
    optional=True,
    added=True,
)


def _plan_table(name: str, about: str, subject: Column, quantity: str, added: bool = False) -> Table:
    columns = (
        subject,
        Column("period", Kind.PERIOD, "The period."),
        Column("quantity", Kind.WHOLE, quantity, unit="units"),
    )
    return Table(name, about, columns, (subject.name, "period"), optional=True, clock="period", added=added)


# Derived modes and residuals stand in no table of the problem, so the checker resolves these names.
_PLAN = (
    _plan_table(
        "runs",
        "What is taken apart.",
        Column("mode", Kind.NAME, "The mode, given or derived."),
        "Units taken apart.",
    ),
    _plan_table(
        "purchases",
        "What is bought, by the period of its arrival.",
        Column("item", Kind.NAME, "The item."),
        "Units bought.",
    ),
    _plan_table(
        "disposals",
        "What is scrapped or sold for salvage.",
        Column("item", Kind.NAME, "The item or residual."),
        "Units disposed of.",
    ),
    _plan_table(
        "backlog",
        "Demand that is late.",
        Column("item", Kind.NAME, "The item."),
        "Units still owed as the period closes.",
        added=True,
    ),
    _plan_table(
        "lost",
        "Demand that is never met.",
        Column("item", Kind.NAME, "The item."),
        "Units of the period's demand given up.",
        added=True,
    ),
)

STOCK = _plan_table(
    "stock", "What is kept.", Column("item", Kind.NAME, "The item or residual."), "Closing stock."
)

SCHEMA = Schema(
    "disassembly",
    _SETTINGS,
    (_ITEMS, _STRUCTURE, _MODES, _YIELDS, _DEMAND, _PERIODS, _CENTRES, _RETURNS, LIMITS, UNCERTAINTY),
    _PLAN,
)
