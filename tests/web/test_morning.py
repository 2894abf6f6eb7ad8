"""A planner's morning, from this morning's export to the printed lists."""

from playwright.sync_api import expect

from tests.planners.jit.shop.shops import schedule, workshop
from tests.web.dragging import Board
from tests.web.test_board import sheets_of_paper

EXPORT = """Order No;Part;Customer;Delivery;Penalty
WO-2;Flange;Bolt & Co;02.03.2027 11:00;2
WO-3;Flange;Acme;02.03.2027 12:00;1
"""
COLUMNS = {"job": "Order No", "product": "Part", "due": "Delivery", "tardiness_cost": "Penalty"}
MAPPING = {
    "format": 1,
    "problem": "jit",
    "settings": {"start_date": "2027-03-01", "time_unit": "minute"},
    "tables": {"jobs": {"sheet": "orders", "columns": COLUMNS, "keep": ["Customer"]}},
}
YESTERDAY = schedule(
    ("WO-1", 10, "Saw", "2027-03-01 07:00", "2027-03-01 08:00"),
    ("WO-1", 20, "Mill 1", "2027-03-01 08:00", "2027-03-01 10:00"),
    ("WO-2", 10, "Saw", "2027-03-02 07:00", "2027-03-02 08:00"),
    ("WO-2", 20, "Mill 2", "2027-03-02 08:00", "2027-03-02 10:00"),
)


def flange_shop():
    job = {"product": "Flange", "tardiness_cost": 2}
    data = workshop(
        jobs=[
            job | {"job": "WO-1", "due": "2027-03-01 12:00", "Customer": "Acme"},
            job | {"job": "WO-2", "due": "2027-03-03 11:00", "Customer": "Bolt & Co"},
        ],
        routings=[
            {"product": "Flange", "step": 10, "machine": "Saw", "unit_time": 60},
            {"product": "Flange", "step": 20, "machine": "Mill", "unit_time": 120},
        ],
    )
    del data["operations"]
    return data


def test_the_whole_morning(app, server, tmp_path):
    page, problem = app.page, server.add(flange_shop())
    yesterday = server.start(problem, task="edit", start=YESTERDAY)
    mapping = server.call("POST", "/mappings", {"name": "Open orders", "mapping": MAPPING})
    (export := tmp_path / "orders-0302.csv").write_text(EXPORT)

    # Drop in this morning's export, and see what changed.
    app.open(f"/problems/{problem}")
    page.get_by_label("Today's file").set_input_files(export)
    changes = page.get_by_role("dialog")
    expect(changes).to_contain_text("1 new, 1 changed, 1 gone")
    changes.get_by_label("Start date").fill("2027-03-02")
    app.press("Tab")
    expect(changes).to_contain_text("from 2027-03-01 to 2027-03-02")
    app.button("Take these changes").click()
    server.call("DELETE", f"/mappings/{mapping['id']}")

    # Replan from yesterday's plan, whose first hours stand.
    page.get_by_text("Options", exact=True).click()
    expect(page.get_by_label("Start from")).to_have_value(str(yesterday))
    page.get_by_label("Cores").fill("1")
    page.get_by_label("Keep all before").fill("2027-03-02 08:30")
    app.start_run()
    app.follow("Board")
    board = Board(app)
    expect(app.figure("Cost")).to_have_text("0")

    # Drag two jobs, and see the price.
    page.get_by_label("Zoom out").click()
    page.get_by_label("Zoom out").click()
    saw, mill = board.pick("WO-2 step 10"), board.pick("WO-2 step 20")
    board.says("Tue 2 Mar 08:00 to 10:00")
    hour, lane = saw["width"], (mill["y"] - saw["y"]) / 2
    board.drag(mill, saw["x"] + 3 * hour, mill["y"] - lane)
    board.says("Mill 1")
    expect(app.figure("Cost")).to_have_text("120")
    board.drag(board.pick("WO-3 step 10"), saw["x"], saw["y"])
    board.says("Tue 2 Mar 07:00 to 08:00")
    expect(page.get_by_label("Broken rules")).to_contain_text("holds Saw until")

    # Have the rest repaired, and print the lists.
    repaired = app.start_run("Repair around my changes", "/board")
    app.shows("It keeps every rule")
    expect(app.figure("Cost")).to_have_text("120")
    rows = server.get(f"/runs/{repaired}/result")["plan"]["schedule"]
    assert [(row["job"], row["machine"], row["start"]) for row in rows if row["locked"]] == [
        ("WO-3", "Saw", 420),
        ("WO-2", "Mill 1", 600),
    ]
    app.follow("Dispatch lists")
    lists = page.locator("main .list-page")
    expect(lists.nth(1)).to_contain_text("Bolt & Co")
    assert sheets_of_paper(page) == len({row["machine"] for row in rows})
    page.get_by_label("Machine").select_option("Saw")
    expect(lists.get_by_role("cell", name="WO-")).to_have_text(["WO-3", "WO-2"])
    assert sheets_of_paper(page) == 1
