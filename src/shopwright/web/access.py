"""Who may use the server."""

import ipaddress
import secrets
import socket
from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import urlsplit

from shopwright.tables.faults import InputError

_SHORTEST_TOKEN = 16


@dataclass(frozen=True)
class Access:
    token: str | None
    names: frozenset[str]
    public: bool  # whether other machines can reach it

    @classmethod
    def of(cls, host: str, token: str | None = None, names: Iterable[str] = ()) -> "Access":
        """A further name means a proxy or a network, so it calls for a token as another address does."""
        given = {name.lower() for name in names}
        public = not _is_loopback(host)
        if token is not None and not (
            len(token) >= _SHORTEST_TOKEN and token.isascii() and token.isprintable()
        ):
            raise InputError(f"A token needs at least {_SHORTEST_TOKEN} characters, all of them ASCII.")
        if token is None and (public or given):
            token = secrets.token_urlsafe(24)
        own = {host.lower(), socket.gethostname().lower()} if public else set()
        return cls(token, frozenset(given | own), public)

    def knows_host(self, header: str) -> bool:
        """Another site can point a name of its own at this machine, but cannot own a bare address."""
        try:
            parts = urlsplit(f"//{header}")
        except ValueError:
            return False
        name = parts.hostname
        if not name or parts.netloc != header or "@" in header:
            return False
        return _is_loopback(name) or name in self.names or (self.public and _address(name) is not None)

    def admits(self, token: str | None) -> bool:
        if self.token is None:
            return True
        return token is not None and token.isascii() and secrets.compare_digest(token, self.token)


def _is_loopback(host: str) -> bool:
    address = _address(host)
    return host.lower() == "localhost" if address is None else address.is_loopback


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None
