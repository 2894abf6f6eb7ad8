"""What a sweep, or a solve of many problems, returns."""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from shopwright._library.problem import read
from shopwright._library.result import Result, restore
from shopwright._library.saving import ensure_savable
from shopwright.charts.chart import Chart
from shopwright.records.outcome import FORMAT
from shopwright.studies.scenario import Scenario
from shopwright.tables import writing
from shopwright.tables.schema import Plan, Row


@dataclass(frozen=True, repr=False)
class Study:
    """`runs` holds what `solve --json` prints for each scenario, with its `name` and `changes`.

    A scenario with bad data has the status "error", and `errors`.
    """

    runs: list[Row]
    base: Row | None  # a sweep's problem as it stands
    interrupted: bool  # if so, `runs` holds only those that finished
    _title: str
    _scenarios: list[Scenario]
    _charts: Callable[[], list[Chart]]
    _inputs: list[Path] = field(default_factory=list)
    cause: str | None = None  # of an interruption that was no stop, such as a lost cluster

    def result(self, index: int) -> Result:
        """`runs[index]` in full, to write or to pick from."""
        return restore(read(self._scenarios[index].load()[0]), self.runs[index])

    def table(self) -> list[Row]:
        """A row a run: its changes, status, objective, bound and cost lines."""
        changed = dict.fromkeys(name for run in self.runs for name in run["changes"])
        lines = dict.fromkeys(line for run in self.runs for line in run["costs"])
        return [
            ({name: run["changes"].get(name) for name in changed} or {"problem": run["name"]})
            | {name: run[name] for name in ("status", "objective", "bound", "gap")}
            | self._against_base(run)
            | {line: run["costs"].get(line) for line in lines}
            | {"seconds": run["seconds"], "remark": _remark(run)}
            for run in self.runs
        ]

    def to_dict(self) -> dict[str, Any]:
        content = {"format": FORMAT, "runs": self.runs, "base": self.base, "interrupted": self.interrupted}
        return content | ({"cause": self.cause} if self.cause else {})

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save as .xlsx, .csv, .json, an .html report, or (with no suffix) a folder of CSV files."""
        save_study(Path(path), self._inputs, self.to_dict, lambda: {"runs": self.table()}, self._page)

    def _page(self) -> str:
        from shopwright.report.page import study_page

        return study_page(self._title, self._remarks(), self._charts(), {"runs": self.table()})

    def _remarks(self) -> list[str]:
        stopped = [
            f"{self.cause or 'The study was stopped early.'} Run it again to go on."
        ] * self.interrupted
        return stopped + [f"{run['name']}: {_remark(run)}" for run in self.runs if not run["plan"]][:10]

    def _against_base(self, run: Row) -> Row:
        if self.base is None:
            return {}
        if run["objective"] is None or self.base["objective"] is None:
            return {"change": None, "effect": None}
        change = round(run["objective"] - self.base["objective"], 9)
        return {"change": change, "effect": effect(run, self.base)}

    def __repr__(self) -> str:
        return f"<Study of {len(self.runs):,} runs>"


def effect(run: Row, base: Row) -> str:
    """Whether two runs' best values surely differ: each lies between its objective and its bound."""
    if all(run.get(key) == base.get(key) for key in ("objective", "bound", "seconds", "history", "plan")):
        return "none"  # one and the same run
    if run["bound"] is None or base["bound"] is None:
        return "no bound"
    (low, high), (base_low, base_high) = (sorted((each["objective"], each["bound"])) for each in (run, base))
    slack = 1e-6 * max(abs(high), abs(base_high))
    if low > base_high + slack or high < base_low - slack:
        return "proven"
    return "none" if max(high, base_high) - min(low, base_low) <= 2 * slack else "within the gap"


def ensure_study_savable(path: Path, inputs: list[Path]) -> None:
    (writing.ensure_writable if path.suffix.lower() == ".csv" else ensure_savable)(path, inputs)


def save_study(
    path: Path,
    inputs: list[Path],
    content: Callable[[], Row],
    sheets: Callable[[], Plan],
    page: Callable[[], str],
) -> None:
    ensure_study_savable(path, inputs)
    match path.suffix.lower():
        case ".json":
            writing.write_text(path, json.dumps(content(), ensure_ascii=False) + "\n")
        case ".html" | ".htm":
            writing.write_text(path, page())
        case _:
            writing.write_sheets(path, sheets())


def _remark(run: Row) -> str:
    if run["status"] == "no_plan":
        return "No plan was found in time."
    said = run.get("errors") or (run.get("explanation") or {}).get("reasons") or run["notices"]
    return " ".join(said[:2])
