"""The sides of a comparison, simulated on the same draws."""

from shopwright._library.checking import read_plan
from shopwright._library.forecasting import forecast_of, paired_change
from shopwright._library.problem import Problem
from shopwright.engine.goal import Goal
from shopwright.report.risk import at_risk, doubt, rough, show_chance
from shopwright.studies.simulating import tally_of
from shopwright.tables.schema import Plan, Row


def add(
    sides: list[Row],
    problems: list[Problem],
    runs: int,
    seed: int,
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Each `simulation` after the first has the `change` from that one. All stop where one did."""
    base = None
    for side, problem in zip(sides, problems, strict=True):
        side["simulation"] = None
        if side["plan"] is None or side["violations"]:
            continue
        tally, cause = tally_of(problem, read_plan(problem, side["plan"]), runs, seed, workers, scheduler)
        figures = forecast_of(problem, tally).to_dict()
        figures["notices"] += filter(None, [cause])
        side["simulation"] = figures | ({} if base is None else {"change": paired_change(tally.values, base)})
        base, runs = tally.values if base is None else base, tally.runs
        scheduler = None if cause else scheduler


def simulations(sides: list[Row]) -> dict[str, Row]:
    return {side["name"]: side["simulation"] for side in sides if side.get("simulation")}


def tables(sides: list[Row]) -> Plan:
    if not (found := simulations(sides)):
        return {}
    columns = {
        name: {"runs": each["runs"], "planned": each["planned"]} | each["objective"]
        for name, each in found.items()
    }
    figures = [
        {"figure": key} | {name: columns[name][key] for name in found} for key in next(iter(columns.values()))
    ]
    chances = {name: {row["name"]: row["chance"] for row in each["on_time"]} for name, each in found.items()}
    risky = dict.fromkeys(
        row["name"] for row in at_risk([row for each in found.values() for row in each["on_time"]])
    )
    on_time = [
        {"promise": promise}
        | {name: show_chance(own[promise]) for name, own in chances.items() if promise in own}
        for promise in risky
    ]
    return {"simulated": figures, "on_time": on_time}


def remarks(sides: list[Row], goal: Goal) -> list[str]:
    found = simulations(sides)
    said = list(dict.fromkeys(notice for each in found.values() for notice in each["notices"]))
    said += ["The simulation was stopped early."] * any(each["interrupted"] for each in found.values())
    for name, each in list(found.items())[1:]:
        mean, error = each["change"]["mean"], each["change"]["error"]
        verdict = (
            f"{rough(abs(mean))} {'worse' if goal.sign * mean > 0 else 'better'} than" if mean else "equal to"
        )
        said.append(
            f"On the same draws, {name} is {verdict} {next(iter(found))} on average{doubt(mean, error)}."
        )
    return said
