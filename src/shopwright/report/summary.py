"""What a result says in words. The terminal, the workbook and the pages all draw on it."""

from typing import Any

from shopwright.engine.goal import PROOF_GAP, Objective
from shopwright.engine.pareto import COMPROMISE_RULE, compromise
from shopwright.records.outcome import Outcome
from shopwright.report import risk
from shopwright.report.units import time_units, with_unit
from shopwright.report.words import (
    difference_rows,
    label,
    show_amount,
    show_amounts,
    show_cell,
    show_gap,
    show_value,
)
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted

_TELLING_GAP = 0.9  # a bound that is further off proves next to nothing


def headline(result: Outcome) -> str:
    early = "Stopped early. " if result.interrupted else ""
    if result.status == "infeasible":
        return "No plan exists."
    if result.status == "no_plan":
        return f"{early}No plan was found in {result.seconds:.1f} s. A longer time limit may find one."
    if result.simulation:
        return f"{early}A checked plan, chosen to do best on average under uncertainty."
    if result.front:
        proof = (
            "The complete front"
            if result.status == "optimal"
            else "The best front found, not proven complete"
        )
        return f"{early}{proof}: {counted(len(result.front), 'point')}, each with a checked plan."
    if result.status == "optimal" and (result.gap or 0) > PROOF_GAP:
        return f"Optimal within the gap of {result.tolerance * 100:g}% that you allowed."
    if result.status == "optimal":
        locked = "that keeps the locks " if result.details.get("locked") else ""
        return f"Proven optimal: no plan {locked}is better."
    if result.gap is None:
        return f"{early}A checked plan. There is no bound yet on how much better one could be."
    if result.gap >= _TELLING_GAP:
        return f"{early}A checked plan. The bound is still too weak to say how close to the best it is."
    return f"{early}A checked plan, proven to be within {show_gap(result.gap).lstrip('<')} of the best."


def key_figures(result: Outcome) -> list[tuple[str, str]]:
    """The few numbers to show largest."""
    goal, units = result.problem._goal, time_units(result.problem._tables)

    def show(objective: Objective, value: float | None) -> str:
        return with_unit(show_value(objective, value), units.get(objective.name))

    if result.front:
        shown = [(label(each.name), show(each, result.figures[each.name])) for each in goal.front]
    else:
        shown = [
            (label(goal.objective.name), show(goal.objective, result.objective)),
            ("Proven bound", show(goal.objective, result.bound)),
            ("Gap", show_gap(result.gap)),
        ]
    if result.simulation:
        shown.append(("Mean", risk.rough(result.simulation["objective"]["mean"])))
    return [(name, value) for name, value in shown if value] + [("Time", f"{result.seconds:.1f} s")]


def other_figures(result: Outcome) -> dict[str, float]:
    goal = result.problem._goal
    shown = {each.name for each in goal.front or (goal.objective,)}
    return {name: value for name, value in result.figures.items() if name not in shown}


def cost_lines(result: Outcome) -> list[tuple[str, str]]:
    """Each line and last the total, all with the same decimals."""
    amounts = [*result.costs.values(), sum(result.costs.values())]
    return list(zip([*map(label, result.costs), "Total"], show_amounts(amounts), strict=True))


def figure_lines(result: Outcome) -> list[tuple[str, str]]:
    """The other figures that stand below the costs."""
    units, figures = time_units(result.problem._tables), other_figures(result)
    return [
        (label(name), with_unit(show_cell(value), units.get(name)))
        for name, value in figures.items()
        if name != "cost"
    ]


def sentences(result: Outcome) -> list[str]:
    """What a reader should know before the tables."""
    said = list(result.explanation["reasons"]) if result.explanation else []
    if result.front:
        said.append(_choice(result, result.front))
    if result.simulation:
        said += risk.robust_sentences(result.simulation, result.problem._goal)
    said += result.highlights
    said += [_what_if(result, alternative) for alternative in result.alternatives or []]
    if result.moved is not None:
        moved = counted(len(result.moved), "decision differs", "decisions differ")
        said.append(f"{moved} from the starting plan." if result.moved else "The starting plan is unchanged.")
    return said


def side_tables(result: Outcome) -> Plan:
    """Tables about the result rather than of the plan."""
    tables: Plan = {}
    if result.front:
        tables["front"] = [
            {"point": number} | {name: value for name, value in point.items() if name != "plan"}
            for number, point in enumerate(result.front, 1)
        ]
    if result.simulation:
        tables["on_time"] = risk.on_time_rows(result.simulation["on_time"])
    if result.moved:
        tables["moved"] = difference_rows(result.moved)
    return tables


def sheet_lines(result: Outcome) -> list[tuple[str, Any]]:
    """The workbook's summary sheet. A line without a value is a heading or a sentence."""
    lines: list[tuple[str, Any]] = [(result.problem._planner.title, None), (headline(result), None)]
    figures = {result.problem._goal.objective.name: result.objective, "proven bound": result.bound}
    figures |= result.figures
    lines += [("Status", result.status)]
    lines += [(label(name), value) for name, value in figures.items() if value is not None]
    lines += [("Gap", show_gap(result.gap))] * (result.gap is not None) + [("Seconds", result.seconds)]
    if result.costs:
        lines += [("Line by line", None), *((label(line), amount) for line, amount in result.costs.items())]
    return lines + [(sentence, None) for sentence in sentences(result) + result.notices]


def _choice(result: Outcome, front: list[Row]) -> str:
    recommended = compromise(front, result.problem._goal.front) + 1
    if result.point == recommended:
        return f"The plan shown is point {recommended}, the recommended compromise: {COMPROMISE_RULE}."
    return f"The plan shown is point {result.point}, as picked. The compromise is point {recommended}."


def _without_plan(result: Outcome, other: Row) -> str:
    if other["status"] == "infeasible":
        return "no plan exists"
    if other["bound"] is not None and result.objective is not None:
        saving = result.problem._goal.sign * (other["bound"] - result.objective)
        if saving > 0:
            return f"no plan was found in the time given, but this plan saves at least {show_amount(saving)}"
    return "no plan was found in the time given"


def _what_if(result: Outcome, other: Row) -> str:
    if other["objective"] is None or result.objective is None:
        return f"{other['label']}: {_without_plan(result, other)}."
    goal = result.problem._goal
    value = f"{other['label']}: {goal.objective.name} {show_amount(other['objective'])}"
    loss = goal.sign * (other["objective"] - result.objective)
    size = max(abs(other["objective"]), abs(result.objective))
    if abs(loss) <= PROOF_GAP * size:
        return f"{value}, the same as this plan."
    amount = f"{show_amount(abs(loss))} ({abs(loss) / size:.1%})"
    effect = f"This plan saves {amount}" if loss > 0 else f"That would save {amount}"
    # The difference is sure only if the worse plan's bound lies beyond the better plan.
    bound, better = (other["bound"], result.objective) if loss > 0 else (result.bound, other["objective"])
    sure = 0.0 if bound is None else goal.sign * (bound - better)
    if sure >= abs(loss) - PROOF_GAP * size:
        return f"{value}. {effect}."
    if sure > 0:
        return f"{value}. {effect}, of which {show_amount(sure)} is proven."
    return f"{value}. {effect}, which lies within the proven gap: a longer solve may change it."
