"""Answering an enquiry for a new order against a plan that stands."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from shopwright._library.checking import PlanSource, read_plan
from shopwright._library.presenting import with_dates
from shopwright._library.problem import Source, read
from shopwright._library.replanning import freeze_point
from shopwright.engine.search import Job, Search
from shopwright.planners.promise import PLANNER
from shopwright.planners.promise.quoting import quotes
from shopwright.planners.promise.quoting.model import Enquiry
from shopwright.records.outcome import FORMAT
from shopwright.records.problem import Problem
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.mapping.form import MapSource
from shopwright.tables.reading import parse_value
from shopwright.tables.references import Names
from shopwright.tables.schema import Row
from shopwright.tables.wording import quoted

Wanted = Mapping[str, Any] | Iterable[tuple[str, Any]]
_MOST_SECONDS = 30.0


@dataclass(frozen=True)
class Quotation:
    lines: dict[str, int]
    quotes: list[Row]
    notices: list[str]

    def to_dict(self) -> dict[str, Any]:
        """What `quote --json` prints."""
        return {"format": FORMAT, "problem": PLANNER.name} | vars(self)


def quote(
    problem: Source | Problem,
    plan: PlanSource,
    lines: Wanted,
    *,
    whole: bool = False,
    freeze_until: int | str | None = None,
    encoding: str | None = None,
    map: MapSource | None = None,
) -> Quotation:
    """For each period, whether a new order can be delivered in full by then with all of `plan` unchanged.

    `lines` gives the quantity of each model. With `whole`, they must come in one delivery. Nothing is made
    or delivered before `freeze_until`. Each of `quotes` has `period`, `possible`, `break_even` and `reason`.
    """
    problem = read(problem, encoding=encoding, map=map)
    if problem.kind != PLANNER.name:
        raise InputError(f"Quotes are for {PLANNER.name} problems, and this is a {problem.kind} problem.")
    book, wanted = problem._model, _quantities(problem, lines)
    first = 1 if freeze_until is None else int(freeze_point(problem, freeze_until))
    models = np.array([book.plant.models.index(name) for name in wanted])
    enquiry = Enquiry(models, np.array(list(wanted.values())), whole, first - 1)
    standing = read_plan(problem, plan, encoding)
    if broken := problem._planner.check(book, standing).violations:
        headline = "The plan breaks rules of this problem. Correct it, or solve again with it as the start."
        raise InputError([Fault(headline), *(Fault(violation.message) for violation in broken)])
    found = quotes(book, standing["production"], enquiry, Search(Job(problem._planner, book, _MOST_SECONDS)))
    unknown = [
        f"The limit {limit.name} multiplies by a column that a new order does not have, so it counts 0 there."
        for limit in book.limits
        if "order" in limit.times.columns
    ]
    return Quotation(wanted, with_dates(problem, {"quotes": found})["quotes"], problem.notices + unknown)


def _quantities(problem: Problem, lines: Wanted) -> dict[str, int]:
    columns, known = PLANNER.schema.table("lines").by_name, Names(problem._model.plant.models)
    wanted = Counter[str]()
    for line in lines.items() if isinstance(lines, Mapping) else lines:
        if isinstance(line, str) or len(line) != 2:
            raise InputError('Give each model with its quantity, as in {"van": 5}.')
        name = parse_value(columns["model"], line[0])
        if (model := known.find(name)) is None:
            raise InputError(f"There is no model called {quoted(name)}. {known.suggestion(name)}".strip())
        try:
            wanted[model] += parse_value(columns["quantity"], line[1])
        except InputError as error:
            raise InputError(f"{model}, {error.faults[0].message}") from None
    if not +wanted:
        raise InputError("A quote needs at least one unit of a model.")
    return dict(+wanted)
