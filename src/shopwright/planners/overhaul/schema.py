"""The tables of an overhaul problem and of its plan."""

from dataclasses import replace

from shopwright.planners.overhaul.depot.schema import DOWNTIME, OPEN_ORDERS, PROGRESS, SHOPS
from shopwright.risk.schema import UNCERTAINTY
from shopwright.shopfloor.schema import CAN_PAUSE, CREW, CREWS, HOLIDAYS, OVERTIME, PEOPLE, SHIFTS
from shopwright.tables.schema import DUE_AT, Column, Kind, Past, Schema, Table

POLICIES = ("none", "all", "common", "specific", "best")

_PRODUCT = Column("product", Kind.NAME, "The returned product.", refers=("products.product",))
_SHOP = Column(
    "shop", Kind.NAME, "The shop that does the task.", None, "that of the task", refers=("tasks.shop",)
)
_TASK = Column(
    "task",
    Kind.NAME,
    "The task, where tasks have names.",
    None,
    "the one in that shop",
    refers=("tasks.task",),
    added=True,
    needs=("tasks.task",),
)
_KEY = ("product", "shop", "task")
_PART = Column("part", Kind.NAME, "The spare part.", refers=("parts.part",))
_START = Column("start", Kind.MOMENT, "When the task takes its shop, setup first.")
_LOT = (
    _PART,
    Column("time", Kind.MOMENT, "When the lot arrives.", past=Past.MOVED),
    Column("quantity", Kind.WHOLE, "The size of the lot.", unit="units"),
)

_SETTINGS = (
    Column(
        "supplier_limited",
        Kind.FLAG,
        "Whether one supplier makes all parts at their production rates and delivers one lot at a time.",
        True,
    ),
    Column(
        "supplier_head_start",
        Kind.NUMBER,
        "How long the supplier can work before time 0.",
        0,
        unit="time units",
    ),
    Column("horizon", Kind.MOMENT, "When every product must be done.", None, blank="no limit"),
    Column(
        "repair",
        Kind.CHOICE,
        "Which parts are repaired instead of replaced: none, all, those common to several shops, "
        "those specific to one, or whichever is best need by need.",
        "none",
        choices=POLICIES,
    ),
    DUE_AT,
)

_PRODUCTS = Table(
    "products",
    "The returned products. Each is done when its last task is.",
    (
        Column("product", Kind.NAME, "The product's name."),
        Column("weight", Kind.NUMBER, "What it costs to be without the product.", unit="cost a time unit"),
        Column("release", Kind.MOMENT, "When work on it can begin.", 0, past=Past.MOVED),
        Column(
            "deadline", Kind.MOMENT, "When it must be done.", None, blank="no deadline", takes_due_at=True
        ),
        Column(
            "due",
            Kind.MOMENT,
            "When it should be done.",
            None,
            blank="not due",
            past=Past.KEPT,
            takes_due_at=True,
            added=True,
        ),
        Column(
            "tardiness_cost",
            Kind.NUMBER,
            "What it costs besides to be done after that.",
            0,
            unit="cost a time unit",
            added=True,
        ),
    ),
    key=("product",),
)

_TASKS = Table(
    "tasks",
    "The work that each product needs in each shop. Tasks run side by side, but for `after`.",
    (
        _PRODUCT,
        Column("shop", Kind.NAME, "The shop's name. It does one task at a time in each of its bays."),
        Column("duration", Kind.DURATION, "How long the work takes, without setup or repair of parts."),
        Column("setup", Kind.DURATION, "How long the shop prepares before the work.", 0),
        Column(
            "task",
            Kind.NAME,
            "A name, with which a product may visit a shop twice.",
            None,
            blank="it goes by its shop",
            added=True,
        ),
        Column(
            "after",
            Kind.NAMES,
            "The product's tasks that must end before this one starts.",
            (),
            refers=("tasks.task", "tasks.shop"),
            added=True,
        ),
        replace(CAN_PAUSE, added=True),
        replace(CREW, added=True, needs=("crews",)),
        replace(PEOPLE, added=True, needs=("crews",)),
    ),
    key=_KEY,
)

_PARTS = Table(
    "parts",
    "The spare parts.",
    (
        Column("part", Kind.NAME, "The part's name."),
        Column("holding_cost", Kind.NUMBER, "What a unit in stock costs.", unit="cost a unit and time unit"),
        Column("order_cost", Kind.NUMBER, "What a lot costs, whatever its size.", unit="cost a lot"),
        Column(
            "production_rate",
            Kind.NUMBER,
            "How fast the supplier makes the part. A limited supplier needs it.",
            None,
            blank="not known",
            unit="units a time unit",
            positive=True,
        ),
        Column("initial_stock", Kind.WHOLE, "What is in stock at time 0.", 0, unit="units"),
        Column(
            "repair_time",
            Kind.NUMBER,
            "How much longer a task takes for each unit that it repairs.",
            None,
            blank="half the time to make a unit",
            unit="time units a unit",
        ),
        Column("repair_cost", Kind.NUMBER, "What it costs to repair a unit.", 0, unit="cost a unit"),
        Column("lead_time", Kind.DURATION, "The clock time from an order to its arrival.", 0, added=True),
        Column("min_order", Kind.WHOLE, "The smallest lot that can be ordered.", 0, unit="units", added=True),
    ),
    key=("part",),
    optional=True,
)

_NEEDS = Table(
    "needs",
    "The parts that must be there before a task starts.",
    (_PRODUCT, _SHOP, _PART, Column("quantity", Kind.WHOLE, "How many the task needs.", unit="units"), _TASK),
    key=(*_KEY, "part"),
    optional=True,
)

_DELIVERIES = Table(
    "deliveries",
    "Lots that are already agreed. With any row here, nothing else is ordered.",
    _LOT,
    key=("part", "time"),
    optional=True,
)

_FIXED_STARTS = Table(
    "fixed_starts",
    "Tasks whose start is already agreed. With every task here, only the lots are chosen.",
    (_PRODUCT, _SHOP, replace(_START, past=Past.KEPT), _TASK),
    key=_KEY,
    optional=True,
)

_PLAN = (
    Table(
        "schedule",
        "When each task starts.",
        (_PRODUCT, _SHOP, _START, _TASK),
        key=_KEY,
        clock="start",
        rows_of=("tasks",),
    ),
    Table("orders", "The lots of spare parts.", _LOT, key=("part", "time"), optional=True, clock="time"),
    Table(
        "repairs",
        "The needs that are met by repairing the old parts.",
        (_PRODUCT, _SHOP, _PART, _TASK),
        key=(*_KEY, "part"),
        optional=True,
        rows_of=("needs",),
    ),
)

_DEPOT = (SHOPS, SHIFTS, HOLIDAYS, OVERTIME, DOWNTIME, CREWS, OPEN_ORDERS, PROGRESS)

SCHEMA = Schema(
    "overhaul",
    _SETTINGS,
    (_PRODUCTS, _TASKS, _PARTS, _NEEDS, _DELIVERIES, _FIXED_STARTS, *_DEPOT, UNCERTAINTY),
    _PLAN,
    stepped=True,
    handed_out=("dispatch",),
)
