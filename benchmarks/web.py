"""How quick the web page stays: `python -m benchmarks.web`. It starts a server of its own on loopback."""

import contextlib
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial

import httpx
import numpy as np
from playwright.sync_api import Page, sync_playwright

import shopwright
from benchmarks.printing import print_heading, print_row

QUEUED, ROWS = 20, 5_000
ROUNDS, FRAMES, EDITS = 40, 300, 20
ANSWER_MS = 200
FRAME_MS = 34  # at 60 frames a second, never two missed in a row
KEY_MS = 100
CHECKED_MS = 1_000
OPERATIONS, OPENINGS, MOVES = 3_000, 5, 40
OPEN_MS, PRICED_MS = 2_000, 300

_SCROLL = """async (frames) => {
    const grid = document.querySelector("[role=grid]");
    const times = [];
    let before = await new Promise(requestAnimationFrame);
    for (let frame = 1; frame <= frames; frame++) {
        grid.scrollTop = (grid.scrollHeight * frame) / frames;
        const now = await new Promise(requestAnimationFrame);
        times.push(now - before);
        before = now;
    }
    return times;
}"""
# A timer set in an animation frame fires once that frame is painted.
_TIME_KEYS = """() => {
    window.keyTimes = [];
    addEventListener("keydown", ({ timeStamp }) => requestAnimationFrame(
        () => setTimeout(() => keyTimes.push(performance.now() - timeStamp))), true);
}"""
# Frames count while the mouse is down, and a price from its release until the new figure is painted.
_TIME_BOARD = """() => {
    Object.assign(window, { frameTimes: [], priceTimes: [] });
    let [held, before, dropped] = [false, 0, 0];
    addEventListener("pointerdown", () => { held = true; }, true);
    addEventListener("pointerup", ({ timeStamp }) => { [held, dropped] = [false, timeStamp]; }, true);
    requestAnimationFrame(function frame(now) {
        if (held) frameTimes.push(now - before);
        before = now;
        requestAnimationFrame(frame);
    });
    new MutationObserver(() => {
        const since = dropped;
        dropped = 0;
        if (since) requestAnimationFrame(() => setTimeout(() => priceTimes.push(performance.now() - since)));
    }).observe(document.querySelector(".board-price"), { childList: true });
}"""

Measured = tuple[str, list[float], float]  # what, its milliseconds, and the target for their 95th percentile


@contextlib.contextmanager
def served() -> Iterator[httpx.Client]:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "shopwright", "serve", "--port", "0", "--data", folder]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                url = re.search(r"http\S+", server.stdout.readline())[0]
                hooks = {"response": [httpx.Response.raise_for_status]}
                with httpx.Client(base_url=url, timeout=60, trust_env=False, event_hooks=hooks) as client:
                    yield client
            finally:
                server.terminate()


def answers_under_load(client: httpx.Client) -> Iterator[Measured]:
    """One solve runs on all its cores, and twenty wait behind it."""
    example = _created(client, "/api/problems", {"kind": "overhaul"})
    solved = _solving(client, example)
    client.post(f"/api/runs/{solved}/stop")
    _wait(client, solved, lambda run: run["state"] == "finished")
    plan = client.get(f"/api/runs/{solved}/view").json()["plan"]
    tables = client.get(f"/api/problems/{example}").json()["tables"]
    hard = _created(
        client, "/api/problems", {"tables": shopwright.generate("overhaul", products=60).to_dict()}
    )
    running = _solving(client, hard)
    for _ in range(QUEUED):
        _created(client, "/api/runs", {"problem": hard})
    requests = {
        "the page": partial(client.get, "/"),
        "the list of runs": partial(client.get, "/api/runs"),
        "a solve's progress": partial(client.get, f"/api/runs/{running}"),
        "a problem's tables": partial(client.get, f"/api/problems/{example}"),
        "saving and checking an edit": partial(
            client.patch, f"/api/problems/{example}", json={"tables": tables}
        ),
        "a result with its charts": partial(client.get, f"/api/runs/{solved}/view"),
        "pricing an edited plan": partial(client.post, f"/api/runs/{solved}/check", json={"plan": plan}),
    }
    rounds = [[_timed(request) for request in requests.values()] for _ in range(ROUNDS)]
    states = [run["state"] for run in client.get("/api/runs").json()]
    assert (states.count("running"), states.count("queued")) == (1, QUEUED), "the load did not last"
    client.delete(f"/api/problems/{hard}")
    for name, times in zip(requests, zip(*rounds, strict=True), strict=True):
        yield f"{QUEUED} solves queued: {name}", list(times), ANSWER_MS


