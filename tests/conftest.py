import os
import re

import pytest

from tests.support import program

# A plan that fails its check, a crash or a false bound fails the test, where a user would get a notice.
os.environ["SHOPWRIGHT_STRICT"] = "1"


@pytest.fixture(autouse=True)
def _runs_are_kept_apart(tmp_path_factory, monkeypatch):
    """No study reads or fills the user's own cache."""
    monkeypatch.setenv("SHOPWRIGHT_CACHE", str(tmp_path_factory.getbasetemp() / "cache"))


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = program("chromium", "chromium-browser", "google-chrome")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=chromium, args=[*quiet, "--enable-unsafe-swiftshader"]
        )


@pytest.fixture
def page(browser):
    """A browser tab that fails its test on a console error or a request that leaves this machine."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    page, trouble = context.new_page(), []
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    outside = re.compile(r"^(https?|wss?)://(?!127\.0\.0\.1[:/]|localhost[:/])")
    context.route(outside, lambda route: (trouble.append(route.request.url), route.abort()))
    yield page
    context.close()
    assert not trouble
