"""What a simulation says in words and tables."""

from shopwright.engine.goal import Goal
from shopwright.records.forecast import Forecast
from shopwright.report.words import label, show_amount
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted, show_number

_SAFE = 0.9
_MOST_NAMED = 3
_SURE = 1.96  # standard errors


def show_chance(chance: float) -> str:
    """Only what always or never happened is shown as such."""
    return "over 99%" if 0.995 <= chance < 1 else "under 1%" if 0 < chance <= 0.005 else f"{chance:.0%}"


def rough(value: float) -> str:
    return show_amount(round(value) if abs(value) >= 1_000 else float(f"{value:.4g}"))


def headline(forecast: Forecast) -> str:
    name, early = (
        forecast.problem._goal.objective.name.replace("_", " "),
        "Stopped early. " * forecast.interrupted,
    )
    mean, planned = rough(forecast.objective["mean"]), rough(forecast.planned)
    runs = counted(forecast.runs, "run")
    return f"{early}Over {runs}, the mean {name} is {mean}, against {planned} as planned."


def key_figures(forecast: Forecast) -> list[tuple[str, str]]:
    figures = forecast.objective
    margin = float(f"{_SURE * figures['error']:.2g}")
    return [
        ("Planned", rough(forecast.planned)),
        ("Mean, 95% sure", f"{rough(figures['mean'])} ± {rough(margin)}"),
        ("Median", rough(figures["p50"])),
        ("Eight runs of ten", f"{rough(figures['p10'])} to {rough(figures['p90'])}"),
    ]


def at_risk(on_time: list[Row]) -> list[Row]:
    """Those that the plan itself meets in time come first, the least likely to hold first of all.

    What it gives up altogether is not at risk.
    """
    risky = [row for row in on_time if row["chance"] < 1 and row["planned"] is not None]
    return sorted(risky, key=lambda row: (_is_late_anyway(row), row["chance"]))


def sentences(forecast: Forecast) -> list[str]:
    rows, said = forecast.on_time, []
    if rows:
        safe, late = sum(row["chance"] >= _SAFE for row in rows), sum(map(_is_late_anyway, rows))
        anyway = f" The plan itself misses {late:,}." if late else ""
        said.append(f"Dates met in nine runs of ten or more: {safe:,} of {len(rows):,}.{anyway}")
    for row in [row for row in at_risk(rows) if row["chance"] < _SAFE][:_MOST_NAMED]:
        promise = f"Promise {_when(forecast, row)}" if row["p90"] is not None else "No date can be promised"
        said.append(f"{row['name']} is on time in {show_chance(row['chance'])} of the runs. {promise}.")
    if len(forecast.drivers) > 1 and (top := forecast.drivers[0])["share"]:
        said.append(f"{top['what']} matters most: {top['share']:.0%} of what uncertainty does to the mean.")
    return said


def on_time_rows(on_time: list[Row]) -> list[Row]:
    columns = ("name", "chance", "due", "due_date", "planned", "p90", "p90_date")
    return [{name: row[name] for name in columns if name in row} for row in on_time]


def sheets(forecast: Forecast) -> Plan:
    figures = {"runs": forecast.runs, "seed": forecast.seed, "planned": forecast.planned} | forecast.objective
    return {
        "on_time": on_time_rows(forecast.on_time),
        "objective": [{"figure": name, "value": value} for name, value in figures.items()],
        "costs": [{"line": line, "mean": amount} for line, amount in forecast.costs.items()],
        "drivers": forecast.drivers,
    }


def shown_tables(forecast: Forecast) -> Plan:
    """Rounded, for reading."""
    promises = [
        {
            "name": row["name"],
            "on time": show_chance(row["chance"]),
            "due": row.get("due_date") or row["due"],
            "met in nine runs of ten by": _when(forecast, row),
        }
        for row in (
            *at_risk(forecast.on_time),
            *(row for row in forecast.on_time if row["chance"] == 1 or row["planned"] is None),
        )
    ]
    drivers = [
        {"what": row["what"], "share": f"{row['share']:.0%}", "effect on the mean": rough(row["effect"])}
        for row in forecast.drivers
    ]
    return {"promises": promises, "drivers": drivers}


def mean_costs(forecast: Forecast) -> list[tuple[str, str]]:
    return [(label(line), rough(amount)) for line, amount in forecast.costs.items()]


def robust_sentences(simulation: Row, goal: Goal) -> list[str]:
    plain, name = simulation["plain"], goal.objective.name.replace("_", " ")
    mean, before = simulation["objective"]["mean"], plain["objective"]["mean"]
    saving, price = simulation["saving"], simulation["protection_cost"]
    share = f" ({abs(saving / before):.1%})" if before and saving else ""
    effect = f"{'saves' if saving >= 0 else 'loses'} {rough(abs(saving))}{share} on average"
    verb = "costs" if price >= 0 else "even saves"
    sure = [sum(row["chance"] >= _SAFE for row in each["on_time"]) for each in (simulation, plain)]
    return [
        f"Over {simulation['runs']:,} fresh runs its mean {name} is {rough(mean)}, against {rough(before)} "
        f"for the plain plan: it {effect}{doubt(saving, simulation['saving_error'])}.",
        f"If all goes as estimated, the protection {verb} {rough(abs(price))}: "
        f"{rough(simulation['planned'])} against {rough(plain['planned'])}.",
        f"Dates met in nine runs of ten or more: {sure[0]:,} of {len(plain['on_time']):,}, "
        f"against {sure[1]:,} for the plain plan.",
    ]


def doubt(change: float, error: float) -> str:
    return ", which could be chance" if change and abs(change) < _SURE * error else ""


def _is_late_anyway(row: Row) -> bool:
    return row["planned"] is None or (row["due"] is not None and row["planned"] > row["due"])


def _when(forecast: Forecast, row: Row) -> str:
    if row["p90"] is None:
        return "never"
    plain = f"period {row['p90']}" if forecast.in_periods else show_number(round(row["p90"], 2))
    return row.get("p90_date") or plain
