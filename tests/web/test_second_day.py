"""Dates stay dates, and yesterday's run knows that it is yesterday's."""

import json
import sqlite3

import pytest
from playwright.sync_api import expect

import shopwright
from shopwright.web.database import FILE_NAME, MIGRATIONS, claimed
from shopwright.web.store import Store
from tests.problems import printers


def dated(tables, start="2027-03-01", unit="day"):
    return tables | {"settings": tables["settings"] | {"start_date": start, "time_unit": unit}}


def two_jobs(*dues, **settings):
    jobs = [
        {"job": job, "duration": 1, "due": due, "earliness_cost": 1, "tardiness_cost": 1}
        for job, due in zip("AB", dues, strict=True)
    ]
    return dated({"settings": {"problem": "jit"} | settings, "jobs": jobs})


def test_dates_stay_dates_in_both_editors_and_in_downloads(app, tmp_path):
    problem = app.open_table(two_jobs("05/03/2027", "13/03/2027"), "Jobs")
    expect(app.cell(1, 3)).to_have_text("2027-03-05")
    app.tab("Settings").click()
    app.page.get_by_label("Start date").fill("2027-03-02")
    files = [app.download(app.button("Download workbook"), tmp_path)]
    app.open(f"/runs/{app.server.solve(problem)}")
    files.append(app.download(app.button("Download data"), tmp_path))
    for file in files:
        moved = shopwright.read(file, settings={"start_date": "2027-03-03"})
        assert [job["due"] for job in moved.to_dict()["jobs"]] == [2, 10]
    app.follow("Edit and replan")
    expect(app.cell(1, 2)).to_have_text("2027-03-04")
    app.shows("It keeps every rule")


def test_dates_are_stored_as_typed_and_numbers_as_numbers(server):
    tables = dated(printers(), unit="week")
    periods = ["2027-02-20", "2027-03-03", 2]  # the first is overdue, and is planned together with the second
    tables["demand"] = [{"item": "drum", "period": period, "quantity": 1} for period in periods]
    assert server.get(f"/problems/{server.add(tables)}")["tables"]["demand"] == tables["demand"]
    dues = ["2027-03-05", "2027-03-06 00:00"]
    stored = server.get(f"/problems/{server.add(two_jobs(*dues, due_at='12:00'))}")["tables"]
    assert [job["due"] for job in stored["jobs"]] == dues


def test_an_outdated_run_is_marked_and_replanned_on_the_current_data(app):
    tables = two_jobs(4, 8)
    problem = app.server.add(tables)
    run = app.server.solve(problem)
    stored = app.server.get(f"/problems/{problem}")["tables"]
    for changed, is_outdated in [({"jobs": []}, True), (stored, False), (dated(tables, "2027-03-02"), True)]:
        app.server.call("PATCH", f"/problems/{problem}", {"tables": changed})
        assert app.server.get(f"/runs/{run}")["outdated"] is is_outdated
    app.open(f"/runs/{run}")
    app.shows("The data has changed since this run")
    expect(app.page.locator("main")).not_to_contain_text("Proven optimal")
    expect(app.page.locator("#sidebar")).to_contain_text("Outdated")
    expect(app.button("Solve with the current data")).to_be_visible()

    app.follow("Edit and replan")
    app.cell(1, 4).click()
    app.shows("keeps 1 locked row")
    app.page.reload()
    app.shows("keeps 1 locked row")
    app.follow("Tables")
    app.follow("Edit and replan")
    app.button("Undo").click()
    app.shows("Lock the rows that must stay")
    app.press("Control+y")
    app.shows("keeps 1 locked row")
    again = app.server.end_of(app.start_run("Solve again"))
    assert not again["outdated"]
    locked, _ = app.server.get(f"/runs/{again['id']}/result")["plan"]["schedule"]
    assert (locked["start"], locked["start_date"]) == (2, "2027-03-04")


@pytest.mark.parametrize(
    ("before", "table", "column", "after"),
    [
        (two_jobs(4, 8.5), "jobs", "due", ["2027-03-05", "2027-03-09 12:00"]),
        (two_jobs(4, "soon"), "jobs", "due", ["2027-03-05", "soon"]),
        (dated(printers(), unit="month"), "demand", "period", ["2027-03-01", "2027-04-01"]),
        (printers(capacity="100,5"), "periods", "capacity", [100.5, 100.5]),
        (printers(), "demand", "period", [1, 2]),
    ],
)
def test_a_stored_problem_is_migrated_and_its_runs_know_their_data(tmp_path, before, table, column, after):
    old = sqlite3.connect(tmp_path / FILE_NAME)
    old.executescript(f"{MIGRATIONS[0]}; PRAGMA user_version = 1")
    kind = before["settings"]["problem"]
    old.execute("INSERT INTO problems VALUES (1, 'old', ?, '', 'null', ?)", (kind, json.dumps(before)))
    for run, tables in enumerate([before | {table: before[table][:1]}, before], 1):
        old.execute(
            "INSERT INTO runs VALUES (?, 1, '', 'solve', '{}', '', 'finished', NULL, '', NULL)", (run,)
        )
        old.execute("INSERT INTO documents VALUES (?, 'tables', ?)", (run, json.dumps(tables)))
    old.commit()
    old.close()
    with claimed(tmp_path) as file:
        store = Store(file)
        assert [row[column] for row in store.problems.get(1)["tables"][table]] == after
        assert [store.runs.get(run)["outdated"] for run in (1, 2)] == [True, False]
        assert store.runs.document(2, "tables") == before
