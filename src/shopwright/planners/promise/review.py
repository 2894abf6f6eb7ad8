"""Faults and notices that need more than one cell to see."""

from collections import Counter
from collections.abc import Iterator

from shopwright.planners.promise.line import review_line
from shopwright.planners.promise.schema import MADE, WINDOW_COLUMNS, most_late
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import counted, show_list

MOST_PERIODS = 2_000
MOST_LINES = 1_000_000
MOST_PAIRS = 5_000_000  # of models or periods with stations or materials
MOST_TERMS = 20_000_000  # in the capacity and material rules
MOST_WAYS = 10_000_000  # for each line, its pairs of a period of making and one of delivery
MOST_SEQUENCED_UNITS = 2_000_000


def refuse_faults(tables: Tables, periods: int) -> None:
    faults = [*_oversize(tables, periods), *_order_faults(tables, periods), *_missing_lengths(tables)]
    if faults:
        raise InputError(faults)
    if tables.settings["cycle_time"] is not None:
        review_line(tables, periods)


def add_notices(tables: Tables, periods: int) -> None:
    _notice_unmatched_names(tables)
    _notice_periods(tables, periods)
    _notice_idle_capacity(tables)
    _notice_prices(tables)
    _notice_idle_timing(tables, periods)
    windows = (row[column.name] for row in tables["orders"] for column in WINDOW_COLUMNS)
    if tables.settings["cycle_time"] is None and (any(windows) or tables["rules"]):
        message = "Time windows and spacing rules have no effect without a cycle_time."
        tables.notice(message, "settings", column="cycle_time")


def _oversize(tables: Tables, periods: int) -> Iterator[Fault]:
    if periods > MOST_PERIODS:
        message = (
            f"The plan would run to period {periods:,}; the limit is {MOST_PERIODS:,}. Use longer periods."
        )
        if tables.settings["periods"]:
            yield tables.fault(message, "settings", column="periods")
        else:
            last = [row["period"] for row in tables["orders"]].index(periods)
            yield tables.fault(message, "orders", last, "period")
        return
    lines = tables["lines"]
    resources = len({row["station"] for row in tables["stations"]}) + len(tables["materials"])
    needs = Counter(row["model"] for row in (*tables["times"], *tables["usage"]))
    early, ways = tables.settings["max_early"], Counter[str]()
    spans = {row["order"]: (row["period"], max(0, most_late(row, periods))) for row in tables["orders"]}
    for row in lines:
        due, late = spans[row["order"]]
        ways[row["model"]] += (late + 1) * min(early + 1, due + late)
    terms = sum(len(MADE) * needs[model] * min(count, periods) for model, count in ways.items())
    pairs = max(len(tables["models"]), periods) * resources
    units = sum(row["quantity"] for row in lines) if tables.settings["cycle_time"] else 0
    for size, limit, what, table in (
        (len(lines), MOST_LINES, "order lines", "lines"),
        (ways.total(), MOST_WAYS, "ways to time the lines, by max_early and max_late", "lines"),
        (pairs, MOST_PAIRS, "pairs of a model or period with a station or material", "stations"),
        (terms, MOST_TERMS, "terms in the capacity and material rules", "times"),
        (units, MOST_SEQUENCED_UNITS, "units to sequence", "lines"),
    ):
        if size > limit:
            yield tables.fault(
                f"There are {size:,} {what}; the limit is {limit:,}. Split the problem.", table
            )


def _order_faults(tables: Tables, periods: int) -> Iterator[Fault]:
    for index, row in enumerate(tables["orders"]):
        if row["period"] > periods:
            message = (
                f"Order {row['order']} is due in period {row['period']}, but the plan ends with {periods}."
            )
            yield tables.fault(f"{message} Raise the periods setting.", "orders", index, "period")
        if row["latest"] is not None and row["latest"] < row["earliest"]:
            message = f"Order {row['order']} has its latest time before its earliest, {row['earliest']}."
            yield tables.fault(message, "orders", index, "latest")


