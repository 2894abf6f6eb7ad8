"""/api/problems"""

from typing import Annotated

from fastapi import APIRouter, Form, Response, UploadFile

from shopwright.tables.schema import Row
from shopwright.web.models.problems import NewProblem, Problem, ProblemChange, ProblemEntry, Review
from shopwright.web.replies import attachment, encoded
from shopwright.web.routes.context import FILE, App, Number
from shopwright.web.work import problems, uploads
from shopwright.web.work.files import problem_workbook

router = APIRouter(prefix="/problems", tags=["problems"])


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
async def get_problem(app: App, id: Number) -> Response:
    """Its tables, and what is wrong in them."""
    return encoded(await app.work(problems.in_full, id))


@router.patch("/{id}", response_model=Review)
async def change_problem(app: App, id: Number, change: ProblemChange) -> Response:
    """Rename it or replace tables, and check it again. Its runs keep the tables that they had."""
    return encoded(await app.work(problems.change, id, change.name, change.tables))


@router.delete("/{id}", status_code=204)
def delete_problem(app: App, id: Number) -> None:
    """With all its runs."""
    app.store.problems.delete(id)


@router.get("/{id}/workbook", **FILE)
async def download_problem(app: App, id: Number) -> Response:
    """Its tables as they stand."""
    return attachment(*await app.work(problem_workbook, id))
