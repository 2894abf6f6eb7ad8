"""Simulates a stored run's plan."""

import threading

from shopwright._library.problem import Problem, read
from shopwright.report import risk as told
from shopwright.report.charts.risk import forecast_charts
from shopwright.report.page import forecast_page
from shopwright.studies.simulating import Simulation, simulate
from shopwright.tables.faults import InputError
from shopwright.web.encoding import to_json
from shopwright.web.store import Store
from shopwright.web.work.results import result_of
from shopwright.web.work.views import StudyPage, figures, of_study

_MOST_SECONDS = 30  # it holds one of the few processes that serve the page


def as_json(store: Store, number: int, runs: int, seed: int) -> str:
    return to_json(_simulation(store, number, runs, seed).to_dict())


def view(store: Store, number: int, runs: int, seed: int) -> str:
    found = _simulation(store, number, runs, seed)
    page = StudyPage(
        told.headline(found), told.sentences(found), forecast_charts(found), told.shown_tables(found)
    )
    rest = {"figures": figures(told.key_figures(found)), "costs": figures(told.mean_costs(found))}
    return to_json(
        of_study(page) | rest | {"total": told.rough(sum(found.costs.values())), "notices": found.notices}
    )


def report(store: Store, number: int, runs: int, seed: int) -> tuple[str, bytes]:
    return f"run {number} simulation.html", forecast_page(_simulation(store, number, runs, seed)).encode()


def _simulation(store: Store, number: int, runs: int, seed: int) -> Simulation:
    result, stop = result_of(store, number), threading.Event()
    if result.plan is None:
        raise InputError(f"Run {number} has no plan to simulate.")
    problem = _with_present_uncertainty(store, number, result.problem)
    timer = threading.Timer(_MOST_SECONDS, stop.set)
    timer.start()
    try:
        return simulate(problem, result, runs, seed=seed, workers=1, stop=stop)
    finally:
        timer.cancel()


def _with_present_uncertainty(store: Store, number: int, problem: Problem) -> Problem:
    """A plan does not depend on that table, so it can be filled in after the solve."""
    if problem._planner.risk is None:
        return problem
    present = store.problems.get(store.runs.get(number)["problem"])["tables"]
    return read(problem.to_dict() | {"uncertainty": present.get("uncertainty", [])})
