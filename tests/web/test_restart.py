"""What outlives a server, and what must not."""

import contextlib
import sqlite3

import psutil
import pytest
from typer.testing import CliRunner

import shopwright
from shopwright.cli import app
from shopwright.web import database
from shopwright.web.store import Store
from tests.problems import printers
from tests.web.serving import Server, eventually, hard_problem


def is_gone(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def end_in_mid_solve(server, run, ending):
    """The cost that the run was last seen to have. No process may stay behind."""
    server.first_plan_of(run)
    watched = server.get(f"/runs/{run}")["progress"]["objective"]
    processes = server.descendants()
    ending()
    server.process.wait()
    assert len(processes) >= 3
    eventually(lambda: all(map(is_gone, processes)))
    return watched


def test_runs_survive_a_server_that_is_killed_or_stopped_in_mid_solve(tmp_path):
    with Server(tmp_path) as server:
        easy, hard = server.add(printers()), server.add(hard_problem())
        finished = server.solve(easy)
        result = server.get(f"/runs/{finished}/result")
        killed, stopped, waiting = server.start(hard), server.start(hard), server.start(easy)
        watched = {killed: end_in_mid_solve(server, killed, server.process.kill)}

    with Server(tmp_path) as server:
        watched[stopped] = end_in_mid_solve(server, stopped, server.process.terminate)

    with Server(tmp_path) as server:
        assert server.get(f"/runs/{finished}/result") == result
        assert server.end_of(waiting)["status"] == "optimal"
        for run, cost in watched.items():
            assert server.get(f"/runs/{run}")["state"] == "interrupted"
            best = server.get(f"/runs/{run}/result")
            verdict = shopwright.check(hard_problem(), best)
            assert best["interrupted"] and verdict.feasible
            assert best["objective"] == pytest.approx(verdict.objective)
            assert best["objective"] <= cost + 1e-6
            assert server.get(f"/runs/{run}/view")["headline"].startswith("Stopped early. A checked plan")


def test_the_server_outlives_its_workers(server):
    run = server.start(server.add(hard_problem()))
    server.first_plan_of(run)
    workers = [
        each for each in psutil.Process(server.process.pid).children() if "spawn_main" in str(each.cmdline())
    ]
    for worker in workers:
        with contextlib.suppress(psutil.NoSuchProcess):
            worker.kill()
    assert server.end_of(run)["state"] == "interrupted"
    assert eventually(lambda: server.api.get(f"/runs/{run}/result").json().get("plan"))
    server.solve(server.add(printers()))


def refusal_of(folder, port=0):
    outcome = CliRunner().invoke(app, ["serve", "--port", str(port), "--data", str(folder)])
    assert outcome.exit_code == 2
    return outcome.output


def test_a_folder_or_port_in_use_is_refused(server, tmp_path):
    assert "Another Shopwright server is using" in refusal_of(server.folder)
    assert "Try another --port" in refusal_of(tmp_path, server.api.base_url.port)


def test_a_newer_or_damaged_database_is_refused_by_name(tmp_path):
    file = tmp_path / database.FILE_NAME
    with contextlib.closing(sqlite3.connect(file)) as connection:
        connection.execute("PRAGMA user_version = 99")
    assert f"{file} has schema version 99" in refusal_of(tmp_path)
    file.write_text("not a database at all" * 50)
    assert f"Cannot keep runs in {file}" in refusal_of(tmp_path)


def test_an_older_database_is_migrated_whole_or_not_at_all(tmp_path, monkeypatch):
    with database.claimed(tmp_path) as file:
        problem = Store(file).problems.add("plant", "disassembly", printers())
    released, addition = database.MIGRATIONS, "ALTER TABLE problems ADD COLUMN owner TEXT DEFAULT 'nobody'"
    monkeypatch.setattr(database, "MIGRATIONS", [*released, f"{addition}; not SQL"])
    with pytest.raises(shopwright.InputError), database.claimed(tmp_path):
        pass
    monkeypatch.setattr(database, "MIGRATIONS", [*released, addition])
    with database.claimed(tmp_path) as file, database.connected(file) as connection:
        assert Store(file).problems.get(problem)["tables"] == printers()
        assert connection.execute("SELECT owner FROM problems").fetchone()[0] == "nobody"
