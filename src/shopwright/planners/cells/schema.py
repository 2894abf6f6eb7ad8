"""The tables of the cells planner."""

from dataclasses import replace

from shopwright.limits.schema import LIMITS
from shopwright.risk.schema import UNCERTAINTY
from shopwright.tables.schema import Column, Kind, Schema, Table

_PLANTS = ("cells.plant", "parts.plant")
_MOST_UNITS = 10**9


def _name(name: str, help: str, *refers: str) -> Column:
    return Column(name, Kind.NAME, help, refers=refers)


def _cost(name: str, help: str, unit: str) -> Column:
    return Column(name, Kind.NUMBER, help, 0, unit=unit)


def _whole(name: str, help: str, unit: str) -> Column:
    return Column(name, Kind.WHOLE, help, unit=unit, maximum=_MOST_UNITS)


def _sole(column: Column, value: str | int, blank: str) -> Column:
    return replace(column, default=None, sole=value, blank=blank)


def _plant(help: str, *refers: str) -> Column:
    return _sole(_name("plant", help, *refers), "Plant", "the only plant")


def _market(*refers: str) -> Column:
    return _sole(_name("market", "The market.", *refers), "Market", "the only market")


def _only_period(help: str) -> Column:
    return _sole(_period(help), 1, "1, if there is no other")


def _period(help: str) -> Column:
    return Column("period", Kind.PERIOD, help, minimum=1)


_PLANT = _plant("The plant.", *_PLANTS)
_CELL = _name("cell", "One of the plant's cells.", "cells.cell")
_MACHINE = _name("machine", "One of the plant's machine types.", "machines.machine")
_PART = _name("part", "The part.", "parts.part")
_WAREHOUSE = _name("warehouse", "The warehouse.", "warehouses.warehouse")
_STEP = Column("step", Kind.WHOLE, "The step's number: 1, 2, 3 without gaps, or any numbers from 10 up.")
_ORIGIN = _name("origin", "A plant or a warehouse.", *_PLANTS, "warehouses.warehouse")
_DESTINATION = _name("destination", "A warehouse or a market.", "warehouses.warehouse", "demand.market")
_COUNT = _whole("count", "Machines of this type that stand in the cell.", "machines")
_OWN_PERIOD = replace(
    _period("The one period that this row is for."),
    default=None,
    blank="every period without a row of its own",
)

_SETTINGS = (
    Column(
        "max_storage_periods",
        Kind.WHOLE,
        "Goods leave a warehouse at most this many periods after they arrive.",
        None,
        blank="no limit",
        unit="periods",
    ),
    Column("max_warehouses", Kind.WHOLE, "The most warehouses that may open.", None, blank="no limit"),
    Column("warehouse_budget", Kind.NUMBER, "The most to spend on opening them.", None, blank="no limit"),
)

