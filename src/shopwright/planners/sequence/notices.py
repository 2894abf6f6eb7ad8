"""Data that is legal but suspicious."""

from collections import Counter

from shopwright.engine.arrays import Floats
from shopwright.engine.tolerance import fits, lean
from shopwright.tables.parsed import Tables
from shopwright.tables.wording import counted, show_list, show_number


def add_notices(tables: Tables, models: dict[str, int], stay: Floats) -> None:
    _notice_stations(tables, models, stay)
    _notice_rules(tables)
    _notice_orders(tables)
    _notice_colours(tables, models)


def _notice_stations(tables: Tables, models: dict[str, int], stays: Floats) -> None:
    stay = dict(zip((row["station"] for row in tables["stations"]), stays.tolist(), strict=True))
    cycle = tables.settings["cycle_time"]
    used = [(index, row) for index, row in enumerate(tables["times"]) if row["model"] in models]
    too_long = [
        (index, row) for index, row in used if not fits(lean(row["time"]), stay[row["station"]], cycle)
    ]
    if too_long:
        index, row = too_long[0]
        more = f" The same goes for {counted(len(too_long) - 1, 'other task')}." if too_long[1:] else ""
        message = (
            f"{row['model']} takes {show_number(row['time'])} at {row['station']} and stays there for only "
            f"{show_number(stay[row['station']])}, so it always needs a helper.{more}"
        )
        tables.notice(message, "times", index, "time")
    timed = Counter(row["station"] for _, row in used)
    if gaps := [name for name in stay if timed[name] < len(models)]:
        tables.notice(f"some models have no time at {show_list(gaps)}, which counts as no work.", "times")
    if short := [index for index, time in enumerate(stay.values()) if not fits(lean(cycle), time, cycle)]:
        names = show_list(tables["stations"][index]["station"] for index in short)
        message = f"units pass {names} in less than a cycle. Check length and conveyor_speed."
        tables.notice(message, "stations", short[0], "length")


def _notice_rules(tables: Tables) -> None:
    offered = {row["option"] for row in tables["options"]}
    for index, rule in enumerate(tables["rules"]):
        if rule["option"] not in offered:
            tables.notice(
                f"no model has {rule['option']}, so its rule does nothing.", "rules", index, "option"
            )
        elif rule["at_most"] >= rule["window"]:
            message = f"at most {rule['at_most']} in {rule['window']} always holds. Are the two swapped?"
            tables.notice(message, "rules", index, "at_most")
    if unruled := sorted(offered - {rule["option"] for rule in tables["rules"]}):
        tables.notice(f"no rule spaces out {show_list(unruled)}.", "options")


def _notice_orders(tables: Tables) -> None:
    named = {row["order"] for row in tables["demand"]}
    if empty := [row["order"] for row in tables["orders"] if row["order"] not in named]:
        tables.notice(f"no row of demand belongs to {show_list(empty)}.", "orders")


def _notice_colours(tables: Tables, models: dict[str, int]) -> None:
    settings, painted = tables.settings, {row["model"] for row in tables["colours"]}
    if painted and (bare := [model for model in models if model not in painted]):
        message = f"no colour is given for {show_list(bare)}, which counts as one more colour, of any run."
        tables.notice(message, "colours")
    if painted and not settings["colour_change_cost"] and not settings["max_colour_run"]:
        tables.notice("colours count only with a colour_change_cost or a max_colour_run.", "colours")
    if tables["previous"] and not painted and not tables["rules"]:
        tables.notice("yesterday's units count only for spacing rules and colours.", "previous")
