"""Located complaints about input."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

MOST_FAULTS = 20


@dataclass(frozen=True)
class Fault:
    """One thing to put right (or, as a notice, to look at), and where it stands."""

    message: str  # what is wrong and what would be right
    file: str | None = None
    sheet: str | None = None
    row: int | None = None  # as the user's program numbers it
    column: str | None = None
    value: Any = None

    def __str__(self) -> str:
        places = [
            self.file,
            self.sheet and f"sheet {self.sheet}",
            self.row and f"row {self.row}",
            self.column and f"column {self.column}",
        ]
        where = ", ".join(str(place) for place in places if place)
        return f"{where}: {self.message}" if where else self.message


class InputError(ValueError):
    """The input cannot be used. `faults` holds the first 20 reasons and `more` counts the rest."""

    def __init__(self, faults: Iterable[Fault] | str, more: int = 0) -> None:
        found = [Fault(faults)] if isinstance(faults, str) else list(faults)
        self.faults = found[:MOST_FAULTS]
        self.more = more + len(found) - len(self.faults)
        super().__init__(self.faults, self.more)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults]
        return "\n".join([*lines, f"... and {self.more:,} more"] if self.more else lines)