def _missing_lengths(tables: Tables) -> Iterator[Fault]:
    if tables.settings["cycle_time"] is None:
        return
    settled = {row["station"] for row in tables["stations"] if row["length"] is not None}
    for index, row in enumerate(tables["stations"]):
        if row["station"] not in settled:
            settled.add(row["station"])
            message = f"Station {row['station']} needs a length, since the settings give a cycle_time."
            yield tables.fault(message, "stations", index, "length")


def _notice_unmatched_names(tables: Tables) -> None:
    for table, name, other, amount, remark in (
        ("orders", "order", "lines", "quantity", "Nothing is asked for by order {}."),
        ("models", "model", "times", "time", "No station has a time for model {}, so no capacity limits it."),
        ("materials", "material", "usage", "quantity", "No model uses material {}."),
        ("materials", "material", "receipts", "quantity", "Material {} never arrives: nothing can use it."),
    ):
        matched = {row[name] for row in tables[other] if row[amount]}
        lonely = {row[name]: index for index, row in enumerate(tables[table]) if row[name] not in matched}
        if lonely:
            tables.notice(remark.format(show_list(lonely)), table, min(lonely.values()), name)


def _notice_periods(tables: Tables, periods: int) -> None:
    for table in ("stations", "receipts"):
        beyond = [index for index, row in enumerate(tables[table]) if (row["period"] or 0) > periods]
        if beyond:
            message = f"The plan ends with period {periods}, which leaves out {counted(len(beyond), 'row')}."
            tables.notice(message, table, beyond[0], "period")
    given: dict[str, set[int | None]] = {}
    for row in tables["stations"]:
        given.setdefault(row["station"], set()).add(row["period"])
    for station, listed in given.items():
        if None not in listed and (missing := sorted(set(range(1, periods + 1)) - listed)):
            message = f"Station {station} has no row, and so no capacity, for period {show_list(missing)}."
            tables.notice(message, "stations", column="period")


def _notice_idle_capacity(tables: Tables) -> None:
    for source in MADE[1:]:
        priced = any(row[f"{source}_cost"] is not None for row in tables["models"])
        if not priced and any(row[f"{source}_capacity"] for row in tables["stations"]):
            message = f"No model has a figure for {source}_cost, so this capacity cannot be used."
            tables.notice(message, "stations", column=f"{source}_capacity")


def _notice_idle_timing(tables: Tables, periods: int) -> None:
    if not tables.settings["max_early"] and any(row["holding_cost"] for row in tables["models"]):
        message = "Nothing is made early without the setting max_early, so this cost has no effect."
        tables.notice(message, "models", column="holding_cost")
    orders = tables["orders"]
    longer = [index for index, row in enumerate(orders) if row["max_late"] > 1]
    if barred := [
        index for index in longer if orders[index]["priority"] or not orders[index]["accepts_late"]
    ]:
        names = show_list(orders[index]["order"] for index in barred)
        message = (
            f"With priority or without accepts_late an order is never late, whatever this says: {names}."
        )
        tables.notice(message, "orders", barred[0], "max_late")
    cut = [index for index in longer if orders[index]["period"] + orders[index]["max_late"] > periods]
    if tables.settings["periods"] is None and (cut := sorted(set(cut) - set(barred))):
        message = f"The plan ends with the last due period, {periods}. Set periods to allow later deliveries."
        tables.notice(message, "orders", cut[0], "max_late")
    if not longer and any(row["late_cost"] for row in tables["lines"]):
        message = "No order has a max_late above 1, so this cost has no effect."
        tables.notice(message, "lines", column="late_cost")


def _notice_prices(tables: Tables) -> None:
    dearer = [index for index, row in enumerate(tables["lines"]) if (row["late_price"] or 0) > row["price"]]
    if dearer:
        message = f"The late price is above the price in {counted(len(dearer), 'line')}, which rewards delay."
        tables.notice(message, "lines", dearer[0], "late_price")
