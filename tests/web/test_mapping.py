"""Another system's export, today and tomorrow."""

import json

from playwright.sync_api import expect

import shopwright
from tests.tables.exports import ORDERS, mapping, written


def test_an_export_is_matched_once_and_read_again_tomorrow(app, server, tmp_path):
    def give(text, name):
        app.open()
        app.page.get_by_label("Your own file").locator("input").set_input_files(written(tmp_path, text, name))

    def stored():
        app.button("Use this mapping").click()
        app.page.wait_for_url("**/problems/*")
        return server.get(f"/problems/{app.page.url.rpartition('/')[2]}")["tables"]["jobs"]

    before = len(server.get("/problems"))
    give(ORDERS, "orders-0301.csv")
    app.shows("This mapping is a guess")
    assert len(server.get("/problems")) == before
    jobs = app.page.get_by_role("region", name="Jobs")
    expect(jobs.get_by_label("Duration: unit")).to_have_value("minute")
    app.page.get_by_label("Start date").fill("2027-03-01")
    app.page.get_by_label("Time unit").select_option("hour")
    jobs.get_by_text("further columns").click()
    jobs.get_by_label("Earliness cost", exact=True).select_option("constant")
    jobs.get_by_label("Earliness cost: constant").fill("2")
    jobs.get_by_label("Only rows where").fill("Status!=closed")
    app.shows("Preview: 2 rows")
    file = app.download(app.button("Download mapping"), tmp_path)
    assert len(shopwright.read(tmp_path / "orders-0301.csv", map=file).to_dict()["jobs"]) == 2
    assert [(job["duration"], job["earliness_cost"], job["Customer"]) for job in stored()] == [
        (1.5, 2, "Acme"),
        (4, 2, "Acme"),
    ]

    give(ORDERS.replace("Penalty", "Fine"), "orders-0302.csv")
    app.shows("This is your saved mapping orders.")
    app.shows("row 3, column Penalty: This column is missing")
    jobs.get_by_label("Tardiness cost", exact=True).select_option(label="Fine")
    app.shows("The data is sound.")
    assert [job["tardiness_cost"] for job in stored()] == [40.5, 1250]
    (saved,) = server.get("/mappings")
    server.call("DELETE", f"/mappings/{saved['id']}")


def test_an_upload_takes_a_mapping_and_locates_errors_in_the_export(server):
    def upload(text, using):
        return server.api.post(
            "/problems/upload", files=[("files", ("orders.csv", text))], data={"map": using}
        )

    (error,) = upload(ORDERS.replace("240", "soon"), json.dumps(mapping())).json()["upload"]["errors"]
    assert (error["file"], error["row"], error["column"]) == ("orders.csv", 6, "Run time (min)")
    assert upload(ORDERS, "never saved").status_code == 404
    assert server.api.post("/mappings", json={"name": "x", "mapping": mapping(where="?")}).status_code == 422
