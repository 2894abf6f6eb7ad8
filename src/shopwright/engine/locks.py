"""Decisions of an earlier plan that a new one must keep."""

from dataclasses import dataclass, field, replace

from shopwright.tables.schema import Plan, Row, Schema, Table


@dataclass(frozen=True)
class Locks:
    """Every row of `rows` stands unchanged in the plan, and no other row has a clock before `until`.

    A kept row with a quantity or count of 0 means that the plan has no such row.
    """

    rows: Plan = field(default_factory=dict)
    until: float | None = None  # in the unit of the tables' clock columns

    def __bool__(self) -> bool:
        return self.until is not None or any(self.rows.values())

    def __getitem__(self, table: str) -> list[Row]:
        return self.rows.get(table, [])

    def frozen(self, clock: float) -> bool:
        return self.until is not None and clock < self.until


@dataclass(frozen=True)
class Earlier:
    """The plan that a solve starts from, with what the user is told of the rows that no longer apply."""

    plan: Plan
    notices: tuple[str, ...] = ()
    has_lost_rows: bool = False  # that named a cancelled order, or the like
    until: float | None = None  # its part before this is frozen

    def changed(self, plan: Plan, *notices: str) -> "Earlier":
        return replace(self, plan=plan, notices=(*self.notices, *notices))


def broken_locks(schema: Schema, locks: Locks, plan: Plan) -> list[str]:
    """Each lock that `plan` does not keep, in words."""
    broken = []
    for table in schema.plan:
        rows = [row for row in plan.get(table.name, []) if not _is_nothing(row)]
        present = {_cells(table, row) for row in rows}
        keys = {table.cells(row, table.key) for row in rows}
        kept = {_cells(table, row) for row in locks[table.name]}
        for row in locks[table.name]:
            key = table.cells(row, table.key)
            if key in keys if _is_nothing(row) else _cells(table, row) not in present:
                broken.append(f"{describe_row(table, row)} is not kept")
        if table.clock is not None:
            broken += [
                f"{describe_row(table, row)} is new in the frozen part"
                for row in rows
                if locks.frozen(table.time(row)) and _cells(table, row) not in kept
            ]
    return broken


def describe_row(table: Table, row: Row) -> str:
    cells = ", ".join(f"{name} {row[name]}" for name in table.by_name if row.get(name) is not None)
    return f"{table.name}: {cells}"


def _cells(table: Table, row: Row) -> tuple:
    return table.cells(row, table.by_name)


def _is_nothing(row: Row) -> bool:
    return row.get("quantity", row.get("count")) == 0
