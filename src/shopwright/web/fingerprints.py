"""Tells whether a run's data is still its problem's, also after an edit has been undone."""

import hashlib

from shopwright.tables.schema import Data, Row
from shopwright.web.encoding import to_json


def fingerprint(tables: Data) -> str:
    """Blanks, the order of columns and the note `about` do not count."""
    settings = tables.get("settings", {}) | {"about": None}
    filled = {
        name: cells
        for name, rows in (tables | {"settings": [settings]}).items()
        if (cells := list(filter(None, map(_cells, rows))))
    }
    return hashlib.sha256(to_json(sorted(filled.items())).encode()).hexdigest()


def _cells(row: Row) -> list[tuple[str, object]]:
    """A browser sends 2.0 back as 2."""
    return sorted(
        (name, int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
        for name, cell in row.items()
        if cell is not None
    )
