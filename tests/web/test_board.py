"""The planning board and the dispatch lists, in the browser."""

import re

from playwright.sync_api import expect

import shopwright
from tests.planners.jit.shop.shops import ROWS, schedule, workshop
from tests.web.dragging import Board

SLOW_MILL = {"job": "B", "step": 20, "machine": "Mill 2", "duration": 240}


def kept(server, data, plan):
    return server.start(server.add(data), task="edit", start=plan)


def two_mills(**tables):
    data = workshop(**tables)
    data["operations"][3:] = [SLOW_MILL | {"machine": "Mill 1", "duration": 180}, SLOW_MILL]
    return data


def sheets_of_paper(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf()))


def test_work_is_dragged_priced_locked_and_undone_with_the_table(app):
    app.open(f"/runs/{kept(app.server, two_mills(), schedule(*ROWS))}/board")
    board = Board(app)
    saw, first, second = (board.pick(words) for words in ("A step 10", "A step 20", "B step 20"))
    lane, minute = first["y"] - saw["y"], saw["width"] / 60

    board.drag(second, second["x"] + 2, second["y"] + lane)
    board.says("Mill 2")
    board.says("Mon 1 Mar 10:00 to 14:30")  # an hour longer there, with the break in it
    expect(app.button("Undo")).to_be_enabled()
    board.drag(board.box(), saw["x"] + 310 * minute, saw["y"])  # into the break, over the saw
    board.says("Mill 1")
    board.says("Mon 1 Mar 12:30 to 15:30")
    expect(app.figure("Cost")).to_have_text("60")
    board.drag(board.box(), first["x"], first["y"], lambda: app.press("Escape"))
    board.says("12:30 to 15:30")
    board.drag(board.box(), first["x"] + 60 * minute, first["y"])
    app.shows("It breaks rules in 2 places")
    board.says("before B step 10 ends")

    app.press("Control+z", "Space")
    app.shows("keeps 1 locked row")
    app.press("Shift+ArrowLeft")
    board.says("It is locked")
    app.follow("Edit and replan")
    expect(app.cell(4, 4)).to_have_text("2027-03-01 12:30")
    app.button("Undo").click()
    app.type_into(1, 4, "soon")
    app.follow("Board")
    app.shows("cannot be read")
    app.button("Undo").click()
    app.button("Undo").click()
    board.pick("B step 20")
    board.says("10:00 to 14:30")
    app.page.reload()
    Board(app).pick("B step 20")
    board.says("10:00 to 14:30")


def test_the_keyboard_selects_moves_and_zooms(app):
    app.open(f"/runs/{kept(app.server, two_mills(), schedule(*ROWS))}/board")
    board = Board(app)
    board.chart.focus()
    app.press("ArrowRight", "ArrowRight", "]")
    board.says("Mon 1 Mar 10:00 to 13:30")
    width = board.box()["width"]
    app.press("+")
    assert board.box()["width"] > 1.5 * width
    app.press("0", "Shift+ArrowDown", "Shift+ArrowRight", "Shift+ArrowRight", "Shift+ArrowLeft")
    board.says("Mon 1 Mar 10:05 to 14:35")
    run = app.start_run("Save as a run", "/board")
    last = app.server.get(f"/runs/{run}/result")["plan"]["schedule"][-1]
    assert (last["machine"], last["start"], last["end"]) == ("Mill 2", 605, 875)


def test_a_task_stays_in_the_bay_it_is_put_in_and_shows_solar_hijri_dates(app):
    names = ["بالگرد ۱", "H2"]
    data = {
        "settings": {
            "problem": "overhaul",
            "dates": "solar_hijri",
            "start_date": "1406/01/01",
            "time_unit": "day",
        },
        "products": [{"product": name, "weight": 1, "customer": f"<i>{name} Air"} for name in names],
        "tasks": [{"product": name, "shop": "Hangar", "duration": 30} for name in names],
        "shops": [{"shop": "Hangar", "bays": 3}],
    }
    plan = {"schedule": [{"product": name, "shop": "Hangar", "start": 0} for name in names]}
    app.open(f"/runs/{kept(app.server, data, plan)}/board")
    board = Board(app)
    board.pick("h2 air")
    app.press("Shift+ArrowDown", "Shift+ArrowRight", "Shift+ArrowRight", "Space")
    app.shows("keeps 1 locked row")
    expect(app.figure("Cost")).to_have_text("62")
    for words in ("Hangar bay 3", "Tue 1406/01/03 to Thu 1406/02/02", "Customer <i>H2 Air"):
        board.says(words)
    app.follow("Dispatch lists")
    app.shows("These lists lack your edits")
    app.shows("Sun 1406/01/01")
    assert sheets_of_paper(app.page) == 2


def test_a_unit_is_moved_along_the_strip_and_the_rest_is_repaired_around_it(app):
    data = {
        "settings": {"problem": "sequence", "cycle_time": 1},
        "demand": [{"model": "Coupe", "quantity": 2}, {"model": "<b>Van", "quantity": 3}],
        "rules": [{"option": "sunroof", "at_most": 1, "window": 2, "cost": 7}],
        "options": [{"model": "Coupe", "option": "sunroof"}],
    }
    models = ["Coupe", "<b>Van", "<b>Van", "Coupe", "<b>Van"]
    plan = {"sequence": [{"position": at, "model": model} for at, model in enumerate(models, 1)]}
    app.open(f"/runs/{kept(app.server, data, plan)}/board")
    tiles = app.page.get_by_role("listbox", name="Sequence").get_by_role("option")
    tiles.nth(0).drag_to(tiles.nth(2))
    expect(tiles.locator("b")).to_have_text(["<b>Van", "<b>Van", "Coupe", "Coupe", "<b>Van"])
    expect(app.figure("Cost")).to_have_text("7")
    app.press("ArrowRight")
    app.shows("More than 1 in 2 with sunroof")
    run = app.start_run("Repair around my changes", "/board")
    expect(app.figure("Cost")).to_have_text("0")
    rows = app.server.get(f"/runs/{run}/result")["plan"]["sequence"]
    assert [(row["position"], row["model"]) for row in rows if row["locked"]] == [(3, "Coupe")]


def test_the_report_prints_a_page_a_machine(app, tmp_path):
    page, data = app.page, workshop()
    data["jobs"][0] |= {
        "customer": "</script><i>Acme",
        "drawing": "D-17",
    }  # enough to turn the page on its side
    shopwright.solve(data, threads=1).write(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    page.get_by_text("Dispatch lists to print").click()
    expect(page.locator(".list-page").first).to_contain_text("</script><i>Acme")
    machines = page.locator(".list-page").count()
    page.evaluate("window.print = () => {}")
    page.get_by_role("button", name="Print").click()
    assert sheets_of_paper(page) == machines > 1
