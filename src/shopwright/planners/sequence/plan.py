"""A launch sequence as people read it."""

import numpy as np

from shopwright.engine.planner import Description
from shopwright.planners.sequence.check import Work, batches, completions, excesses, launched, work_on
from shopwright.planners.sequence.problem import Sequence
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_list

MOST_WORK_ROWS = 50_000


def describe(problem: Sequence, plan: Plan) -> Description:
    units = launched(problem, plan)
    work = work_on(problem, units)
    derived = {
        "station_totals": _station_totals(problem, work),
        "completions": _completions(problem, units),
        "spacing": _spacing(problem, units),
        "batches": _batches(problem, units),
        "work": _work(problem, units, work),
    }
    time_unit = problem.tables.settings["time_unit"] or "time unit"
    highlights = [
        f"{counted(len(units), 'unit')} of {counted(len(problem.models), 'model')} to launch, "
        f"one every {counted(problem.cycle, time_unit)}.",
        *_about_stations(derived["station_totals"], work, time_unit),
        *_about_orders(derived["completions"] if problem.tables["orders"] else []),
        *_about_spacing(derived["spacing"]),
        *_about_colours(derived["batches"]),
    ]
    if work.utility.size > MOST_WORK_ROWS:
        highlights.append(f"The work table lists only tasks that need a helper, {MOST_WORK_ROWS:,} at most.")
    tables = {"sequence": _sequence(problem, units, work)}
    return Description(tables | {name: rows for name, rows in derived.items() if rows}, highlights)


def _sequence(problem: Sequence, units: list[Row], work: Work) -> list[Row]:
    rows = [
        {"position": place + 1, "model": unit["model"], "order": unit.get("order")}
        | ({"colour": problem.colours.get(unit["model"])} if problem.colours else {})
        | _moment(problem, "launch", place * problem.cycle)
        for place, unit in enumerate(units)
    ]
    if problem.stations:
        for row, utility, idle in zip(rows, _tidy(work.utility.sum(1)), _tidy(work.idle.sum(1)), strict=True):
            row.update(utility=utility, idle=idle)
    return rows


def _station_totals(problem: Sequence, work: Work) -> list[Row]:
    if not work.utility.size:
        return []
    load = problem.counts @ problem.times / problem.units
    columns = {
        "station": problem.stations,
        "load_percent": (100 * load / problem.cycle).round(1).tolist(),
        "utility": _tidy(work.utility.sum(0)),
        "idle": _tidy(work.idle.sum(0)),
        "units_helped": (work.utility > 0).sum(0).tolist(),
    }
    return _rows(columns)


def _completions(problem: Sequence, units: list[Row]) -> list[Row]:
    return [
        {"order": row["order"], "last_position": row["last_position"]}
        | _moment(problem, "completion", row["completion"])
        | {"earliest": row["earliest"], "latest": row["latest"]}
        | {"early": round(row["early"], 9), "late": round(row["late"], 9)}
        | {"cost": float(f"{row['earliness_cost'] + row['tardiness_cost']:.12g}")}
        for row in sorted(completions(problem, units), key=lambda row: row["last_position"])
    ]


def _spacing(problem: Sequence, units: list[Row]) -> list[Row]:
    return [
        {name: rule[name] for name in ("option", "at_most", "window")}
        | {
            "excess": int(excess.sum()),
            "cost": rule["cost"] * int(excess.sum()),
            "crowded_from": show_list(
                np.unique(np.maximum(np.flatnonzero(excess) + 2 - rule["window"], 1)).tolist(), 12
            ),
        }
        for rule, excess in zip(problem.tables["rules"], excesses(problem, units), strict=True)
    ]


def _batches(problem: Sequence, units: list[Row]) -> list[Row]:
    return [
        {"from_position": run.first, "to_position": run.first + run.units - 1, "colour": run.colour}
        | {"units": run.units, "run": run.units + run.carried, "change": run.is_change}
        for run in (batches(problem, units) if problem.colours else [])
    ]


def _work(problem: Sequence, units: list[Row], work: Work) -> list[Row]:
    cells = np.arange(work.utility.size)
    if len(cells) > MOST_WORK_ROWS:
        cells = np.flatnonzero(work.utility)[:MOST_WORK_ROWS]
    places, stations = np.divmod(cells, max(len(problem.stations), 1))
    columns = {
        "position": (places + 1).tolist(),
        "model": [units[place]["model"] for place in places.tolist()],
        "station": [problem.stations[station] for station in stations.tolist()],
    }
    times = ("offset", "finish", "utility", "idle")
    return _rows(columns | {name: _tidy(getattr(work, name)[places, stations]) for name in times})


def _about_stations(totals: list[Row], work: Work, time_unit: str) -> list[str]:
    if not totals:
        return []
    worst = max(totals, key=lambda row: row["utility"])
    if not worst["utility"]:
        return ["No station needs a helper."]
    sentences = [
        f"Helpers take over {counted(work.utility.sum(), time_unit)} of work on "
        f"{counted(int(work.utility.any(1).sum()), 'unit')}, most of all at {worst['station']}."
    ]
    if overloaded := [row["station"] for row in totals if row["load_percent"] > 100]:
        sentences.append(f"The mean work exceeds the cycle time at {show_list(overloaded)}.")
    return sentences


def _about_orders(orders: list[Row]) -> list[str]:
    missed = {side: [row["order"] for row in orders if row[side]] for side in ("late", "early")}
    sentences = [f"Finished {side}: {show_list(names)}." for side, names in missed.items() if names]
    return sentences or (["Every order finishes on time."] if orders else [])


def _about_spacing(rules: list[Row]) -> list[str]:
    if broken := [f"{row['option']} ({row['excess']:,} too many)" for row in rules if row["excess"]]:
        return [f"Spacing is not kept for {show_list(broken)}."]
    return ["Every spacing rule is kept."] if rules else []


def _about_colours(runs: list[Row]) -> list[str]:
    changes, longest = sum(row["change"] for row in runs), max((row["run"] for row in runs), default=0)
    sentence = f"The paint shop has {counted(changes, 'colour change')}, and its longest run is {longest:,}."
    return [sentence] if runs else []


def _moment(problem: Sequence, name: str, time: float) -> Row:
    calendar = problem.tables.calendar
    cells: Row = {name: round(time, 9)}
    if calendar is not None:
        date = calendar.date(time)
        cells[f"{name}_date"] = f"{calendar.day(date)} {date:%H:%M:%S}"
    return cells


def _tidy(times: np.ndarray) -> list[float]:
    return times.round(9).tolist()


def _rows(columns: dict[str, list]) -> list[Row]:
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
