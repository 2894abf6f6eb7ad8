"""The faults that span cells and tables."""

import difflib
from collections import defaultdict

from shopwright.tables.faults import Fault
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import did_you_mean, show_number

MOST_UNITS = 200_000
MOST_CELLS = 20_000_000  # units times stations and rules
MOST_WINDOW = 1_000
MOST_COLOURS = 500


def faults_in(tables: Tables, units: int) -> list[Fault]:
    return [*_size_faults(tables, units), *_order_faults(tables), *_untimed_models(tables)] or _stray_times(
        tables
    )


def _size_faults(tables: Tables, units: int) -> list[Fault]:
    faults = []
    width = len(tables["stations"]) + len(tables["rules"])
    most = min(MOST_UNITS, MOST_CELLS // max(width, 1))
    if units > most:
        largest = max(range(len(tables["demand"])), key=lambda index: tables["demand"][index]["quantity"])
        message = (
            f"the demand comes to {units:,} units, and the limit for this line is {most:,}. "
            "Sequence one day or shift at a time."
        )
        faults.append(tables.fault(message, "demand", largest, "quantity"))
    for index, rule in enumerate(tables["rules"]):
        if rule["window"] > MOST_WINDOW:
            message = f"a window of {rule['window']:,} units is past the limit of {MOST_WINDOW:,}."
            faults.append(tables.fault(message, "rules", index, "window"))
    if (colours := len({row["colour"] for row in tables["colours"]})) > MOST_COLOURS:
        faults.append(
            tables.fault(f"there are {colours:,} colours, and the limit is {MOST_COLOURS}.", "colours")
        )
    return faults


def _order_faults(tables: Tables) -> list[Fault]:
    faults = []
    for index, row in enumerate(tables["orders"]):
        if row["latest"] is not None and row["earliest"] > max(row["latest"], 0):
            message = (
                f"order {row['order']} has its latest time, {show_number(row['latest'])}, before its "
                f"earliest, {show_number(row['earliest'])}. Swap them, or leave one blank."
            )
            faults.append(tables.fault(message, "orders", index, "latest"))
    known = dict.fromkeys(row["order"] for row in tables["orders"])
    for index, row in enumerate(tables["demand"]):
        if known and row["order"] is not None and row["order"] not in known:
            hint = did_you_mean(row["order"], known) if len(faults) < 20 else ""
            faults.append(tables.fault(f"{row['order']} is not in orders. {hint}", "demand", index, "order"))
    return faults


def _untimed_models(tables: Tables) -> list[Fault]:
    faults: list[Fault] = []
    timed = dict.fromkeys(row["model"] for row in tables["times"])
    for index, row in enumerate(tables["demand"]):
        if tables["stations"] and row["quantity"] and row["model"] not in timed:
            hint = did_you_mean(row["model"], timed) if timed and len(faults) < 20 else "Add its times."
            faults.append(
                tables.fault(f"{row['model']} has no row in times. {hint}", "demand", index, "model")
            )
    return faults


def _stray_times(tables: Tables) -> list[Fault]:
    """A lone row of a model that nothing demands, which is just the one that a model of a like name lacks."""
    stations, demanded = defaultdict(set), {row["model"] for row in tables["demand"]}
    for row in tables["times"]:
        stations[row["model"]].add(row["station"])
    nearly = [model for model in stations if len(stations[model]) == len(tables["stations"]) - 1]
    faults: list[Fault] = []
    for index, row in enumerate(tables["times"]):
        if row["model"] not in demanded and len(stations[row["model"]]) == 1 and len(faults) < 20:
            lacking = [
                model for model in nearly if model in demanded and row["station"] not in stations[model]
            ]
            for meant in difflib.get_close_matches(row["model"], lacking, n=1, cutoff=0.8):
                message = f"{row['model']} is not in demand. Did you mean {meant}, which has no time here?"
                faults.append(tables.fault(message, "times", index, "model"))
    return faults
