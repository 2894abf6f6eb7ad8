"""The mappings that the page keeps for tomorrow's export."""

import json
from dataclasses import dataclass
from pathlib import Path

from shopwright.tables.schema import Row
from shopwright.web.database import connected
from shopwright.web.encoding import to_json
from shopwright.web.errors import MissingError

_PUT = """
    INSERT INTO mappings VALUES (NULL, ?, strftime('%Y-%m-%dT%H:%M:%fZ'), ?)
    ON CONFLICT (name) DO UPDATE SET updated = excluded.updated, mapping = excluded.mapping
"""


@dataclass(frozen=True)
class SavedMappings:
    file: Path

    def listed(self) -> list[Row]:
        with connected(self.file) as db:
            rows = db.execute("SELECT * FROM mappings ORDER BY updated DESC, id DESC")
            return [dict(row) | {"mapping": json.loads(row["mapping"])} for row in rows]

    def named(self, name: str) -> Row:
        if found := [each for each in self.listed() if each["name"] == name]:
            return found[0]
        raise MissingError(f"There is no mapping called {name}. It may have been deleted.")

    def put(self, name: str, mapping: Row) -> Row:
        with connected(self.file, write=True) as db:
            db.execute(_PUT, (name, to_json(mapping)))
        return self.named(name)

    def delete(self, number: int) -> None:
        with connected(self.file, write=True) as db:
            if not db.execute("DELETE FROM mappings WHERE id = ?", (number,)).rowcount:
                raise MissingError(f"There is no mapping {number}. It may have been deleted.")
