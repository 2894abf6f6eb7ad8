import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from shopwright.cli import app
from tests.problems import just_in_time_plan, printers, pumps


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in a folder that holds plant.json, mine.json (a plan for it) and pumps.json."""
    monkeypatch.chdir(tmp_path)
    for name, content in {"plant": printers(), "mine": just_in_time_plan(), "pumps": pumps()}.items():
        Path(f"{name}.json").write_text(json.dumps(content))

    def run(line, code=0):
        outcome = CliRunner().invoke(app, line.split(), catch_exceptions=False)
        assert outcome.exit_code == code, outcome.output
        return outcome

    return run
