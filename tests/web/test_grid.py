"""A table behaves as a spreadsheet's does, in Chromium."""

from playwright.sync_api import expect

from tests.problems import printers


def jobs(*rows, **settings):
    columns = ("job", "duration", "due", "tardiness_cost")
    return {
        "settings": {"problem": "jit"} | settings,
        "jobs": [dict(zip(columns, row, strict=False)) for row in rows],
    }


def stored(app, problem, table, *columns):
    rows = app.server.get(f"/problems/{problem}")["tables"][table]
    return [tuple(map(row.get, columns)) for row in rows]


def saved_after(app, action):
    with app.page.expect_response(lambda response: response.request.method == "PATCH"):
        action()


def test_arrows_and_tab_end_an_entry_and_undo_outlasts_the_screen(app):
    problem = app.open_table(printers(), "Demand")
    first, second = printers()["demand"]
    app.cell(1, 2).click()
    app.press("2", "ArrowRight", *"11", "ArrowDown", "ArrowLeft", "1", "ArrowUp")
    app.has_saved(problem, "demand", [first | {"period": 2, "quantity": 11}, second | {"period": 1}])
    app.press(
        "Tab", "F2", "ArrowLeft", "0", "Tab", "Tab", "Tab", "7", "Enter"
    )  # Tab goes round to the next row
    app.has_saved(
        problem, "demand", [first | {"period": 2, "quantity": 101}, second | {"period": 1, "quantity": 7}]
    )
    app.press("Home", "Escape", "Tab")
    expect(app.page.get_by_role("grid")).not_to_be_focused()
    app.follow("What if")
    app.follow("Data")
    for _ in range(5):
        app.button("Undo").click()
    app.has_saved(problem, "demand", [first, second])


def test_a_number_is_shown_as_understood_and_no_other_cell_changes_it(app):
    problem = app.open_table(printers(), "Modes")
    app.type_into(1, 3, "1,200")
    app.type_into(1, 4, "1,5")
    expect(app.cell(1, 4)).to_have_text("1.5")
    expect(app.cell(1, 3)).to_have_attribute("aria-invalid", "true")
    app.button("Use 1200").click()
    app.shows("The data is sound")
    assert stored(app, problem, "modes", "cost", "time") == [(1200, 1.5)]

    understood = app.page.evaluate(
        """async (cases) => {
            const { valuesOf } = await import("/static/js/grid/values.js");
            return cases.map(([kind, texts]) => valuesOf(texts, { kind }));
        }""",
        [
            ["number", ["1.234", "7%", "۱۲", "1 200", "-3", "1e-7", "dear"]],
            ["number", ["1.200", "2,5", "1.234,5"]],
            ["number", ["1,200", "2.5", "€1,000.5"]],
            ["whole", ["1,200", "1.200"]],
            ["duration", ["1,5 h", "1:30"]],
            ["moment", ["03/04/2027", "2027-03-04 12:00", "1406/01/02"]],
            ["moment", ["03.04.2027 07:30", "15.04.27"]],
            ["name", ["007", "1,5"]],
        ],
    )
    assert understood == [
        [1.234, 0.07, 12, 1200, -3, 1e-7, "dear"],
        [1200, 2.5, 1234.5],
        [1200, 2.5, "€1000.5"],
        [1200, 1200],
        ["1.5 h", "1:30"],
        ["03/04/2027", "2027-03-04 12:00", "1406/01/02"],
        ["2027-04-03 07:30", "2027-04-15"],
        ["007", "1,5"],
    ]


def test_a_deleted_names_rows_are_offered_for_deleting_and_not_to_a_like_number(app):
    tables = printers(drum="O12345")
    tables["items"].append({"item": "O1345"})
    tables["yields"] += [{"mode": "open", "item": item, "quantity": 1} for item in ("O7", "o1345")]
    problem = app.open_table(tables, "Items")
    app.cell(2, 1).click()
    app.button("Delete rows").click()
    app.shows("4 errors")
    expect(app.button("Use O1345")).to_have_count(0)
    app.button("Delete its 2 rows").first.click()
    app.shows("2 errors")
    assert stored(app, problem, "demand") == []
    saved_after(app, app.button("Delete all 2 rows of yields whose item is gone").click)
    assert stored(app, problem, "yields", "item") == [("shell",), ("o1345",)]


def test_a_paste_follows_its_headers_and_says_what_it_leaves_out(app):
    problem = app.open_table(printers(), "Demand")
    app.cell(1, 1).click()
    saved_after(app, lambda: app.clipboard("paste", "drum\t1\t6\tAcme\tsoon\n"))
    expect(app.page.locator(".toast")).to_contain_text("left out 2 columns past the table's right edge")
    saved_after(app, lambda: app.clipboard("paste", "Quantity\tCustomer\titem\n8\tAcme\tshell\n"))
    columns = ("item", "period", "quantity", "Customer")
    assert stored(app, problem, "demand", *columns) == [("shell", 1, 8, "Acme"), ("drum", 2, 5, None)]
    app.follow("Start")
    assert app.page.locator(".toast").count() == 0


def test_a_table_is_sorted_filtered_filled_down_and_resized(app):
    problem = app.open_table(
        jobs(("J10", 3, 9, 1), ("J2", 20, 40, 2), ("K1", 4, 5, 3), ("J1", 9, 30, 4)), "Jobs"
    )
    app.header("Job").click()
    for row, job in enumerate(["J1", "J2", "J10", "K1"], 1):
        expect(app.cell(row, 1)).to_have_text(job)
    for _ in range(2):
        app.header("Duration").click()
    expect(app.header("Duration")).to_have_attribute("aria-sort", "descending")
    app.button("Filter").click()
    app.page.get_by_label("Filter Job").fill("j")
    app.page.get_by_label("Filter Duration").fill("<10")
    app.shows("2 of 4 rows")
    app.cell(1, 3).click()
    saved_after(app, lambda: app.press("Shift+ArrowDown", "Control+d"))
    assert stored(app, problem, "jobs", "job", "due") == [("J10", 30), ("J2", 40), ("K1", 5), ("J1", 30)]
    app.type_into(1, 2, "slow")  # the row stays, and its error is marked on it
    expect(app.cell(1, 2)).to_have_attribute("aria-invalid", "true")
    app.cell(1, 1).click()
    saved_after(app, lambda: app.press("Shift+ArrowDown", "Control+Delete"))
    assert stored(app, problem, "jobs", "job") == [("J2",), ("K1",)]
    app.button("Filter").click()

    box = app.header("Job").bounding_box()
    app.page.mouse.move(box["x"] + box["width"] - 4, box["y"] + 10)
    app.page.mouse.down()
    app.page.mouse.move(box["x"] + box["width"] + 96, box["y"] + 10)
    app.page.mouse.up()
    assert app.cell(1, 1).bounding_box()["width"] == box["width"] + 100
    expect(app.header("Duration")).to_have_attribute("aria-sort", "descending")


def test_headers_are_whole_times_have_their_unit_and_the_sidebar_folds(app):
    app.open_table(jobs(("A", 3, 9, 1), time_unit="hour"), "Jobs")
    expect(app.header("Duration")).to_have_text("Duration (hours)")
    cut = "(all) => all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.textContent)"
    assert app.page.locator("[role=columnheader], .tabs, input.title").evaluate_all(cut) == []
    app.page.set_viewport_size({"width": 800, "height": 700})
    expect(app.page.get_by_role("link", name="All runs")).to_be_hidden()
    app.button("Menu").click()
    app.page.get_by_role("link", name="All runs").click()
    expect(app.page.get_by_role("link", name="All runs")).to_be_hidden()
