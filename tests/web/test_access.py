"""Who is let in. Every request goes to the test's own server on loopback, whatever its headers say."""

import sys

import pytest
from typer.testing import CliRunner

from shopwright import InputError
from shopwright.cli import app
from shopwright.web.access import Access
from tests.problems import printers
from tests.web.serving import Server


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Host": "other.example", "Origin": "http://other.example"},
    ],
)
def test_a_foreign_origin_or_host_is_refused(server, headers):
    before = server.get("/problems")
    assert server.api.post("/problems", json={"tables": printers()}, headers=headers).status_code == 403
    assert server.api.get("/problems", headers=headers).status_code == 403
    assert server.get("/problems") == before


def test_by_default_it_is_on_loopback_and_runs_only_its_own_scripts(server):
    assert server.link.startswith("http://127.0.0.1:")
    page = server.api.get(server.url, headers={"Origin": server.url.rstrip("/")})
    assert page.status_code == 200
    assert "default-src 'none'; script-src 'self';" in page.headers["Content-Security-Policy"]


def test_without_its_token_nothing_is_served(tmp_path):
    with Server(tmp_path, "--allow-host", "plans.example") as server:
        token, api = server.link.partition("?token=")[2], server.api
        for path in ("", "?token=wrong", "api/runs", "api/openapi.json", "static/js/main.js"):
            assert api.get(server.url + path).status_code == 401
        assert api.get("/runs", headers={"Authorization": "Bearer wrong"}).status_code == 401
        assert api.get(
            "/runs", headers={"Authorization": f"Bearer {token}", "Host": "plans.example"}
        ).is_success

        welcome = api.get(server.link)
        assert (welcome.headers["Location"], "HttpOnly" in welcome.headers["Set-Cookie"]) == ("/", True)
        assert api.get("/runs").is_success


@pytest.mark.parametrize(
    ("host", "needs_token"),
    [
        ("127.0.0.1", False),
        ("localhost", False),
        ("::1", False),
        ("0.0.0.0", True),
        ("", True),
        ("plant-pc", True),
    ],
)
def test_beyond_loopback_a_token_is_required(host, needs_token):
    access = Access.of(host)
    assert access.admits(None) != needs_token
    assert access.knows_host("192.0.2.7:8765") == needs_token
    assert not access.knows_host("other.example:8765")


def test_a_weak_token_is_refused():
    with pytest.raises(InputError, match="at least 16"):
        Access.of("127.0.0.1", "")


def test_without_the_extra_it_says_how_to_install_it(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "fastapi", None)
    outcome = CliRunner().invoke(app, ["serve", "--port", "0", "--data", str(tmp_path)])
    assert outcome.exit_code == 2
    assert 'pip install ".[web]"' in outcome.output
