"""A problem to measure on, with the value that it should reach."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Case:
    name: str
    data: dict[str, Any]
    reference: float | None = None
    time_limit: float | None = None  # the set's own, where it has one
    reference_plan: dict[str, Any] | None = None
    reference_front: list[Any] | None = None
    textbook_bound: float | None = None


def cases_in(folder: Path) -> Iterator[Case]:
    """Every NAME.json below the folder, with what NAME.reference.json knows of it."""
    for path in sorted(folder.rglob("*.json")):
        if path.name.endswith(".reference.json"):
            continue
        beside = path.with_suffix(".reference.json")
        known = json.loads(beside.read_text(encoding="utf-8")) if beside.exists() else {}
        data = json.loads(path.read_text(encoding="utf-8"))
        yield Case(
            f"{data['settings']['problem']}/{path.stem}",
            data,
            known.get("objective"),
            reference_plan=known.get("plan"),
            reference_front=known.get("front"),
            textbook_bound=(known.get("textbook") or {}).get("bound"),
        )
