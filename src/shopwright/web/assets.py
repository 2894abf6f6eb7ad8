"""The page's own files, and the two that it shares with the report."""

import mimetypes
from pathlib import Path

from fastapi import FastAPI
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

from shopwright import report
from shopwright.report.page import plotly_script

STATIC = Path(__file__).parent / "static"


def add_assets(app: FastAPI) -> None:
    # The Windows registry may call scripts plain text, which a browser will not run.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")

    @app.get("/", include_in_schema=False)
    async def page() -> FileResponse:
        return FileResponse(STATIC / "index.html")

    app.mount("/static/plotly", StaticFiles(directory=plotly_script().parent))
    app.mount("/static/report", StaticFiles(directory=Path(report.__file__).parent / "static"))
    app.mount("/static", StaticFiles(directory=STATIC))
