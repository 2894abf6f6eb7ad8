"""Workers, stops, memory, comparisons, and what the command writes."""

import json
import threading
import tracemalloc

import pytest
from typer.testing import CliRunner

import shopwright
from shopwright.cli import app
from tests.risk.cases import AT_ONCE, failing, lognormal, one_job, planned_shop

LATER = {"schedule": [{"job": "J1", "start": 1, "end": 101}]}


def shop():
    data, plan = planned_shop(3)
    machines = [row | {"mtbf": 9, "mttr": 1} for row in data["machines"]]
    return data | {"machines": machines, "uncertainty": [lognormal("operations.duration")]}, plan


def test_the_seed_alone_decides_the_figures_here_and_on_a_cluster(tmp_path):
    from distributed import LocalCluster

    alone = shopwright.simulate(*shop(), 9_000, workers=1).to_dict()
    assert shopwright.simulate(*shop(), 9_000, workers=3).to_dict() == alone
    assert shopwright.simulate(*shop(), 9_000, seed=1).objective != alone["objective"]
    loopback = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with LocalCluster(
        n_workers=1, threads_per_worker=2, processes=False, protocol="tcp", **loopback
    ) as cluster:
        assert shopwright.simulate(*shop(), 9_000, scheduler=cluster.scheduler_address).to_dict() == alone


@pytest.mark.parametrize("by_ctrl_c", [False, True])
def test_a_stop_keeps_the_runs_so_far(by_ctrl_c):
    stop = threading.Event()

    def hear(done, total):
        if done >= 4_000:
            stop.set()
            if by_ctrl_c:
                raise KeyboardInterrupt

    stopped = shopwright.simulate(one_job(), AT_ONCE, 1_000_000, on_progress=hear, stop=stop)
    assert (stopped.interrupted, stopped.runs) == (True, 4_000)
    assert stopped.objective == shopwright.simulate(one_job(), AT_ONCE, 4_000).objective


def test_memory_does_not_grow_with_runs_times_jobs():
    jobs = [{"job": f"J{at}", "duration": 1, "due": at + 1} for at in range(1_000)]
    plan = {"schedule": [{"job": f"J{at}", "start": at, "end": at + 1} for at in range(1_000)]}
    problem, peaks = shopwright.read(one_job() | {"jobs": jobs}), []
    for runs in (2_100, 8_000):
        tracemalloc.start()
        shopwright.simulate(problem, plan, runs, workers=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]


def test_plans_are_compared_on_the_same_draws(tmp_path):
    data, broken = failing(one_job(due=0)), {"schedule": []}
    comparison = shopwright.compare(
        data, AT_ONCE, LATER, broken, names=["now", "later", "none"], simulate=True
    )
    now, later, none = (side["simulation"] for side in comparison.sides)
    assert later["change"] == pytest.approx({"mean": 1, "error": 0}, abs=1e-9)
    assert now["objective"] == shopwright.simulate(data, AT_ONCE).objective
    assert none is None
    comparison.write(tmp_path / "sides.html")
    assert "On the same draws, later is 1 worse than now on average." in (tmp_path / "sides.html").read_text()


def test_the_command_prints_and_writes(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    for name, content in zip(("shop.json", "plan.json"), shop(), strict=True):
        (tmp_path / name).write_text(json.dumps(content))
    command = ["simulate", "shop.json", "plan.json", "--runs", "500"]
    told = CliRunner().invoke(app, [*command, "-o", "runs.xlsx", "--report", "runs.html"])
    assert told.exit_code == 0 and "Over 500 runs, the mean cost is" in told.stdout
    printed = json.loads(CliRunner().invoke(app, [*command, "--json"]).stdout)
    assert printed == shopwright.simulate(*shop(), 500).to_dict() | {"notices": printed["notices"]}
    assert CliRunner().invoke(app, [*command, "-o", "plan.json"]).exit_code == 2
    page.goto((tmp_path / "runs.html").as_uri())
    page.wait_for_selector("body:not([data-drawing])", timeout=120_000)
    assert page.locator("figure .plot-container").count() == 4
