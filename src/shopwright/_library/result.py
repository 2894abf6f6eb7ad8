"""What a solve returns."""

import dataclasses
import json
import os
from pathlib import Path
from typing import Any

from shopwright._library.fronts import pick
from shopwright._library.saving import save
from shopwright.records.outcome import FORMAT, Outcome
from shopwright.records.problem import Problem
from shopwright.tables.faults import InputError


class Result(Outcome):
    """A checked plan with its cost and its proof, or the reason why there is none."""

    def pick(self, point: int | str) -> "Result":
        """This result with another point's plan: by number from 1, or by a wish such as "cost<=80"."""
        return Result(**vars(pick(self, point)))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save as an .xlsx workbook, .json, an .html report, or (with no suffix) a folder of CSV files."""
        save(self, Path(path))


def restore(problem: Problem, saved: dict[str, Any]) -> Result:
    """The result that `to_dict` gave, for the same problem."""
    if not isinstance(saved, dict) or saved.get("problem") != problem.kind or "status" not in saved:
        raise InputError(f"This is not a saved result of a {problem.kind} problem.")
    if saved.get("format") != FORMAT:
        raise InputError(f"This result has format {saved.get('format')}: it needs a later Shopwright.")
    names = {each.name for each in dataclasses.fields(Result)} - {"problem"}
    return Result(problem, **{name: value for name, value in saved.items() if name in names})


def load_result(problem: Problem, path: Path) -> Result:
    try:
        return restore(problem, json.loads(path.read_bytes()))
    except (json.JSONDecodeError, UnicodeDecodeError):
        raise InputError(f"{path.name} is not a result that solve saved as .json.") from None
