"""/api/problems"""

import asyncio
import re
from typing import Annotated

from fastapi import APIRouter, Form, Header, Response, UploadFile

from shopwright.tables.schema import Row
from shopwright.web.models.problems import NewProblem, Problem, ProblemChange, ProblemEntry, Review, Update
from shopwright.web.replies import attachment, encoded
from shopwright.web.routes.context import FILE, App, Number
from shopwright.web.work import problems, updating, uploads
from shopwright.web.work.files import problem_workbook

router = APIRouter(prefix="/problems", tags=["problems"])

_Tags = Annotated[str | None, Header()]


@router.get("", response_model=list[ProblemEntry])
def list_problems(app: App) -> list[Row]:
    """The most recently changed first."""
    return app.store.problems.listed()


@router.post("", response_model=Problem, status_code=201)
async def create_problem(app: App, new: NewProblem) -> Response:
    """From tables, or from an example."""
    if new.tables is not None:
        return encoded(await app.work(problems.from_tables, new.name, new.tables), 201)
    return encoded(await app.work(problems.from_example, new.name, new.kind, new.example), 201)


@router.post("/upload", response_model=Problem, status_code=201)
async def upload_problem(
    app: App,
    files: list[UploadFile],
    encoding: Annotated[str | None, Form()] = None,
    map: Annotated[str | None, Form()] = None,
) -> Response:
    """From a workbook, a JSON file, a zip, or several CSV files.

    Another system's export needs `map`: a mapping's JSON, or a saved one's name.
    A file whose errors can be corrected in its tables is kept with them. Any other bad file is refused.
    """
    contents = [(file.filename or "", await file.read()) for file in files]
    return encoded(await app.work(uploads.from_files, contents, encoding or None, map or None), 201)


@router.get("/{id}", response_model=Problem)
async def get_problem(app: App, id: Number, if_none_match: _Tags = None) -> Response:
    """Its tables, and what is wrong in them. With `If-None-Match`, 304 while that `ETag` still holds."""
    revision = await asyncio.to_thread(app.store.problems.revision, id)
    if revision in (_revisions(if_none_match) or ()):
        return Response(status_code=304, headers={"ETag": f'"{revision}"'})
    return _tagged(*await app.work(problems.with_revision, id))


@router.patch("/{id}", response_model=Review)
async def change_problem(app: App, id: Number, change: ProblemChange, if_match: _Tags = None) -> Response:
    """Rename it or replace tables, and check it again. Its runs keep the tables that they had.

    With `If-Match`, 412 unless that is still its `ETag`.
    """
    return _tagged(*await app.work(problems.change, id, change.name, change.tables, _revisions(if_match)))


@router.post("/{id}/upload", response_model=Update)
async def preview_update(
    app: App,
    id: Number,
    files: list[UploadFile],
    encoding: Annotated[str | None, Form()] = None,
    map: Annotated[str | None, Form()] = None,
    start_date: Annotated[str | None, Form()] = None,
    keep_columns: Annotated[bool, Form()] = False,
) -> Response:
    """What is new, changed and gone in files with all or some of its tables. Nothing is stored.

    Without `map`, a saved mapping that fits the files is used. `start_date` replaces the setting, and
    with `keep_columns` the rows that stay keep their cells in columns that the files lack.
    """
    contents = [(file.filename or "", await file.read()) for file in files]
    wishes = updating.Wishes(encoding or None, map or None, start_date or None, keep_columns)
    return encoded(await app.work(updating.previewed, id, contents, wishes))


@router.delete("/{id}", status_code=204)
def delete_problem(app: App, id: Number) -> None:
    """With all its runs."""
    app.store.problems.delete(id)


@router.get("/{id}/workbook", **FILE)
async def download_problem(app: App, id: Number) -> Response:
    """Its tables as they stand."""
    return attachment(*await app.work(problem_workbook, id))


def _revisions(tags: str | None) -> list[int] | None:
    """None for any. A proxy that compresses may have marked a tag as weak."""
    if tags is None or tags.strip() == "*":
        return None
    found = (re.fullmatch(r'(?:W/)?"?([0-9]{1,18})"?', tag.strip()) for tag in tags.split(","))
    return [int(each[1]) for each in found if each]


def _tagged(text: str, revision: int) -> Response:
    response = encoded(text)
    response.headers["ETag"] = f'"{revision}"'
    return response
