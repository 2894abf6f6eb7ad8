"""/api/runs: starting, following and finding them."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Query

from shopwright.tables.schema import Row
from shopwright.web.models.common import LARGEST_ID
from shopwright.web.models.runs import NewRun, Run, RunChange, RunEntry
from shopwright.web.routes.context import App, Number
from shopwright.web.store import ACTIVE
from shopwright.web.work import ordering, results

router = APIRouter(prefix="/runs", tags=["runs"])

_Filter = Annotated[int | None, Query(ge=1, le=LARGEST_ID)]


@router.get("", response_model=list[RunEntry])
def list_runs(
    app: App,
    problem: _Filter = None,
    search: str = "",
    before: _Filter = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
) -> list[Row]:
    """The newest first. `search` looks in the names, and `before` takes the last id of the page before."""
    return app.store.runs.listed(problem, search.strip(), before, limit)


@router.post("", response_model=Run, status_code=201)
async def create_run(app: App, new: NewRun) -> Row:
    """Queue a solve or a sweep, or keep an edited plan. A full queue answers 429."""
    order = dict(new) | {"options": new.options.model_dump()}
    number = await app.work(ordering.place, order, app.queue.most_waiting)
    app.queue.wake()
    return await asyncio.to_thread(get_run, app, number)


@router.get("/{id}", response_model=Run)
def get_run(app: App, id: Number) -> Row:
    """Its state and its progress, which changes four times a second."""
    run = app.store.runs.get(id)
    return run | {"progress": app.store.runs.document(id, "progress") if run["state"] in ACTIVE else None}


@router.patch("/{id}", response_model=Run)
async def change_run(app: App, id: Number, change: RunChange) -> Row:
    """Rename it, or choose a point of its front."""
    if change.point is not None:
        await app.work(results.pick, id, change.point)
    if change.name is not None:
        await asyncio.to_thread(app.store.runs.change, id, {"name": change.name})
    return await asyncio.to_thread(get_run, app, id)


@router.post("/{id}/stop", response_model=Run)
def stop_run(app: App, id: Number) -> Row:
    """End it with its best plan so far, or take it out of the queue."""
    app.store.runs.move(id, queued="cancelled", running="stopping")
    return get_run(app, id)


@router.delete("/{id}", status_code=204)
def delete_run(app: App, id: Number) -> None:
    """One that is running stops."""
    app.store.runs.delete(id)
