"""/api/planners"""

from fastapi import APIRouter, Response

from shopwright.web.models.planners import Planner
from shopwright.web.replies import attachment, encoded
from shopwright.web.routes.context import FILE, App
from shopwright.web.work import catalogue, files

router = APIRouter(prefix="/planners", tags=["planners"])


@router.get("", response_model=list[Planner])
async def list_planners() -> Response:
    """Every decision, with the tables of its problem and its plan."""
    return encoded(catalogue.planners())


@router.get("/{kind}/workbook", **FILE)
async def download_example(app: App, kind: str, example: str | None = None) -> Response:
    """A filled, commented workbook, as `shopwright new` writes it."""
    return attachment(*await app.clerks.call(files.example_workbook, kind, example))
