"""`serve`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from shopwright.cli.output import command
from shopwright.tables.faults import InputError

_EXTRA = ("fastapi", "uvicorn", "python_multipart")


def serve(
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="0 takes any free port.")] = 8765,
    data: Annotated[
        Path | None,
        Option(metavar="DIR", help="Where problems and runs are kept. By default, your data folder."),
    ] = None,
    host: Annotated[
        str, Option(metavar="ADDRESS", help="Where to listen. Beyond this machine, a token is required.")
    ] = "127.0.0.1",
    token: Annotated[
        str | None,
        Option(
            metavar="TEXT", envvar="SHOPWRIGHT_TOKEN", help="By default, a new one where one is required."
        ),
    ] = None,
    allow_host: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="A further name by which it is reached. May be repeated."),
    ] = None,
    queue: Annotated[int, Option(metavar="N", min=1, help="The most runs that may wait.")] = 50,
    browser: Annotated[bool, Option(help="Open the page, when started from a terminal.")] = True,
) -> None:
    """Start the web page, on which all of this can be done without a terminal."""
    with command():
        _require_extra()
        from shopwright.web import server
        from shopwright.web.access import Access

        folder = data or server.default_folder()

        def announce(link: str) -> None:
            print(f"Shopwright is at {link}\nRuns are kept in {folder}. Ctrl-C stops it.", flush=True)
            if browser and sys.stdout.isatty():
                _open(link)

        server.serve(host, port, folder, Access.of(host, token, allow_host or ()), queue, announce)


def _require_extra() -> None:
    from importlib.util import find_spec

    if not all(map(find_spec, _EXTRA)):
        raise InputError('The web page needs the extra "web". In the checkout, run: pip install ".[web]"')


def _open(link: str) -> None:
    import os
    import threading
    import webbrowser

    # Without a desktop, a text browser would take over the terminal.
    if sys.platform in ("win32", "darwin") or os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY"}:
        threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()
