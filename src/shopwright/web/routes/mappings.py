"""/api/mappings"""

from typing import Annotated

from fastapi import APIRouter, Form, Response, UploadFile

from shopwright.tables.schema import Row
from shopwright.web.models.mappings import MappingPreview, NewMapping, SavedMapping
from shopwright.web.replies import encoded
from shopwright.web.routes.context import App, Number
from shopwright.web.saved_mappings import SavedMappings
from shopwright.web.work import mapping

router = APIRouter(prefix="/mappings", tags=["mappings"])
_Text = Annotated[str | None, Form()]


@router.get("", response_model=list[SavedMapping])
def list_mappings(app: App) -> list[Row]:
    """The most recently saved first."""
    return SavedMappings(app.store.file).listed()


@router.post("", response_model=SavedMapping, status_code=201)
async def save_mapping(app: App, new: NewMapping) -> Response:
    """It replaces one of the same name."""
    return encoded(await app.work(mapping.save, new.name, new.mapping), 201)


@router.post("/preview", response_model=MappingPreview | None)
async def preview_mapping(
    app: App,
    files: list[UploadFile],
    encoding: _Text = None,
    kind: _Text = None,
    map: _Text = None,
    if_needed: Annotated[bool, Form()] = False,
) -> Response:
    """What a mapping makes of the files. Nothing is stored.

    `map` is a mapping's JSON or a saved one's name. Without it, one is proposed for the planner `kind`.
    Without either, it is a saved one that suits the files, or else a proposal for the likeliest planner.
    With `if_needed`, the answer is null for files that are better uploaded as they are.
    """
    contents = [(file.filename or "", await file.read()) for file in files]
    options = (encoding or None, kind or None, map or None, if_needed)
    return encoded(await app.work(mapping.previewed, contents, *options))


@router.delete("/{id}", status_code=204)
def delete_mapping(app: App, id: Number) -> None:
    """The problems that were made with it stay."""
    SavedMappings(app.store.file).delete(id)
