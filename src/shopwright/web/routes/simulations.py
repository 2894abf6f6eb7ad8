"""/api/runs/{id}/simulation: whether a run's plan will hold."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from shopwright.web.models.common import LARGEST_ID
from shopwright.web.models.results import View
from shopwright.web.models.simulations import Simulation
from shopwright.web.replies import attachment, encoded
from shopwright.web.routes.context import FILE, App, Number
from shopwright.web.work import simulating

router = APIRouter(prefix="/runs/{id}/simulation", tags=["simulations"])

Runs = Annotated[int, Query(ge=1, le=1_000_000)]
Seed = Annotated[int, Query(ge=0, le=LARGEST_ID)]


@router.get("", response_model=Simulation)
async def simulate_plan(app: App, id: Number, runs: Runs = 10_000, seed: Seed = 0) -> Response:
    """Under the problem's present `uncertainty`. It stops after 30 s. Nothing is stored."""
    return encoded(await app.work(simulating.as_json, id, runs, seed))


@router.get("/view", response_model=View)
async def view_simulation(app: App, id: Number, runs: Runs = 10_000, seed: Seed = 0) -> Response:
    """The same as the page shows it."""
    return encoded(await app.work(simulating.view, id, runs, seed))


@router.get("/report", **FILE)
async def download_simulation(app: App, id: Number, runs: Runs = 10_000, seed: Seed = 0) -> Response:
    """The same as one HTML file that works offline."""
    return attachment(*await app.work(simulating.report, id, runs, seed))