def long_table(client: httpx.Client, page: Page) -> Iterator[Measured]:
    problem = _created(client, "/api/problems", {"tables": shopwright.generate("jit", jobs=ROWS).to_dict()})
    page.goto(f"{client.base_url}#/problems/{problem}")
    page.locator(f"[aria-rowcount='{ROWS + 1}']").wait_for()
    yield f"{ROWS:,} rows: a frame, scrolling from top to bottom", page.evaluate(_SCROLL, FRAMES), FRAME_MS

    def edit(number: int) -> None:
        with page.expect_response(lambda response: response.request.method == "PATCH"):
            page.keyboard.type(f"{number}\n", delay=30)

    page.locator(f"[aria-rowindex='{ROWS - 5}'] [role=gridcell]").nth(2).click()
    page.keyboard.press("PageUp")
    page.keyboard.press("PageUp")
    page.evaluate(_TIME_KEYS)
    checked = [_timed(partial(edit, 100 + number)) for number in range(EDITS)]
    yield f"{ROWS:,} rows: from a key to its frame", page.evaluate("keyTimes"), KEY_MS
    yield f"{ROWS:,} rows: an edit typed, saved and checked", checked, CHECKED_MS


def large_board(client: httpx.Client, page: Page) -> Iterator[Measured]:
    """A generated shop, dragged with all its bars in sight."""
    data = shopwright.generate("jit", jobs=OPERATIONS * 2 // 9 + 30, machines=20, people=6).to_dict()
    run = _solving(client, _created(client, "/api/problems", {"tables": data}))
    client.post(f"/api/runs/{run}/stop")
    _wait(client, run, lambda run: run["state"] == "finished")

    def open_board() -> None:
        page.goto(f"{client.base_url}#/runs/{run}/board")
        page.locator(".gantt[data-drawn]").wait_for()

    opened = []
    for _ in range(OPENINGS):
        page.goto("about:blank")
        opened.append(_timed(open_board))
    bars = client.get(f"/api/runs/{run}/board").json()["gantt"]["bars"]
    assert len(bars) >= OPERATIONS
    what = f"{len(bars):,} operations"
    yield f"{what}: the board opens", opened, OPEN_MS

    page.get_by_label("Fit the whole plan").click()
    page.evaluate(_TIME_BOARD)
    search, middle = page.get_by_label("Find on the board"), page.viewport_size["width"] * 0.6
    for done, bar in enumerate(bars[:: len(bars) // MOVES][:MOVES]):
        search.fill(f"{bar['owner']} {bar['name']}")
        search.press("Enter")
        page.wait_for_timeout(400)
        box = page.locator(".gantt-cursor").bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + (150 if x < middle else -150), y, steps=15)
        page.mouse.up()
        page.wait_for_function("(done) => priceTimes.length > done", arg=done, polling=100)
    yield f"{what}: a frame of a drag", page.evaluate("frameTimes"), FRAME_MS
    yield f"{what}: from a drop to its price", page.evaluate("priceTimes"), PRICED_MS


def _created(client: httpx.Client, path: str, body: dict) -> int:
    return client.post(path, json=body).json()["id"]


def _solving(client: httpx.Client, problem: int) -> int:
    number = _created(client, "/api/runs", {"problem": problem, "options": {"time_limit": 300}})
    _wait(client, number, lambda run: run["status"])
    return number


def _wait(client: httpx.Client, number: int, holds: Callable[[dict], object]) -> None:
    for _ in range(1_500):
        if holds(client.get(f"/api/runs/{number}").json()):
            return
        time.sleep(0.2)
    raise TimeoutError(f"Run {number} did not get on.")


def _timed(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return (time.perf_counter() - began) * 1000


def _print(what: str, times: list[float], target: float) -> bool:
    median, high = np.percentile(times, [50, 95])
    print_row(
        [what, len(times), f"{median:.0f}", f"{high:.0f}", target, "met" if high <= target else "missed"]
    )
    return bool(high <= target)


def main() -> None:
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    print_heading(["measure", "samples", "median, ms", "95th percentile, ms", "target, ms", "verdict"])
    with served() as client:
        met = [_print(*measured) for measured in answers_under_load(client)]
        if chromium is None:
            sys.exit("Chromium is not on the PATH, so the long table and the board were not measured.")
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium, args=quiet)
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            met += [_print(*measured) for measured in long_table(client, page)]
            met += [_print(*measured) for measured in large_board(client, page)]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
