"""Two runs side by side: what changed in the data, and what that did to the plan."""

import copy
import dataclasses

from shopwright._library.differences import differences
from shopwright._library.problem import Problem
from shopwright.report.words import difference_rows, label
from shopwright.studies.comparison import compare
from shopwright.tables import solar
from shopwright.tables.faults import InputError
from shopwright.tables.parsed import show_solar_dates
from shopwright.tables.schema import Data, Row
from shopwright.web.encoding import to_json
from shopwright.web.store import Store
from shopwright.web.work.results import result_of
from shopwright.web.work.views import StudyPage, of_study

_MOST_TOLD = 3


def view(store: Store, number: int, against: int) -> str:
    if number == against:
        raise InputError("Choose another run to compare with.")
    earlier, later = result_of(store, against), result_of(store, number)
    names = [f"Run {against}", f"Run {number}"]
    comparison = compare(earlier.problem, earlier, later, names=names, optimise=False)
    headline, *remarks = comparison._remarks()
    changes = _changes(earlier.problem, later.problem, names)
    remarks += _in_words(changes, names)
    tables = {"changes_to_the_data": changes} | comparison._sheets()
    return to_json(of_study(StudyPage(headline, remarks, comparison._charts(), tables)))


def _changes(earlier: Problem, later: Problem, names: list[str]) -> list[Row]:
    schema, before, after = earlier._planner.schema, _as_shown(earlier), _as_shown(later)
    found = [{"table": "settings", "where": {}, "before": before["settings"], "after": after["settings"]}]
    found += differences(dataclasses.replace(schema, plan=schema.tables), before, after)
    changed = [_narrowed(each) for each in found if each["before"] != each["after"]]
    return [
        {"row" if name == "decision" else name: value for name, value in row.items()}
        for row in difference_rows(changed, *names)
    ]


def _as_shown(problem: Problem) -> Data:
    tables = problem._tables
    data: Data = {"settings": tables.settings} | tables.rows
    if solar.is_chosen(tables.settings):
        show_solar_dates(data := copy.deepcopy(data), tables.schema)
    return data


def _in_words(changes: list[Row], names: list[str]) -> list[str]:
    if not changes:
        return ["Both runs had the same data."]
    if len(changes) > _MOST_TOLD:
        return [f"The data differs in {len(changes):,} rows, which are listed below."]
    before, after = names
    return [
        f"{label(each['table'])}{each['row'] and ', '}{each['row']}: from {each[before]} to {each[after]}."
        for each in changes
    ]


def _narrowed(difference: Row) -> Row:
    """Only the cells that differ."""
    before, after = difference["before"], difference["after"]
    if before is None or after is None:
        return difference
    names = [name for name in before if before[name] != after[name]]
    return difference | {
        side: {name: "blank" if values[name] is None else values[name] for name in names}
        for side, values in (("before", before), ("after", after))
    }
