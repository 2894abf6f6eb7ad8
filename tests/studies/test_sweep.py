import contextlib
import re
import sys
import threading

import psutil
import pytest

import shopwright
from shopwright.studies.study import effect
from tests.problems import printers
from tests.web.serving import eventually

HOLDING = "items[item=drum].holding_cost=0..8:1"
HOLDING_COSTS = [250, 255, 260, 265, 270, 275, 280, 280, 280]


def objectives(study):
    return [run["objective"] for run in study.runs]


def test_variations_go_one_at_a_time_or_as_a_grid(tmp_path):
    vary = ["periods.capacity=50,100", "modes.setup_cost=0%,+100%"]
    assert objectives(shopwright.sweep(printers(), vary, store=tmp_path)) == [280, 255, 255, 285]
    grid = shopwright.sweep(printers(), vary, grid=True, store=tmp_path)
    assert objectives(grid) == [280, 340, 255, 285]
    assert grid.runs[1]["changes"] == {"periods.capacity": 50, "modes.setup_cost": "+100%"}
    assert [row["change"] for row in grid.table()] == [25, 85, 0, 30]
    assert shopwright.check(printers(), grid.result(2)).objective == 255


def test_a_bad_or_infeasible_scenario_is_a_row(tmp_path):
    study = shopwright.sweep(printers(), "periods.capacity=-150%,-90%,0%", store=tmp_path)
    assert [run["status"] for run in study.runs] == ["error", "infeasible", "optimal"]
    assert all("capacity" in row["remark"] or "period" in row["remark"].lower() for row in study.table()[:2])


def test_runs_start_from_a_neighbours_plan_where_it_fits(tmp_path):
    study = shopwright.sweep(printers(), "periods.capacity=110,60", workers=1, store=tmp_path)
    assert [run["details"].get("started_from_neighbour") for run in study.runs] == [True, None]


def test_rounding_is_told(tmp_path):
    study = shopwright.sweep(printers(), "demand.quantity=-5%", store=tmp_path)
    assert "rounded" in study.runs[0]["notices"][0]


def test_a_stopped_study_resumes_where_it_was(tmp_path):
    stop = threading.Event()

    def stop_at_four(run, done, total):
        if done == 4:
            stop.set()

    first = shopwright.sweep(printers(), HOLDING, workers=1, store=tmp_path, on_run=stop_at_four, stop=stop)
    assert (first.interrupted, objectives(first)) == (True, HOLDING_COSTS[:3])
    second = shopwright.sweep(printers(), HOLDING, store=tmp_path)
    assert (second.interrupted, objectives(second)) == (False, HOLDING_COSTS)
    assert [bool(run.get("reused")) for run in second.runs] == [True] * 3 + [False] * 6


def test_a_run_is_not_reused_when_its_data_or_options_change_or_its_file_is_damaged(tmp_path):
    def reused(data, **options):
        return shopwright.sweep(data, "modes.cost=3", store=tmp_path, **options).runs[0].get("reused", False)

    assert not reused(printers())
    assert reused(printers())
    assert not reused(printers(capacity=99))
    assert not reused(printers(), time_limit=59)
    assert not reused(printers(), fresh=True)
    for file in tmp_path.iterdir():
        file.write_text("{")
    assert not reused(printers())


@pytest.mark.parametrize(
    ("objective", "bound", "verdict"),
    [(120, 110, "proven"), (120, 95, "within the gap"), (85, 80, "proven"), (120, None, "no bound")],
)
def test_noise_is_not_called_an_effect(objective, bound, verdict):
    assert effect({"objective": objective, "bound": bound}, {"objective": 100, "bound": 90}) == verdict


def test_a_cluster_that_loses_a_worker_still_gives_every_result(tmp_path):
    from distributed import LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **loopback) as cluster:
        victim = psutil.Process(cluster.workers[0].pid)

        def kill_one(run, done, total):
            if done == 3:
                victim.kill()

        address = cluster.scheduler_address
        study = shopwright.sweep(
            printers(), HOLDING, scheduler=address, store=tmp_path / "runs", on_run=kill_one
        )
    assert not victim.is_running()
    assert objectives(study) == HOLDING_COSTS


def test_when_the_scheduler_dies_the_cause_is_named_and_finished_runs_are_kept(tmp_path):
    address = tmp_path / "scheduler.json"
    place = ["--host", "127.0.0.1", "--scheduler-file", str(address), "--no-dashboard"]
    commands = [
        ["distributed.cli.dask_scheduler", *place, "--port", "0", "--dashboard-address", "127.0.0.1:0"],
        ["distributed.cli.dask_worker", *place, "--no-nanny", "--nthreads", "1"],
    ]
    scheduler, worker = (psutil.Popen([sys.executable, "-m", *each], cwd=tmp_path) for each in commands)

    def kill_it(run, done, total):
        if done == 3:
            scheduler.kill()

    try:
        found = eventually(lambda: address.exists() and re.search(r"tcp://[\d.:]+", address.read_text()))
        study = shopwright.sweep(
            printers(), HOLDING, scheduler=found[0], store=tmp_path / "runs", on_run=kill_it
        )
    finally:
        for process in (scheduler, worker):
            with contextlib.suppress(psutil.Error):
                process.kill()
    assert study.interrupted
    assert f"scheduler at {found[0]} was lost" in study.cause
    assert objectives(study) == HOLDING_COSTS[: len(study.runs)] != []
    study.write(tmp_path / "runs.xlsx")
