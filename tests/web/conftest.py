import pytest

from tests.web.serving import PATIENCE, Server


@pytest.fixture(scope="session")
def _shared_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("runs"), "--queue", "3") as server:
        yield server


@pytest.fixture
def server(_shared_server):
    """One server for all tests, whose queue each test leaves empty."""
    yield _shared_server
    for run in _shared_server.get("/runs"):
        if run["state"] in ("queued", "running"):
            _shared_server.call("POST", f"/runs/{run['id']}/stop")


@pytest.fixture
def app(server, page):
    from playwright.sync_api import expect

    from tests.web.driving import App

    page.emulate_media(reduced_motion="reduce")  # without a graphics card, animation is most of the work
    page.set_default_timeout(PATIENCE * 1000)
    expect.set_options(timeout=PATIENCE * 1000)
    return App(page, server)
