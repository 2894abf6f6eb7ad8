"""Plans and scenarios side by side."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from shopwright._library.checking import PlanSource, read_plan
from shopwright._library.differences import differences
from shopwright._library.mapping import likeness
from shopwright._library.options import Options
from shopwright._library.presenting import tidy
from shopwright._library.problem import Problem, Source, read
from shopwright._library.running import solve_with
from shopwright.charts.chart import Chart
from shopwright.planners import NAMES
from shopwright.records.outcome import FORMAT, Outcome
from shopwright.report.charts.risk import side_charts
from shopwright.report.charts.side_by_side import side_by_side
from shopwright.report.words import difference_rows, show_amount
from shopwright.studies import side_runs
from shopwright.studies.batch import distinct_names, path_of
from shopwright.studies.simulating import ensure_options
from shopwright.studies.study import effect, save_study
from shopwright.tables import reading
from shopwright.tables.faults import InputError
from shopwright.tables.mapping.exports import is_plan, load_files
from shopwright.tables.mapping.form import MapSource, load_map
from shopwright.tables.schema import Plan, Row
from shopwright.tables.wording import counted


@dataclass(frozen=True, repr=False)
class Comparison:
    """`sides` holds each one's name, status, objective, bound, costs, violations and plan.

    Every side after the first also has its `differences` from the first.
    """

    sides: list[Row]
    _problem: Problem
    _inputs: list[Path]

    def table(self) -> list[Row]:
        """A row a cost line, a column a side, and each side's change from the first."""
        lines = dict.fromkeys(line for side in self.sides for line in side["costs"])
        figures = {line: [side["costs"].get(line) for side in self.sides] for line in lines}
        figures[self._problem._goal.objective.name] = [side["objective"] for side in self.sides]
        rows = [self._row(line, values) for line, values in figures.items()]
        return [*rows, {"line": "proven bound"} | {side["name"]: side["bound"] for side in self.sides}]

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, "problem": self._problem.kind, "sides": self.sides}

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save as .xlsx, .csv, .json, an .html report, or (with no suffix) a folder of CSV files."""
        save_study(Path(path), self._inputs, self.to_dict, self._sheets, self._page)

    def _row(self, line: str, values: list[float | None]) -> Row:
        row: Row = {"line": line} | {
            side["name"]: value for side, value in zip(self.sides, values, strict=True)
        }
        for side, value in zip(self.sides[1:], values[1:], strict=True):
            heading = "change" if len(self.sides) == 2 else f"change to {side['name']}"
            row[heading] = None if value is None or values[0] is None else tidy(value - values[0])
        return row

    def _sheets(self) -> Plan:
        first, *others = self.sides
        decisions = [
            ({"against": side["name"]} if len(others) > 1 else {}) | row
            for side in others
            for row in difference_rows(
                side["differences"], first["name"], "other" if others[1:] else side["name"]
            )
        ]
        return {"costs": self.table(), **side_runs.tables(self.sides), "differences": decisions}

    def _remarks(self) -> list[str]:
        said = [f"{side['name']} has no plan." for side in self.sides if side["plan"] is None]
        for side in self.sides:
            if broken := side["violations"]:
                said.append(
                    f"{side['name']} breaks rules in {counted(len(broken), 'place')}. First: {broken[0]}"
                )
        said += [self._verdict_on(side) for side in self.sides[1:] if side["plan"] and self.sides[0]["plan"]]
        return said + side_runs.remarks(self.sides, self._problem._goal)

    def _verdict_on(self, side: Row) -> str:
        first, goal = self.sides[0], self._problem._goal
        gain = tidy(goal.sign * (first["objective"] - side["objective"]))
        share = f" ({abs(gain / first['objective']):.1%})" if first["objective"] else ""
        value = (
            f"is {show_amount(abs(gain))}{share} {'better' if gain > 0 else 'worse'} than"
            if gain
            else "equals"
        )
        noise = ", which lies within their gaps" if gain and effect(side, first) == "within the gap" else ""
        differ = counted(len(side["differences"]), "decision differs", "decisions differ")
        return f"{side['name']} {value} {first['name']} in {goal.objective.name}{noise}. {differ}."

    def _charts(self) -> list[Chart]:
        names = [side["name"] for side in self.sides]
        simulated = side_runs.simulations(self.sides)
        risks = side_charts(simulated, self._problem._goal.objective.name) if simulated else []
        return [side_by_side("Line by line", names, self.sides, base=self.sides[0]), *risks]

    def _page(self) -> str:
        from shopwright.report.page import study_page

        return study_page(
            f"{self._problem._planner.title}: side by side", self._remarks(), self._charts(), self._sheets()
        )


def compare(
    problem: Source | Problem,
    *others: PlanSource | Problem,
    names: Sequence[str] | None = None,
    optimise: bool | None = None,
    simulate: bool = False,
    runs: int = 10_000,
    workers: int | None = None,
    scheduler: str | None = None,
    encoding: str | None = None,
    map: MapSource | None = None,
    time_limit: float = 60.0,
    gap: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    method: str = "auto",
) -> Comparison:
    """Set `others` side by side: a plan is priced on `problem`, a problem is solved, a result stands as is.

    The optimised plan of `problem` joins them, unless two or more plans or results are all that is given.
    With `simulate`, each valid plan gets a `simulation` on the same draws, as from that function.
    """
    problem, options = (
        read(problem, encoding=encoding, map=map),
        Options(time_limit, gap, threads, seed, method),
    )
    if not others:
        raise InputError("Give a plan or another problem to compare with.")
    if simulate:
        ensure_options(problem, runs, seed, workers)
    labels = list(names or distinct_names(others, "side"))
    if len(labels) != len(others) or len(set(labels)) != len(labels):
        raise InputError(f"Give {len(others)} different names, one for each thing compared.")
    loaded = {
        name: _loaded(problem, other, encoding, map) for name, other in zip(labels, others, strict=True)
    }
    has_scenario = any(isinstance(each, Problem) for each in loaded.values())
    sides = [_side(name, each, problem, options) for name, each in loaded.items()]
    if optimise or (optimise is None and (has_scenario or len(others) == 1)):
        plans = [each for each in loaded.values() if isinstance(each, dict)]
        name = distinct_names([*others, problem], "problem")[-1] if has_scenario else "optimised"
        best = solve_with(problem, options, plans[0] if plans else None)
        side = _side(name + "-2" * (name in labels), best, problem, options)
        sides.insert(0 if has_scenario and not plans else len(sides), side)
    schema = problem._planner.schema
    for side in sides[1:]:
        both = side["plan"] is not None and sides[0]["plan"] is not None
        side["differences"] = differences(schema, sides[0]["plan"], side["plan"]) if both else []
    if simulate:
        problems = {name: _own_problem(each, problem) for name, each in loaded.items()}
        side_runs.add(
            sides, [problems.get(side["name"], problem) for side in sides], runs, seed, workers, scheduler
        )
    return Comparison(sides, problem, [path for each in (problem, *others) if (path := path_of(each))])


def _own_problem(loaded: Problem | Outcome | Plan, problem: Problem) -> Problem:
    """A scenario or result that has no uncertainty takes that of `problem`."""
    own = (
        loaded.problem if isinstance(loaded, Outcome) else loaded if isinstance(loaded, Problem) else problem
    )
    if own._uncertain or not problem._tables["uncertainty"]:
        return own
    return read(own.to_dict() | {"uncertainty": problem.to_dict()["uncertainty"]})


def _loaded(
    problem: Problem, other: PlanSource | Problem, encoding: str | None, map: MapSource | None
) -> Problem | Outcome | Plan:
    if map is not None and not isinstance(other, Problem | Outcome) and _is_export(other, encoding, map):
        other = read(other, encoding=encoding, map=map)
    if not isinstance(other, Problem | Outcome):
        book = reading.load(other, encoding)
        try:
            reading.planner_name(book, NAMES)
        except InputError:  # only a problem has settings that name a planner
            return read_plan(problem, other, encoding)
        other = read(other, encoding=encoding)
    kind = other.kind if isinstance(other, Problem) else other.problem.kind
    if kind != problem.kind:
        raise InputError(f"A {kind} problem cannot be compared with a {problem.kind} problem.")
    return other


def _is_export(other: Source, encoding: str | None, map: MapSource) -> bool:
    book = load_files(other, encoding)
    return book.plan is None and not is_plan(book) and likeness(load_map(map), book) > 0.5


def _side(name: str, loaded: Problem | Outcome | Plan, problem: Problem, options: Options) -> Row:
    if isinstance(loaded, Problem):
        loaded = solve_with(loaded, options)
    if isinstance(loaded, Outcome):
        kept = ("status", "objective", "bound", "costs", "plan")
        return {"name": name, "violations": []} | {key: getattr(loaded, key) for key in kept}
    verdict = problem._planner.check(problem._model, loaded)
    return {
        "name": name,
        "violations": [violation.message for violation in verdict.violations],
        "status": "feasible" if verdict.feasible else "breaks_rules",
        "objective": tidy(verdict.objective),
        "bound": None,
        "costs": {line: tidy(amount) for line, amount in verdict.costs.items()},
        "plan": loaded,
    }
