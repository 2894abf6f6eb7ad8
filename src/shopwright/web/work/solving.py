"""Carries out one queued run."""

from shopwright._library.solving import solve
from shopwright.studies.sweeping import sweep
from shopwright.tables.schema import Row
from shopwright.tables.wording import counted
from shopwright.web.store import Store
from shopwright.web.work.ordering import solver_options
from shopwright.web.work.results import in_brief, problem_of
from shopwright.web.work.watching import SolveWatch, SweepWatch


def perform(store: Store, number: int) -> None:
    run = store.runs.get(number)
    (_sweep if run["task"] == "sweep" else _solve)(store, number, run["options"])


def _solve(store: Store, number: int, options: Row) -> None:
    problem = problem_of(store, number)
    watch = SolveWatch(store.runs, number, problem, options["time_limit"])
    with watch:
        result = solve(
            problem,
            **solver_options(options),
            start=store.runs.document(number, "start"),
            freeze_until=options["freeze_until"],
            alternatives=options["alternatives"],
            robust=options.get("robust", False),
            on_progress=watch.hear,
            stop=watch.stop,
        )
    saved = result.to_dict()
    saved["interrupted"] |= watch.stop.is_set() and result.status in ("feasible", "no_plan")
    saved.setdefault("alternatives", [])  # or the report would solve for them, outside the queue
    store.runs.change(number, in_brief(result), {"result": saved, "best": None})


def _sweep(store: Store, number: int, options: Row) -> None:
    watch = SweepWatch(store.runs, number)
    with watch:
        study = sweep(
            problem_of(store, number),
            options["vary"],
            grid=options["grid"],
            **solver_options(options),
            on_run=watch.hear,
            stop=watch.stop,
        )
    shown = {
        "title": study._title,
        "remarks": study._remarks(),
        "charts": [vars(chart) for chart in study._charts()],
        "table": study.table(),
    }
    outcome = counted(len(study.runs), "scenario")
    store.runs.change(number, {"outcome": outcome}, {"result": study.to_dict(), "study": shown})
