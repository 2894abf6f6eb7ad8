"""The command and the library as processes of their own, with real signals."""

import json
import os
import signal
import subprocess
import sys

import psutil
import pytest

import shopwright
from tests.problems import printers

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")


def python(*arguments, **options):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True, **options)


@pytest.fixture
def busy(tmp_path):
    """Starts a solve too hard to prove, and returns once it holds a plan."""
    problem = shopwright.generate("disassembly", products=3, periods=20)
    problem.write(tmp_path / "hard.json")
    started = []

    def start():
        command = subprocess.Popen(
            [sys.executable, "-m", "shopwright", "solve", "hard.json", "--json", "--time-limit=40"],
            cwd=tmp_path,
            env={name: value for name, value in os.environ.items() if name != "SHOPWRIGHT_STRICT"},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        started.append(command)
        assert any(" cost " in line for line in command.stderr)
        return command, psutil.Process(command.pid).children(), problem

    yield start
    for command in started:
        command.kill()


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_an_interrupt_gives_the_best_plan_and_leaves_no_process(busy, name):
    command, solvers, problem = busy()
    command.send_signal(getattr(signal, name))
    result = json.loads(command.communicate(timeout=60)[0])
    assert (command.returncode, result["status"], result["interrupted"]) == (0, "feasible", True)
    assert shopwright.check(problem, result).feasible
    assert solvers
    assert not any(solver.is_running() for solver in solvers)


@posix_only
def test_killed_solvers_cost_only_their_own_progress(busy):
    command, solvers, problem = busy()
    killed = set()
    while command.poll() is None:  # each is replaced once
        for solver in set(psutil.Process(command.pid).children()) - killed:
            solver.kill()
            killed.add(solver)
        psutil.wait_procs(solvers, timeout=0.1)
        if len(killed) >= 2 * len(solvers):
            break
    result = json.loads(command.communicate(timeout=60)[0])
    assert shopwright.check(problem, result).feasible
    assert "died" in result["notices"][-1]
    assert not any(solver.is_running() for solver in killed)


@posix_only
def test_solvers_do_not_outlive_a_killed_command(busy):
    command, solvers, _ = busy()
    command.kill()
    _, left = psutil.wait_procs(solvers, timeout=3)
    assert all(solver.status() == psutil.STATUS_ZOMBIE for solver in left)


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "plan.py").write_text(f"import shopwright\nprint(shopwright.solve({printers()}).objective)")
    assert float(python("plan.py", cwd=tmp_path).stdout) == 255


def test_solving_works_as_in_a_notebook():
    """No main file, a running event loop, and a standard output that is no real file."""
    cell = f"""
import asyncio, io, sys, shopwright
sys.stdout = sys.stderr = io.StringIO()
async def cell(): return shopwright.solve({printers()})
print(asyncio.run(cell()).objective, file=sys.__stdout__)
"""
    assert float(python("-", input=cell).stdout) == 255


def test_help_imports_no_solver():
    loaded = python("-X", "importtime", "-m", "shopwright", "--help").stderr
    assert not [name for name in ("numpy", "numba", "highspy", "plotly") if name in loaded]


def test_reading_and_checking_import_no_solver():
    script = "import sys, shopwright as s, shopwright.planners as p; [s.example(n) for n in p.NAMES]"
    loaded = python("-c", f"{script}; print(*sys.modules)").stdout.split()
    assert not {"numba", "highspy", "scipy", "pymoo"} & set(loaded)
