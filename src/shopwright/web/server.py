"""Listens, and serves until it is stopped."""

import contextlib
import socket
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

import platformdirs
import uvicorn

from shopwright.tables.faults import InputError
from shopwright.web import database
from shopwright.web.access import Access
from shopwright.web.app import create_app
from shopwright.web.store import Store


def default_folder() -> Path:
    return platformdirs.user_data_path("shopwright", appauthor=False)


def serve(
    host: str, port: int, folder: Path, access: Access, most_waiting: int, on_ready: Callable[[str], None]
) -> None:
    """`on_ready` is given the page's link, once a request for it would be heard."""
    with database.claimed(folder) as file, _listener(host, port) as listener:
        config = uvicorn.Config(
            create_app(Store(file), access, most_waiting),
            log_level="warning",
            lifespan="on",
            ws="none",
            server_header=False,
            timeout_graceful_shutdown=3,
        )
        on_ready(_link(host, listener.getsockname()[1], access))
        with contextlib.suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listener(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        raise InputError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Try another --port."
        ) from None
    # Connections inherit this. Without it, each small reply waits 40 ms for the client's acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _link(host: str, port: int, access: Access) -> str:
    name = socket.gethostname() if host in ("", "0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return f"http://{name}:{port}/" + (f"?token={quote(access.token, safe='')}" if access.token else "")
