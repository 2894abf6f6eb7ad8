"""Finished runs on disk, each under a digest of all that it depends on."""

import contextlib
import dataclasses
import hashlib
import json
import os
import time
from pathlib import Path

import platformdirs

from shopwright._library.options import Options
from shopwright._version import VERSION
from shopwright.records.outcome import FORMAT
from shopwright.tables import writing
from shopwright.tables.faults import InputError
from shopwright.tables.schema import Data, Row

_CACHE_DAYS = 30


def digest(data: Data, options: Options) -> str:
    inputs = [VERSION, dataclasses.asdict(options), data]
    return hashlib.sha256(json.dumps(inputs, sort_keys=True, default=str).encode()).hexdigest()


class Store:
    def __init__(self, folder: Path | None) -> None:
        """Without a folder, the user's cache, which forgets a run after 30 days."""
        cache = os.environ.get("SHOPWRIGHT_CACHE") or platformdirs.user_cache_path("shopwright")
        self.folder = folder or Path(cache) / "runs"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"Cannot keep runs in {self.folder}: {error.strerror}. Name another store."
            ) from None
        if folder is None:
            self._forget_old()

    def get(self, key: str) -> Row | None:
        try:
            run = json.loads((self.folder / f"{key}.json").read_bytes())
        except (OSError, ValueError):
            return None
        return run if isinstance(run, dict) and run.get("format") == FORMAT else None

    def put(self, key: str, run: Row) -> None:
        """Keep a run, unless trying again could help."""
        if run["status"] in ("error", "no_plan"):
            return
        try:
            writing.write_text(self.folder / f"{key}.json", json.dumps(run))
        except OSError as error:
            run["notices"] = [
                *run["notices"],
                f"This run could not be kept in {self.folder}: {error.strerror}.",
            ]

    def _forget_old(self) -> None:
        for file in self.folder.glob("*.json"):
            with contextlib.suppress(OSError):
                if time.time() - file.stat().st_mtime > _CACHE_DAYS * 86_400:
                    file.unlink()
