"""Collecting every fault of an input before refusing it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from shopwright.tables.faults import MOST_FAULTS, Fault, InputError
from shopwright.tables.wording import counted


@dataclass
class Findings:
    faults: list[Fault] = field(default_factory=list)
    notices: list[Fault] = field(default_factory=list)
    more: int = 0

    def add_each(self, indexes: Sequence[int], fault_at: Callable[[int], Fault]) -> None:
        """A fault for each row. Those that could never be shown are only counted."""
        self.faults += [fault_at(index) for index in indexes[:MOST_FAULTS]]
        self.more += max(0, len(indexes) - MOST_FAULTS)

    def note_first(self, indexes: Sequence[int], notice_at: Callable[[int], Fault]) -> None:
        """One notice for all these rows, which stands at the first."""
        if indexes:
            first = notice_at(indexes[0])
            others = f" The same goes for {counted(len(indexes) - 1, 'more row')}." if indexes[1:] else ""
            self.notices.append(replace(first, message=first.message + others))

    def withdraw(self, place: Fault) -> None:
        """Take back the faults in the column where `place` stands."""
        column = (place.file, place.sheet, place.column)
        self.faults = [fault for fault in self.faults if (fault.file, fault.sheet, fault.column) != column]

    def refuse_any(self) -> None:
        """Raise the faults in reading order: sheet by sheet, from the top down."""
        if not self.faults:
            return
        sheets: dict[str | None, dict[str, Fault]] = {}
        for fault in self.faults:
            sheets.setdefault(fault.sheet or fault.file, {})[str(fault)] = fault
        ordered = [f for faults in sheets.values() for f in sorted(faults.values(), key=lambda f: f.row or 0)]
        raise InputError(ordered, self.more)
