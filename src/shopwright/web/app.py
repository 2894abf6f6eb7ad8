"""Puts the application together."""

import contextlib
from collections.abc import AsyncIterator

from fastapi import FastAPI

from shopwright.web.access import Access
from shopwright.web.assets import add_assets
from shopwright.web.guard import Guard
from shopwright.web.models.common import Refusal
from shopwright.web.queueing import Queue
from shopwright.web.replies import add_refusals
from shopwright.web.routes import boards, mappings, planners, problems, quotes, results, runs, simulations
from shopwright.web.routes.context import Context
from shopwright.web.store import Store
from shopwright.web.work import catalogue
from shopwright.web.workers import Workers

_CLERKS = 3  # so that a cell is checked at once while a large workbook is written
_DESCRIPTION = (
    "A problem is a set of tables that can be edited. A run is one solve or sweep of them, and keeps its "
    "own copy. A server that was started with a token needs `Authorization: Bearer TOKEN` on every request."
)


def create_app(store: Store, access: Access, most_waiting: int) -> FastAPI:
    @contextlib.asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        with contextlib.closing(Workers(_CLERKS)) as clerks:
            clerks.warm()
            async with Queue(store, most_waiting) as queue:
                catalogue.planners()
                app.state.context = Context(store, clerks, queue)
                yield

    app = FastAPI(
        title="Shopwright",
        version="1",
        description=_DESCRIPTION,
        openapi_url="/api/openapi.json",
        docs_url=None,  # these two pages would load their scripts from another site
        redoc_url=None,
        lifespan=lifespan,
        responses={"4XX": {"model": Refusal, "description": "The request is refused."}},
        generate_unique_id_function=lambda route: route.name,
    )
    for routes in (planners, mappings, problems, runs, results, boards, quotes, simulations):
        app.include_router(routes.router, prefix="/api")
    add_assets(app)
    add_refusals(app)
    app.add_middleware(Guard, access=access)
    return app