_CELLS = Table(
    "cells",
    "The cells of each plant, and how many machines each takes.",
    (
        _plant("The plant that the cell is in.", "parts.plant"),
        _name("cell", "The cell's name within its plant."),
        replace(_whole("min_machines", "The fewest machines in the cell, in every period.", ""), default=0),
        _whole("max_machines", "The most machines that fit in the cell.", ""),
    ),
    key=("plant", "cell"),
    optional=True,
)
_MACHINES = Table(
    "machines",
    "The machine types that each plant can put in its cells.",
    (
        _PLANT,
        _name("machine", "The machine type."),
        _OWN_PERIOD,
        _whole("available", "The most machines of this type in all the plant's cells together.", "machines"),
        Column("capacity", Kind.NUMBER, "Working time of one machine.", unit="time a period"),
        _cost("upkeep_cost", "Paid for each machine that stands in a cell.", "a machine and period"),
        _cost("operating_cost", "Paid for the time that a machine works.", "a time unit"),
        _cost("install_cost", "Paid to put a machine in a cell.", "a machine"),
        _cost("removal_cost", "Paid to take a machine out of a cell.", "a machine"),
        _cost("split_cost", "Paid for each cell beyond the first that holds this type.", "a cell and period"),
    ),
    key=("plant", "machine", "period"),
    optional=True,
)
_ROUTINGS = Table(
    "routings",
    "The steps that make a part in a plant. Several rows for one step are alternatives.",
    (
        _PLANT,
        _PART,
        _STEP,
        replace(_MACHINE, help="A machine type that can do the step."),
        Column("time", Kind.NUMBER, "How long the step takes on it.", unit="time a unit"),
    ),
    key=("plant", "part", "step", "machine"),
    optional=True,
)
_PARTS = Table(
    "parts",
    "What it costs each plant to move a part between machines, or to buy it in.",
    (
        _plant("The plant."),
        _name("part", "A part that it makes or buys."),
        _OWN_PERIOD,
        _cost("intercell_cost", "Paid to move a unit to another cell between two steps.", "a unit"),
        _cost("intracell_cost", "Paid to move a unit to another machine type in its cell.", "a unit"),
        replace(
            _cost("outsource_cost", "The price of buying the part finished.", "a unit"),
            default=None,
            blank="not offered",
        ),
    ),
    key=("plant", "part", "period"),
)
_MATERIALS = Table(
    "materials",
    "What suppliers charge for the material in a part. A unit made pays all its rows.",
    (
        _PLANT,
        _PART,
        _name("supplier", "Who supplies the material."),
        Column("cost", Kind.NUMBER, "This supplier's material in one unit.", unit="a unit made"),
    ),
    key=("plant", "part", "supplier"),
    optional=True,
)
_WAREHOUSES = Table(
    "warehouses",
    "The warehouses that could open.",
    (
        _name("warehouse", "The warehouse's name, unlike any plant's or market's."),
        Column("opening_cost", Kind.NUMBER, "Paid once if the warehouse is ever used."),
        Column("capacity", Kind.NUMBER, "The most stock, of all parts, at a period's close.", unit="units"),
    ),
    key=("warehouse",),
    optional=True,
)
_STORAGE = Table(
    "storage",
    "What it costs to keep a part in a warehouse. Without a row it is kept free.",
    (
        _WAREHOUSE,
        _PART,
        _OWN_PERIOD,
        Column("holding_cost", Kind.NUMBER, "Paid on closing stock.", unit="a unit and period"),
    ),
    key=("warehouse", "part", "period"),
    optional=True,
)
_LANES = Table(
    "lanes",
    "Where goods can travel: plant to market, plant to warehouse, or warehouse to market. "
    "A single plant without lanes delivers at no cost.",
    (
        _ORIGIN,
        _DESTINATION,
        Column("distance", Kind.NUMBER, "The lane's length.", 1),
        Column("rate", Kind.NUMBER, "A unit shipped pays distance × rate.", unit="a unit and distance"),
        Column(
            "lead_time",
            Kind.WHOLE,
            "How long goods are on the way.",
            0,
            unit="periods",
            maximum=1_000,
            added=True,
        ),
    ),
    key=("origin", "destination"),
    optional=True,
)
_DEMAND = Table(
    "demand",
    "What each market must receive. The last period named here ends the plan.",
    (
        _market(),
        _PART,
        _only_period("The period in which it must arrive."),
        _whole("quantity", "How many units.", "units"),
        Column(
            "lost_cost",
            Kind.NUMBER,
            "Paid for a unit that is not delivered.",
            None,
            blank="not allowed",
            unit="a unit",
            added=True,
        ),
    ),
    key=("market", "part", "period"),
)
_INITIAL_LAYOUT = Table(
    "initial_layout",
    "The machines that stand in the cells before period 1.",
    (_PLANT, _CELL, _MACHINE, _COUNT),
    key=("plant", "cell", "machine"),
    optional=True,
)

_INITIAL_STOCK = Table(
    "initial_stock",
    "What the warehouses hold before period 1. It opens them, and need not all leave.",
    (_WAREHOUSE, _PART, _whole("quantity", "How many units.", "units")),
    key=("warehouse", "part"),
    optional=True,
    added=True,
)


def _decisions(name: str, help: str, keys: tuple[Column, ...], value: Column, *rows_of: str) -> Table:
    columns = (*keys, _only_period("The period."))
    key = tuple(column.name for column in columns)
    return Table(name, help, (*columns, value), key, optional=True, clock="period", rows_of=rows_of)


_LOST = _decisions(
    "lost",
    "Demand that is not delivered.",
    (_market("demand.market"), _PART),
    _whole("quantity", "Units given up.", "units"),
    "demand",
)
_PLAN = (
    _decisions(
        "layout", "The machines in each cell.", (_PLANT, _CELL, _MACHINE), _COUNT, "cells", "machines"
    ),
    _decisions(
        "work",
        "Where each step of each part is done.",
        (_PLANT, _CELL, _MACHINE, _PART, _STEP),
        _whole("quantity", "Units that go through the step here.", "units"),
        "cells",
        "routings",
    ),
    _decisions(
        "outsourced",
        "What plants buy finished.",
        (_PLANT, _PART),
        _whole("quantity", "Units bought.", "units"),
        "parts",
    ),
    _decisions(
        "shipments",
        "What travels on each lane, by the period of its departure.",
        (_ORIGIN, _DESTINATION, _PART),
        _whole("quantity", "Units shipped.", "units"),
        "lanes",
    ),
    replace(_LOST, added=True),
)

STOCK = _decisions(
    "stock",
    "What each warehouse holds at a period's close.",
    (_WAREHOUSE, _PART),
    _whole("quantity", "Units held.", "units"),
)

SCHEMA = Schema(
    "cells",
    _SETTINGS,
    (
        _CELLS,
        _MACHINES,
        _ROUTINGS,
        _PARTS,
        _MATERIALS,
        _WAREHOUSES,
        _STORAGE,
        _LANES,
        _DEMAND,
        _INITIAL_LAYOUT,
        _INITIAL_STOCK,
        LIMITS,
        UNCERTAINTY,
    ),
    _PLAN,
)
