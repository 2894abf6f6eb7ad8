"""The SQLite file: its schema, its migrations, and the lock that gives it to one server."""

import contextlib
import sqlite3
from collections.abc import Iterator
from pathlib import Path

from shopwright.tables.faults import InputError
from shopwright.web.upgrades import add_functions

FILE_NAME = "shopwright.sqlite"

# Script n takes a file from version n to n + 1. Append new ones, and never edit a released one.
MIGRATIONS = [
    """
    CREATE TABLE problems (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        name TEXT NOT NULL,
        kind TEXT NOT NULL,
        updated TEXT NOT NULL,
        upload TEXT,
        tables TEXT NOT NULL
    );
    CREATE TABLE runs (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        problem INTEGER NOT NULL REFERENCES problems ON DELETE CASCADE,
        name TEXT NOT NULL,
        task TEXT NOT NULL,
        options TEXT NOT NULL,
        created TEXT NOT NULL,
        state TEXT NOT NULL,
        status TEXT,
        outcome TEXT NOT NULL DEFAULT '',
        point INTEGER
    );
    CREATE INDEX runs_of_problem ON runs (problem);
    CREATE INDEX runs_in_state ON runs (state);
    -- A run's large JSON values stand apart, so that listing runs never reads them.
    CREATE TABLE documents (
        run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
        name TEXT NOT NULL,
        body TEXT NOT NULL,
        PRIMARY KEY (run, name)
    );
    """,
    """
    CREATE TABLE mappings (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        name TEXT NOT NULL UNIQUE,
        updated TEXT NOT NULL,
        mapping TEXT NOT NULL
    );
    """,
    """
    ALTER TABLE problems ADD COLUMN revision INTEGER NOT NULL DEFAULT 1;
    ALTER TABLE problems ADD COLUMN fingerprint TEXT;
    ALTER TABLE runs ADD COLUMN fingerprint TEXT;
    UPDATE problems SET tables = settled(kind, tables);
    UPDATE problems SET fingerprint = fingerprint(tables);
    UPDATE runs SET fingerprint = fingerprint(settled(
        (SELECT kind FROM problems WHERE id = runs.problem),
        (SELECT body FROM documents WHERE run = runs.id AND name = 'tables')
    ));
    -- It stands behind a problem's tables, which listing runs must not have to read.
    CREATE INDEX fingerprints ON problems (id, fingerprint, revision);
    """,
]


@contextlib.contextmanager
def connected(file: Path, write: bool = False) -> Iterator[sqlite3.Connection]:
    """One transaction."""
    with contextlib.closing(sqlite3.connect(file, timeout=30, isolation_level=None)) as connection:
        connection.row_factory = sqlite3.Row
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = NORMAL")
        connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
        with connection:
            yield connection


@contextlib.contextmanager
def claimed(folder: Path) -> Iterator[Path]:
    """The folder's database, brought up to date and kept from other servers."""
    file = folder.absolute() / FILE_NAME
    with contextlib.ExitStack() as held:
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            _lock(held.enter_context(contextlib.closing(sqlite3.connect(folder / "lock", timeout=0))), folder)
            # While one connection stays open, closing the others costs no checkpoint.
            _migrate(held.enter_context(contextlib.closing(sqlite3.connect(file))), file)
        except (OSError, sqlite3.Error) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(
                f"Cannot keep runs in {file}: {reason}. Name another folder with --data."
            ) from None
        yield file


def _lock(connection: sqlite3.Connection, folder: Path) -> None:
    """SQLite's own lock works on every system, and ends with the process that holds it."""
    try:
        connection.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        raise InputError(
            f"Another Shopwright server is using {folder}. Use its page, or name another folder with --data."
        ) from None


def _migrate(connection: sqlite3.Connection, file: Path) -> None:
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version > len(MIGRATIONS):
        raise InputError(
            f"{file} has schema version {version}, and this Shopwright knows up to {len(MIGRATIONS)}. "
            "Upgrade Shopwright, or name another folder with --data."
        )
    connection.execute("PRAGMA journal_mode = WAL")
    add_functions(connection)
    for reached, script in enumerate(MIGRATIONS[version:], version + 1):
        connection.executescript(f"BEGIN; {script}; PRAGMA user_version = {reached}; COMMIT;")
    connection.execute("SELECT count(*) FROM runs").fetchall()
