"""The table editor and the other controls, in Chromium."""

import json

from playwright.sync_api import expect

from tests.problems import printers
from tests.web.serving import eventually

_DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def test_rows_are_added_edited_deleted_and_restored_by_keyboard(app):
    problem = app.open_table(printers(), "Yields")
    app.press("ArrowRight", *["Tab"] * 6)  # to Demand, then past its search and buttons
    expect(app.page.get_by_role("grid", name="Demand")).to_be_focused()
    app.press("Control+End", "Control+Enter", *"shell", "Tab", "2", "Tab", "3", "Enter")
    app.press("Control+Home", "End", "9", "Escape", "F2", "0", "Enter", "Control+Delete")
    first, second = printers()["demand"]
    added = {"item": "shell", "period": 2, "quantity": 3}
    app.has_saved(problem, "demand", [first | {"quantity": 50}, added])
    app.press("Control+z", "Control+z", "Control+y")
    app.has_saved(problem, "demand", [first | {"quantity": 50}, second, added])


def test_a_block_is_pasted_from_a_spreadsheet_and_copied_back(app):
    problem = app.open_table(printers(), "Items")
    app.cell(3, 1).click()
    app.clipboard("paste", 'Item\tHolding cost\r\nshell\t0,5\r\n"3"" bolt"\t2\r\n=A1\t\r\n')
    eventually(lambda: len(app.server.get(f"/problems/{problem}")["tables"]["items"]) == 5)
    saved = app.server.get(f"/problems/{problem}")
    assert saved["errors"] == []
    assert [(row["item"], row.get("holding_cost")) for row in saved["tables"]["items"][2:]] == [
        ("shell", 0.5),
        ('3" bolt', 2),
        ("=A1", None),
    ]
    assert app.clipboard("copy") == 'shell\t0.5\n"3"" bolt"\t2\n\'=A1\t'


def test_a_long_table_draws_only_what_is_in_sight(app):
    tables = printers()
    tables["items"] += [{"item": f"part {number}"} for number in range(4, 5001)]
    tables["items"][4321]["holding_cost"] = "dear"
    app.open_table(tables, "Items")
    app.button("items, row 4322, column holding_cost").click()
    expect(app.cell(4322, 2)).to_be_in_viewport()
    app.press("Delete")
    app.shows("The data is sound")
    app.press("Control+f", *"part 777")
    expect(app.cell(777, 1)).to_be_in_viewport()
    assert app.page.get_by_role("row").count() < 50


def test_a_dropped_file_has_its_misspelt_names_put_right(app):
    tables = printers()
    tables["items"][1] = {"item": "drum", "holding_cots": 1}
    tables["settings"]["capacty"] = 100
    app.open()
    app.button("Choose a file").wait_for()
    app.page.evaluate(_DROP, ["typos.json", json.dumps(tables)])
    app.button("Use holding_cost").click()
    app.shows("1 error")
    app.button("Use capacity").click()
    app.shows("The data is sound")
    app.page.get_by_label("Capacity").fill("-1")
    expect(app.page.get_by_label("Capacity")).to_have_attribute("aria-invalid", "true")
    app.page.get_by_label("Capacity").fill("")
    app.start_run()
    app.shows("Proven optimal")
    expect(app.figure("Cost")).to_have_text("255")


def test_an_oversized_file_is_refused_on_the_page(app, tmp_path):
    (file := tmp_path / "huge.xlsx").write_bytes(bytes(25_000_001))
    app.open()
    app.page.locator("input[type=file]").set_input_files(file)
    app.shows("over the upload limit of 25 MB")


def test_an_edited_plan_is_saved_as_a_run_renamed_and_deleted(app):
    solved = app.server.solve(app.server.add(printers()))
    app.open(f"/runs/{solved}/edit")
    app.tab("Purchases").click()
    app.type_into(1, 3, 11)
    expect(app.figure("Cost")).to_have_text("275+20")
    edited = app.start_run("Save as a run")
    app.shows("A checked plan")
    app.page.get_by_label("Name of the run").fill("one spare")
    app.press("Enter")
    expect(app.page.locator("#sidebar")).to_contain_text("one spare")
    app.button("Delete").click()
    app.page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    app.shows("The data is sound")
    assert app.server.api.get(f"/runs/{edited}").status_code == 404
