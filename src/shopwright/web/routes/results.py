"""/api/runs/{id}: what a run came to. Until it has ended, these answer 409."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from shopwright.web.models.common import LARGEST_ID
from shopwright.web.models.results import PlanToCheck, Result, Study, Verdict, View
from shopwright.web.replies import attachment, encoded
from shopwright.web.routes.context import FILE, App, Number
from shopwright.web.work import comparing, files, pricing, results, views

router = APIRouter(prefix="/runs/{id}", tags=["results"])


@router.get("/result", response_model=Result | Study)
async def get_result(app: App, id: Number) -> Response:
    """What `--json` prints. An interrupted run gives the best plan that it had."""
    return encoded(await app.work(results.as_json, id))


@router.get("/view", response_model=View)
async def view_result(app: App, id: Number) -> Response:
    """The result as the page shows it."""
    return encoded(await app.work(views.of_run, id))


@router.post("/check", response_model=Verdict)
async def check_plan(app: App, id: Number, given: PlanToCheck) -> Response:
    """Price a plan on this run's tables, and list the rules it breaks. Nothing is stored."""
    return encoded(await app.work(pricing.check, id, given.plan))


@router.get("/comparison", response_model=View)
async def compare_runs(app: App, id: Number, against: Annotated[int, Query(ge=1, le=LARGEST_ID)]) -> Response:
    """This run beside the run `against`: costs, decisions and data."""
    return encoded(await app.work(comparing.view, id, against))


@router.get("/workbook", **FILE)
async def download_plan(app: App, id: Number) -> Response:
    """The plan, or a sweep's table of runs."""
    return attachment(*await app.work(files.run_workbook, id))


@router.get("/report", **FILE)
async def download_report(app: App, id: Number) -> Response:
    """One HTML file that works offline."""
    return attachment(*await app.work(files.run_report, id))


@router.get("/input", **FILE)
async def download_input(app: App, id: Number) -> Response:
    """The problem's workbook as it was when the run was started."""
    return attachment(*await app.work(files.run_input, id))
