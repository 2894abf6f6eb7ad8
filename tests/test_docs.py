"""The manual's commands and code run, its links lead somewhere, and what derives from the code is fresh."""

import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

import shopwright
from docs.refresh import refreshed_limits_page, refreshed_page, refreshed_risk_page
from shopwright.cli import app
from shopwright.planners import NAMES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
every_page = pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
_MOST_SECONDS = "1"  # the manual's own limits are for readers, who have more time


def run_command(line):
    words = shlex.split(line, comments=True)
    if not words:
        return
    assert words[0] == "shopwright", f"put other programs in a console block: {line}"
    if words[1] in ("solve", "sweep", "compare"):
        words += ["--time-limit", _MOST_SECONDS]
    outcome = CliRunner().invoke(app, words[1:], catch_exceptions=False)
    expected = re.search(r"# .*exit (\d)", line)
    assert outcome.exit_code == (int(expected[1]) if expected else 0), f"{line}\n{outcome.output}"


@every_page
def test_commands_and_code_run(path, tmp_path, monkeypatch):
    """`sh` and `python` blocks run in order in an empty folder. `console` blocks are only shown."""
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in re.findall(r"^```(sh|python)\n(.*?)^```", path.read_text("utf-8"), re.S | re.M):
        if language == "python":
            exec(block, names)
        else:
            for line in block.replace("\\\n", " ").splitlines():
                run_command(line)


@every_page
def test_links_lead_to_files(path):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", path.read_text("utf-8"))
    assert [link for link in links if not (path.parent / link).exists()] == []


def test_the_columns_of_limits_and_uncertainty_are_fresh():
    assert (ROOT / "docs" / "risk.md").read_text("utf-8") == refreshed_risk_page(), "run: make docs"
    assert (ROOT / "docs" / "limits.md").read_text("utf-8") == refreshed_limits_page(), "run: make docs"


@pytest.mark.parametrize("kind", NAMES)
def test_column_tables_and_example_workbooks_are_fresh(kind):
    page = (ROOT / "docs" / "planners" / f"{kind}.md").read_text("utf-8")
    assert page == refreshed_page(kind), "run: make docs"
    kept = shopwright.read(ROOT / "examples" / f"{kind}.xlsx").to_dict()
    fresh = shopwright.example(kind).to_dict()
    assert {name: rows for name, rows in kept.items() if rows} == {
        name: rows for name, rows in fresh.items() if rows
    }
