"""Retakes the manual's pictures: each study from its own command in studies.md, and the web page."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

DOCS = Path(__file__).resolve().parent
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
_COMMAND = [sys.executable, "-m", "shopwright"]
# The charts to show of each study's report, by a word of their titles.
_CHARTS = {
    "disassembly": "against",
    "overhaul": "matters|repair",
    "sequence": "against",
    "cells": "against",
}
_KEEP_CHARTS = """(wanted) => {
    const figures = [...document.querySelectorAll("figure")];
    const kept = figures.filter((figure) => new RegExp(wanted).test(figure.querySelector("h2").innerText));
    const holder = Object.assign(document.createElement("div"), {id: "picture"});
    kept[0].before(holder);
    holder.append(...kept);
}"""


def study_pictures(page: Page, folder: Path) -> None:
    manual = (DOCS / "studies.md").read_text(encoding="utf-8")
    for block, kind in re.findall(r"```sh\n([^`]*)```\n\n!\[.*\]\(images/study-(\w+)\.png\)", manual):
        for line in block.replace("\\\n", " ").splitlines():
            subprocess.run([*_COMMAND, *shlex.split(line)[1:]], cwd=folder, check=True)
        page.goto((folder / f"{kind}.html").as_uri())
        page.wait_for_selector("body:not([data-drawing])")
        page.evaluate(_KEEP_CHARTS, _CHARTS[kind])
        page.locator("#picture").screenshot(path=DOCS / "images" / f"study-{kind}.png")


def mapping_picture(page: Page, folder: Path) -> None:
    manual = (DOCS / "mapping.md").read_text(encoding="utf-8")
    (export := folder / "open-orders.csv").write_text(manual.split('"""')[1].removeprefix("\\\n"))
    page.get_by_label("Your own file").locator("input").set_input_files(export)
    page.get_by_text("Preview:").wait_for()
    page.screenshot(path=DOCS / "images" / "mapping.png")


def board_picture(page: Page, address: str) -> None:
    example = {"kind": "jit", "example": "machine-shop"}
    problem = page.request.post(f"{address}api/problems", data=example).json()["id"]
    order = {"problem": problem, "options": {"time_limit": 3, "threads": 1, "alternatives": False}}
    run = page.request.post(f"{address}api/runs", data=order).json()["id"]
    page.goto(f"{address}#/runs/{run}/board")
    page.get_by_label("Find on the board").fill("WO-4105 step 20", timeout=120_000)
    page.keyboard.press("Enter")
    page.wait_for_timeout(1_000)
    page.screenshot(path=DOCS / "images" / "board.png")


def web_picture(page: Page, folder: Path) -> None:
    serve = [*_COMMAND, "serve", "--port=0", "--no-browser", f"--data={folder}"]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as server:
        try:
            address = next(found[0] for line in server.stdout if (found := re.search(r"http://\S+", line)))
            page.set_viewport_size({"width": 1366, "height": 900})
            page.goto(address)
            mapping_picture(page, folder)
            page.goto(address)
            page.get_by_role("region", name="Overhaul").get_by_role("button", name="Try example").click()
            page.get_by_role("button", name="Solve", exact=True).click()
            page.wait_for_selector(".status.optimal", timeout=120_000)
            page.wait_for_selector(".plot[data-drawn]")
            page.wait_for_timeout(1_000)
            page.screenshot(path=DOCS / "images" / "web.png")
            board_picture(page, address)
        finally:
            server.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        os.environ.setdefault("SHOPWRIGHT_CACHE", scratch)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_QUIET)
        tab = browser.new_page(viewport={"width": 960, "height": 900})
        study_pictures(tab, Path(scratch))
        web_picture(tab, Path(scratch))
