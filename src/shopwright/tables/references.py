"""Names across tables: one spelling for each, every reference resolved, no key twice."""

from collections.abc import Iterable, Mapping
from typing import Any

from shopwright.tables.cells import Bad
from shopwright.tables.columns import Columns
from shopwright.tables.faults import Fault
from shopwright.tables.findings import Findings
from shopwright.tables.frame import Frame
from shopwright.tables.names import fold, without_unit
from shopwright.tables.schema import Column, Kind
from shopwright.tables.wording import did_you_mean, quoted, show_list

_MOST_SUGGESTED_FROM = 2_000


class Names:
    """Some defined names, found under any spelling."""

    def __init__(self, names: Iterable[Any]) -> None:
        self.exact = {name: None for name in names if isinstance(name, str)}
        self._folded: dict[str, str] | None = None

    def find(self, name: str) -> str | None:
        if name in self.exact:
            return name
        if self._folded is None:
            self._folded = {fold(known): known for known in reversed(self.exact)}
        return self._folded.get(fold(name))

    def suggestion(self, name: str) -> str:
        known = list(self.exact)
        if len(known) > _MOST_SUGGESTED_FROM:
            known = [other for other in known if other[:2] == name[:2]][:_MOST_SUGGESTED_FROM]
        return did_you_mean(name[:100], [quoted(other).strip('"') for other in known]) if known else ""


class Speller:
    """Respells the name columns of `typed` in place, each after those it refers to."""

    def __init__(
        self, frames: Mapping[str, Frame], typed: Mapping[str, Columns], unread: set[str], findings: Findings
    ) -> None:
        self._frames, self._typed, self._unread, self._findings = frames, typed, unread, findings
        self._done: set[str] = set()
        # Columns of one name that define names, such as `plant`, agree on the first spelling.
        self._first: dict[str, dict[str, str]] = {}

    def respell_all(self) -> None:
        columns = [(frame, column) for frame in self._frames.values() for column in frame.table.columns]
        columns.sort(key=lambda pair: (pair[0].table.key != (pair[1].name,), bool(pair[1].refers)))
        for frame, column in columns:
            self._respell(frame, column)

    def _respell(self, frame: Frame, column: Column) -> None:
        own = f"{frame.table.name}.{column.name}"
        if column.kind not in (Kind.NAME, Kind.NAMES) or own in self._done:
            return
        self._done.add(own)
        values = self._typed[frame.table.name][column.name]
        if not any(values):
            return
        targets = [target for target in column.refers if target != own]
        known = Names(name for target in targets for name in self._defined(target))
        if column.refers and own not in column.refers:
            _drop_units(frame, column, values, known, self._findings)
            unsure = any(self._is_unsure(target) for target in targets)
            resolve(frame, column, values, known, Findings() if unsure else self._findings)
        elif column.kind is Kind.NAME:
            first = self._first.setdefault(column.name, {})
            spelt = {}
            for name in Names(values).exact:
                spelling = (targets and known.find(name)) or first.setdefault(fold(name), name)
                if spelling != name:
                    spelt[name] = spelling
            _replace(values, spelt)

    def _defined(self, target: str) -> list[Any]:
        table, name = target.split(".")
        if table not in self._frames:
            return []
        self._respell(self._frames[table], self._frames[table].table.by_name[name])
        return self._typed[table][name]

    def _is_unsure(self, target: str) -> bool:
        """Whether another fault hides some of the names that `target` would define."""
        return target.split(".")[0] in self._unread or Bad in set(map(type, self._defined(target)))


def resolve(frame: Frame, column: Column, values: list[Any], known: Names, findings: Findings) -> None:
    """Spell `values` as `known` does, with a fault for each that is not there."""
    spelt, unknown = {}, {}
    for value in set(values).difference(known.exact):
        if isinstance(value, str | tuple):
            names = _listed(value, known)
            found = [known.find(name) for name in names]
            if None in found:
                unknown[value] = names[found.index(None)]
            else:
                spelt[value] = found[0] if isinstance(value, str) else tuple(dict.fromkeys(found))

    def fault(index: int) -> Fault:
        name = unknown[values[index]]
        places = show_list((target.split(".")[0] for target in column.refers), joint="or")
        hint = known.suggestion(name)
        advice = f"{hint} If it is new, add it there." if hint else "Add it there."
        return frame.fault(f"{quoted(name)} is not in {places}. {advice}", index, column.name)

    if unknown:
        findings.add_each([index for index, value in enumerate(values) if value in unknown], fault)
    _replace(values, spelt)


def _listed(value: str | tuple[str, ...], known: Names) -> tuple[str, ...]:
    if isinstance(value, str):
        return (value,)
    whole = ", ".join(value)  # one name with a comma in it, typed without quotes
    return (whole,) if not all(map(known.find, value)) and known.find(whole) else value


def _drop_units(frame: Frame, column: Column, values: list[Any], known: Names, findings: Findings) -> None:
    """Read `Steel (kg)` as `Steel`, unless brackets are what tells some of the names apart."""
    unknown = [name for name in set(values).difference(known.exact) if isinstance(name, str)]
    bare = {
        name: found for name in unknown if not known.find(name) and (found := known.find(without_unit(name)))
    }
    if not bare or any(without_unit(name) != name for name in known.exact):
        return
    if column.name not in frame.moved:
        pairs = show_list((f"{quoted(name)} as {quoted(bare[name])}" for name in sorted(bare)), 3)
        findings.notices.append(
            frame.fault(f"Brackets are taken for units, reading {pairs}.", None, column.name)
        )
    _replace(values, bare)


def _replace(values: list[Any], spelt: Mapping[Any, Any]) -> None:
    if spelt:
        values[:] = [spelt.get(value, value) for value in values]


def refuse_duplicates(frame: Frame, typed: Columns, findings: Findings) -> None:
    names = frame.table.key
    keys = list(zip(*(typed[name] for name in names), strict=True))
    if len(set(keys)) == len(keys):
        return
    first: dict[tuple[Any, ...], int] = {}
    repeats = [
        index
        for index, key in enumerate(keys)
        if first.setdefault(key, index) != index and Bad not in map(type, key)
    ]

    def fault(index: int) -> Fault:
        parts = zip(names, keys[index], strict=True)
        key = show_list(f"{name} {quoted(value)}" for name, value in parts if value is not None)
        earlier = first[keys[index]]
        respelt = any(frame.cells[n][index] != frame.cells[n][earlier] for n in names if n in frame.cells)
        message = (
            f"Duplicate of row {frame.rows[earlier]}: both have {key}{', however spelt' * respelt}. "
            "Combine the two, or change one."
        )
        return frame.fault(message, index, names[-1])

    findings.add_each(repeats, fault)
