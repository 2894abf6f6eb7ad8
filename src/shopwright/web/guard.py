"""What every request passes first: host, origin, token and size."""

from urllib.parse import quote, unquote

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from shopwright.web.access import Access
from shopwright.web.assets import STATIC
from shopwright.web.replies import refuse

MOST_BODY_BYTES = 25_000_000

_TOO_LARGE = (
    f"This is over the upload limit of {MOST_BODY_BYTES // 10**6} MB. Leave out what the plan does not need."
)
_COOKIE_SECONDS = 30 * 86_400
_HEADERS = {
    # Plotly writes its own styles into the page. No script is inline.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache, private",
}


class Guard:
    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app, self._access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        request = Request(scope)
        answer = self._foreign(request) or self._unknown(request) or _oversized(request) or self._app
        await answer(scope, _limited(receive), send_with_headers)

    def _foreign(self, request: Request) -> Response | None:
        host, origin = request.headers.get("host", ""), request.headers.get("origin")
        if not self._access.knows_host(host):
            return refuse(403, "This server does not answer to that host name. See --allow-host.")
        sent_by_another_site = request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if origin not in (None, f"http://{host}", f"https://{host}") or (
            sent_by_another_site and request.scope["path"] != "/"
        ):
            return refuse(403, "Requests from other sites are refused.")
        return None

    def _unknown(self, request: Request) -> Response | None:
        access, path = self._access, request.scope["path"]
        # Cookies know no ports, and one machine may run several servers.
        cookie = f"shopwright-{(request.scope.get('server') or ('', 0))[1]}"
        if access.token and path == "/" and access.admits(request.query_params.get("token")):
            welcome = RedirectResponse("/", 303)
            secure = request.scope["scheme"] == "https"
            welcome.set_cookie(cookie, quote(access.token), _COOKIE_SECONDS, httponly=True, secure=secure)
            return welcome
        scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
        if access.admits(bearer if scheme.lower() == "bearer" else unquote(request.cookies.get(cookie, ""))):
            return None
        denial = (
            FileResponse(STATIC / "token.html", 401)
            if path == "/"
            else refuse(
                401, "This server needs its token. Open its link, or send Authorization: Bearer TOKEN."
            )
        )
        denial.headers["WWW-Authenticate"] = "Bearer"
        return denial


def _oversized(request: Request) -> Response | None:
    declared = int(request.headers.get("content-length", 0))
    return refuse(413, _TOO_LARGE) if declared > MOST_BODY_BYTES else None


def _limited(receive: Receive) -> Receive:
    """A body sent in chunks declares no length."""
    received = 0

    async def counting() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > MOST_BODY_BYTES:
            raise HTTPException(413, _TOO_LARGE)
        return message

    return counting
