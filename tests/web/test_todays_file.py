"""Today's file into yesterday's problem."""

import json

import openpyxl
from playwright.sync_api import expect

import shopwright
from tests.problems import printers
from tests.web.serving import messages
from tests.web.test_second_day import two_jobs

TODAY = "job,duration,due,earliness_cost,tardiness_cost\nC,1,2027-03-12,1,1\nA,1,05.03.2027,1,3\n"
MAPPING = {
    "format": 1,
    "problem": "jit",
    "settings": {"start_date": "2027-01-01", "time_unit": "day"},
    "tables": {
        "jobs": {"sheet": "Orders", "columns": {"job": "Ticket", "duration": "Effort", "due": "Wanted"}}
    },
}


def preview(server, problem, name, content, **form):
    return server.api.post(f"/problems/{problem}/upload", files={"files": (name, content)}, data=form)


def listed(response):
    assert response.is_success, response.text
    return [tuple(row.values()) for table in response.json()["changes"] for row in table["rows"]]


def test_the_changes_are_shown_taken_and_solved_from_yesterdays_plan(app, tmp_path):
    problem = app.server.add(two_jobs("2027-03-05", "2027-03-09"))
    rows = [{"job": "A", "start": 4, "end": 5, "locked": True}, {"job": "B", "start": 7, "end": 8}]
    app.server.start(problem, task="edit", start={"schedule": rows})
    (file := tmp_path / "export 2027-03-02.csv").write_text(TODAY)
    app.open(f"/problems/{problem}")
    app.page.get_by_label("Today's file").set_input_files(file)
    dialog = app.page.get_by_role("dialog")
    expect(dialog).to_contain_text("1 new, 1 changed, 1 gone")
    expect(dialog).to_contain_text("tardiness_cost from 1 to 3")
    dialog.get_by_label("Start date").fill("2027-03-02")
    app.press("Tab")
    expect(dialog).to_contain_text("start_date from 2027-03-01 to 2027-03-02")
    app.button("Take these changes").click()
    expect(app.cell(1, 1)).to_have_text("C")
    app.page.get_by_text("Options", exact=True).click()
    app.page.get_by_label("Cores").fill("1")
    run = app.server.end_of(app.start_run())
    schedule = app.server.get(f"/runs/{run['id']}/result")["plan"]["schedule"]
    assert [(row["job"], row["start_date"]) for row in schedule] == [("A", "2027-03-05"), ("C", "2027-03-11")]


def test_some_tables_replace_only_themselves_and_nothing_is_stored(server, tmp_path):
    problem = server.add(printers())
    before = server.get(f"/problems/{problem}")
    answer = preview(server, problem, "demand.csv", "item,period,quantity\ndrum,2,5\nshell,1,4\nbolt,1,1\n")
    assert listed(answer) == [
        ("new", "shell, 1", "quantity 4"),
        ("new", "bolt, 1", "quantity 1"),
        ("gone", "drum, 1", "quantity 5"),
    ]
    assert list(answer.json()["tables"]) == ["demand"]
    assert '"bolt" is not in items' in messages(answer)
    assert server.get(f"/problems/{problem}") == before
    assert (
        listed(preview(server, problem, "same.xlsx", server.api.get(f"/problems/{problem}/workbook").content))
        == []
    )
    assert "for jit" in messages(preview(server, problem, "other.json", json.dumps(two_jobs(1, 2))))
    assert "No table of this problem" in messages(preview(server, problem, "menu.csv", "soup,price\npea,3\n"))


def test_another_unit_of_time_is_refused_while_tables_stay(server):
    problem = server.add(two_jobs(4, 8))
    settings = "key,value\nproblem,jit\ntime_unit,hour\n"
    assert "counts days in jobs" in messages(preview(server, problem, "settings.csv", settings))


def test_an_export_is_read_through_its_saved_mapping_and_may_leave_other_columns_be(server):
    problem = server.add(two_jobs("2027-03-05", "2027-03-09"))
    saved = server.call("POST", "/mappings", {"name": "Tickets", "mapping": MAPPING})
    export = ("Orders 2 March.csv", "Ticket,Effort,Wanted\nA,2,2027-03-05\nB,1,2027-03-09\n")
    answer = preview(server, problem, *export).json()
    kept = preview(server, problem, *export, keep_columns="true")
    ours = preview(server, problem, "jobs.csv", TODAY).json()
    server.call("DELETE", f"/mappings/{saved['id']}")
    assert (answer["mapping"], answer["start_date"], ours["mapping"]) == ("Tickets", "2027-03-01", None)
    assert answer["lacking"] == ["jobs.earliness_cost", "jobs.tardiness_cost"]
    assert listed(kept) == [("changed", "A", "duration from 1 to 2")]


def test_limits_on_a_column_of_the_users_own_are_uploaded_edited_solved_and_downloaded(app, tmp_path):
    tables = printers()
    tables["items"][1]["volume"] = 1
    tables["limits"] = [
        {"limit": "Shelf", "table": "stock", "times": "items.volume", "at_most": 6, "cost": 0.5}
    ]
    shopwright.read(tables).write(file := tmp_path / "shelves.xlsx")
    app.open()
    app.page.locator("input[type=file]").set_input_files(file)
    app.shows("The data is sound")
    app.cell(2, 1).click()
    app.press("End")
    app.page.keyboard.type("1,5\n")
    app.start_run()
    expect(app.figure("Cost")).to_have_text("255.75")
    expect(app.page.get_by_role("table", name="Line by line")).to_contain_text("200.00")
    data, plan = (app.download(app.button(f"Download {name}"), tmp_path) for name in ("data", "workbook"))
    assert shopwright.check(data, plan).costs["limits"] == 0.75
    assert "limit_use" in openpyxl.load_workbook(plan).sheetnames
