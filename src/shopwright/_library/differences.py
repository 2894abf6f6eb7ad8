"""Which decisions differ between two plans."""

from collections import defaultdict
from dataclasses import replace

from shopwright.tables.schema import Plan, Row, Schema, Table


def differences(schema: Schema, before: Plan, after: Plan) -> list[Row]:
    """One entry a decision: its `table`, its key as `where`, and its values `before` and `after`.

    A decision that only one plan has is None in the other.
    """
    found = []
    for declared in schema.plan:
        table = _as_used(declared, [*before.get(declared.name, []), *after.get(declared.name, [])])
        old, new = _by_key(table, before), _by_key(table, after)
        for key in old | new:
            gone = [values for values in old.get(key, []) if values not in new.get(key, [])]
            come = [values for values in new.get(key, []) if values not in old.get(key, [])]
            found += [
                {
                    "table": table.name,
                    "where": dict(key),
                    "before": gone[index] if index < len(gone) else None,
                    "after": come[index] if index < len(come) else None,
                }
                for index in range(max(len(gone), len(come)))
            ]
    return found


def _as_used(table: Table, rows: list[Row]) -> Table:
    """Without the added columns that no row fills."""
    added = [column for column in table.columns if column.added]
    unused = [column.name for column in added if all(row.get(column.name) is None for row in rows)]
    key = table.added_key if table.added_key and len(unused) < len(added) else table.key
    columns = tuple(column for column in table.columns if column.name not in unused)
    return replace(table, columns=columns, key=tuple(name for name in key if name not in unused))


def _by_key(table: Table, plan: Plan) -> dict[tuple, list[Row]]:
    key = table.key or (table.columns[0].name,)
    rows = defaultdict(list)
    for row in plan.get(table.name, []):
        values = {name: row.get(name) for name in table.by_name if name not in key}
        if values.get("quantity", values.get("count")) != 0:
            cells = zip(key, table.cells(row, key), strict=True)
            rows[tuple(pair for pair in cells if pair != (table.begun, None))].append(values)
    return dict(rows)
