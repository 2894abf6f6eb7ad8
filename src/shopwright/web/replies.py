"""Responses: JSON that a worker has already encoded, files, and refusals in one shape."""

from urllib.parse import quote

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from shopwright.tables.faults import Fault, InputError
from shopwright.web.encoding import refusal, to_json
from shopwright.web.errors import QueueFullError, RefusedError

_MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
}


def encoded(text: str, status: int = 200) -> Response:
    return Response(text, status, media_type="application/json")


def attachment(name: str, content: bytes) -> Response:
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    return Response(content, headers=headers, media_type=_MEDIA_TYPES[name.rpartition(".")[2]])


def refuse(status: int, error: InputError | str) -> Response:
    return encoded(to_json(refusal(InputError(error) if isinstance(error, str) else error)), status)


def add_refusals(app: FastAPI) -> None:
    @app.exception_handler(InputError)
    async def bad_input(_: Request, error: InputError) -> Response:
        return refuse(422, error)

    @app.exception_handler(RequestValidationError)
    async def bad_request(_: Request, error: RequestValidationError) -> Response:
        faults = [Fault(f"{'.'.join(map(str, each['loc']))}: {each['msg']}.") for each in error.errors()]
        return refuse(422, InputError(faults))

    @app.exception_handler(RefusedError)
    async def refused(_: Request, error: RefusedError) -> Response:
        response = refuse(error.status, str(error))
        if isinstance(error, QueueFullError):
            response.headers["Retry-After"] = "10"
        return response

    @app.exception_handler(HTTPException)
    async def not_served(_: Request, error: HTTPException) -> Response:
        response = refuse(error.status_code, error.detail)
        response.headers.update(error.headers or {})
        return response

    @app.exception_handler(Exception)
    async def failed(_: Request, error: Exception) -> Response:
        return refuse(500, "Something went wrong in the server. Its terminal has the details.")
