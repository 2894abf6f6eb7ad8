"""Why no plan exists, and the smallest change that gives one."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from shopwright.tables.schema import Data, Row


@dataclass(frozen=True)
class Change:
    """Set `column` to `value` in the rows of `table` that match `where`, adding the row if none does.

    For a setting, `table` is "settings" and `column` its name. None blanks the cell.
    """

    table: str
    column: str
    value: Any
    where: Row = field(default_factory=dict)


@dataclass(frozen=True)
class Diagnosis:
    reasons: list[str]  # sentences in the user's names, each with what would help
    changes: list[Change] = field(default_factory=list)  # made together, these give a plan


def apply_changes(data: Data, changes: Iterable[Change]) -> Data:
    changed = copy.deepcopy(data)
    for change in changes:
        if change.table == "settings":
            changed["settings"][change.column] = change.value
            continue
        rows = changed.setdefault(change.table, [])
        matches = [row for row in rows if all(row.get(key) == want for key, want in change.where.items())]
        if not matches:
            matches = [dict(change.where)]
            rows.extend(matches)
        for row in matches:
            row[change.column] = change.value
    return changed
