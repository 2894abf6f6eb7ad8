"""Problems and runs on disk. The server and its worker processes each use it directly."""

import json
import sqlite3
from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain, count
from pathlib import Path
from typing import Any

from shopwright.tables.schema import Data, Row
from shopwright.web.database import connected
from shopwright.web.encoding import to_json
from shopwright.web.errors import MissingError, QueueFullError, StaleError
from shopwright.web.fingerprints import fingerprint

ACTIVE = ("queued", "running", "stopping")

_RUNS = """
    SELECT runs.*, problems.name AS problem_name, problems.kind,
        runs.fingerprint IS NOT (
            SELECT fingerprint FROM problems INDEXED BY fingerprints WHERE id = runs.problem
        ) AS outdated,
        CASE state WHEN 'queued' THEN (
            SELECT count(*) FROM runs AS other
            WHERE other.state IN ('queued', 'running', 'stopping') AND other.id < runs.id
        ) END AS ahead
    FROM runs JOIN problems ON problems.id = runs.problem
"""
# A run may be deleted while it is solved, and then nothing more is kept of it.
_PUT_DOCUMENT = "INSERT OR REPLACE INTO documents SELECT id, ?, ? FROM runs WHERE id = ?"


@dataclass(frozen=True)
class Problems:
    file: Path

    def add(self, name: str, kind: str, tables: Data, upload: Row | None = None) -> int:
        """A name that is taken gets a number, since next week's file is called as this week's."""
        rest = (kind, _now(), to_json(upload), to_json(tables), fingerprint(tables))
        with connected(self.file, write=True) as db:
            taken = {each for (each,) in db.execute("SELECT name FROM problems")}
            names = chain([name], (f"{name} ({copy})" for copy in count(2)))
            values = (next(each for each in names if each not in taken), *rest)
            columns = "name, kind, updated, upload, tables, fingerprint"
            return (
                db.execute(f"INSERT INTO problems ({columns}) VALUES (?, ?, ?, ?, ?, ?)", values).lastrowid
                or 0
            )

    def listed(self) -> list[Row]:
        with connected(self.file) as db:
            rows = db.execute("SELECT id, name, kind, updated FROM problems ORDER BY updated DESC, id DESC")
            return [dict(row) for row in rows]

    def get(self, number: int) -> Row:
        with connected(self.file) as db:
            return self._get(db, number)

    def revision(self, number: int) -> int | None:
        with connected(self.file) as db:
            query = "SELECT max(revision) FROM problems INDEXED BY fingerprints WHERE id = ?"
            return db.execute(query, (number,)).fetchone()[0]

    def change(self, number: int, name: str | None, tables: Data, seen: Collection[int] | None = None) -> Row:
        """Replace the given tables, and drop those given as None. `seen` are the revisions allowed."""
        with connected(self.file, write=True) as db:
            problem = self._get(db, number)
            refuse_unseen(problem, seen)
            merged = {key: table for key, table in (problem["tables"] | tables).items() if table is not None}
            problem |= {"name": name or problem["name"], "updated": _now(), "tables": merged}
            problem["revision"] += 1
            db.execute(
                "UPDATE problems SET name = :name, updated = :updated, revision = :revision, "
                "tables = :tables, fingerprint = :fingerprint WHERE id = :id",
                problem | {"tables": to_json(merged), "fingerprint": fingerprint(merged)},
            )
            return problem

    def delete(self, number: int) -> None:
        with connected(self.file, write=True) as db:
            if not db.execute("DELETE FROM problems WHERE id = ?", (number,)).rowcount:
                raise _missing("problem", number)

    def _get(self, db: sqlite3.Connection, number: int) -> Row:
        row = db.execute("SELECT * FROM problems WHERE id = ?", (number,)).fetchone()
        if row is None:
            raise _missing("problem", number)
        entry = {name: row[name] for name in ("id", "name", "kind", "updated", "revision")}
        return entry | {name: json.loads(row[name]) for name in ("upload", "tables")}


@dataclass(frozen=True)
class Runs:
    """A run's documents are its `tables`, `start`, `progress`, `best` plan so far, `result` and `study`."""

    file: Path

    def add(self, fields: Row, documents: Row, most_waiting: int) -> int:
        fields = fields | {"options": to_json(fields["options"]), "created": _now()}
        fields["fingerprint"] = fingerprint(documents["tables"])
        bodies = {name: to_json(value) for name, value in documents.items()}
        with connected(self.file, write=True) as db:
            (waiting,) = db.execute("SELECT count(*) FROM runs WHERE state = 'queued'").fetchone()
            if fields["state"] == "queued" and waiting >= most_waiting:
                raise QueueFullError(
                    f"The queue is full, with {waiting} waiting. Try again later, or cancel a run."
                )
            insert = f"INSERT INTO runs ({', '.join(fields)}) VALUES ({', '.join('?' * len(fields))})"
            try:
                number = db.execute(insert, tuple(fields.values())).lastrowid or 0
            except sqlite3.IntegrityError:
                raise _missing("problem", fields["problem"]) from None
            db.executemany(_PUT_DOCUMENT, [(name, body, number) for name, body in bodies.items()])
            return number

    def listed(self, problem: int | None, search: str, before: int | None, limit: int) -> list[Row]:
        query = f"""{_RUNS}
            WHERE (:problem IS NULL OR problem = :problem) AND (:before IS NULL OR runs.id < :before)
                AND (:search = '' OR instr(folded(
                    task || ' run ' || runs.id || ' ' || runs.name || ' ' || problems.name || ' ' || kind
                ), folded(:search)))
            ORDER BY runs.id DESC LIMIT :limit"""
        with connected(self.file) as db:
            db.create_function("folded", 1, str.casefold)
            rows = db.execute(query, {"problem": problem, "search": search, "before": before, "limit": limit})
            return [_run(row) for row in rows]

    def get(self, number: int) -> Row:
        with connected(self.file) as db:
            row = db.execute(f"{_RUNS} WHERE runs.id = ?", (number,)).fetchone()
        if row is None:
            raise _missing("run", number)
        return _run(row)

    def document(self, number: int, name: str) -> Any:
        with connected(self.file) as db:
            row = db.execute(
                "SELECT body FROM documents WHERE run = ? AND name = ?", (number, name)
            ).fetchone()
        return row and json.loads(row["body"])

    def change(self, number: int, fields: Row, documents: Row | None = None) -> None:
        bodies = [(name, to_json(value), number) for name, value in (documents or {}).items()]
        with connected(self.file, write=True) as db:
            for name, value in fields.items():
                db.execute(f"UPDATE runs SET {name} = ? WHERE id = ?", (value, number))
            db.executemany(_PUT_DOCUMENT, bodies)

    def move(self, number: int | None, **moves: str) -> None:
        """Take one run, or all, from each state that is named to the one given for it."""
        with connected(self.file, write=True) as db:
            db.executemany(
                "UPDATE runs SET state = ? WHERE state = ? AND id = coalesce(?, id)",
                [(after, before, number) for before, after in moves.items()],
            )

    def begin_next(self) -> int | None:
        with connected(self.file, write=True) as db:
            (number,) = db.execute("SELECT min(id) FROM runs WHERE state = 'queued'").fetchone()
            db.execute("UPDATE runs SET state = 'running' WHERE id = ?", (number,))
            return number

    def is_running(self, number: int) -> bool:
        with connected(self.file) as db:
            return bool(
                db.execute("SELECT 1 FROM runs WHERE id = ? AND state = 'running'", (number,)).fetchone()
            )

    def delete(self, number: int) -> None:
        with connected(self.file, write=True) as db:
            if not db.execute("DELETE FROM runs WHERE id = ?", (number,)).rowcount:
                raise _missing("run", number)


@dataclass(frozen=True)
class Store:
    file: Path

    @property
    def problems(self) -> Problems:
        return Problems(self.file)

    @property
    def runs(self) -> Runs:
        return Runs(self.file)


def refuse_unseen(problem: Row, seen: Collection[int] | None) -> None:
    if seen is not None and problem["revision"] not in seen:
        raise StaleError(f"Problem {problem['id']} has changed since it was read. Look at it again first.")


def _run(row: sqlite3.Row) -> Row:
    return dict(row) | {"options": json.loads(row["options"])}


def _missing(what: str, number: int) -> MissingError:
    return MissingError(f"There is no {what} {number}. It may have been deleted.")


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")
