"""Two people edit one problem."""

from playwright.sync_api import expect

from tests.problems import printers


def test_a_change_with_a_stale_etag_is_refused(server):
    path = f"/problems/{(problem := server.add(printers()))}"
    read = server.api.get(path)
    tag = read.headers["ETag"]
    assert server.api.get(path, headers={"If-None-Match": tag}).status_code == 304
    changed = server.api.patch(path, json={"name": "first"}, headers={"If-Match": tag})
    assert tag != changed.headers["ETag"] == server.api.get(path).headers["ETag"]
    for stale in (tag, '"nonsense"'):
        assert server.api.patch(path, json={"name": "second"}, headers={"If-Match": stale}).status_code == 412
    assert server.get(path)["name"] == "first"
    assert (
        server.api.post("/runs", json={"problem": problem, "revision": read.json()["revision"]}).status_code
        == 412
    )
    for headers in ({}, {"If-Match": "*"}):
        assert server.api.patch(path, json={"name": "third"}, headers=headers).is_success


def test_edits_of_different_cells_are_merged_and_of_the_same_cell_are_told(app):
    problem = app.open_table(printers(), "Demand")
    first, second = printers()["demand"]
    added = {"item": "shell", "period": 1, "quantity": 1}

    def meanwhile(*rows):
        app.server.call("PATCH", f"/problems/{problem}", {"tables": {"demand": rows}})

    app.cell(1, 3).click()
    app.press("6")
    meanwhile(added, first, second | {"quantity": 9})
    app.press("Enter")
    app.has_saved(problem, "demand", [added, first | {"quantity": 6}, second | {"quantity": 9}])
    expect(app.cell(3, 3)).to_have_text("9")
    app.press("Control+z")  # takes back this tab's edit alone
    app.has_saved(problem, "demand", [added, first, second | {"quantity": 9}])

    app.cell(2, 3).click()
    app.press("7")
    meanwhile(first | {"quantity": 8}, second)
    app.press("Enter")
    app.shows('Another tab set this cell to "8". Your "7" has replaced it.')
    app.has_saved(problem, "demand", [first | {"quantity": 7}, second])
    app.button('Use "8"').click()
    app.has_saved(problem, "demand", [first | {"quantity": 8}, second])

    app.page.evaluate(
        "Object.defineProperty(document, 'hidden', { value: true })"
    )  # so that it does not look
    app.shows("The data is sound")
    meanwhile(first)
    app.button("Solve").click()
    expect(app.page.locator(".toast")).to_contain_text("Another tab has changed the data")
    expect(app.page.get_by_role("grid")).to_have_attribute("aria-rowcount", "2")
    assert app.server.get(f"/runs?problem={problem}") == []


def test_rows_are_recognised_through_renaming_and_deleting(app):
    app.open()
    a, b, c = ({"job": job, "due": due, "cost": due} for due, job in enumerate("ABC"))
    script = """async (cases) => {
        const { merge, recognise } = await import("/static/js/grid/merge.js");
        return cases.map(([key, base, ...sides]) => {
            const { rows, clashes } = merge(base, ...sides.map((side) => recognise(side, base, key)));
            return [rows, clashes.length];
        });
    }"""
    late, new, other = b | {"due": 9}, {"job": "N"}, {"job": "O"}
    cases = [
        (["job"], [a, late, c], [a, b | {"job": "B2"}, c], [[a, late | {"job": "B2"}, c], 0]),
        ([], [a, late, c], [a, b | {"cost": 5}], [[a, late | {"cost": 5}], 0]),
        (["job"], [a, late, c], [a, c], [[a, late, c], 1]),
        (["job"], [a, c], [a, late, c], [[a, late, c], 1]),
        (["job"], [b, new, c], [c, b, a, other], [[c, b, new, other], 0]),
    ]
    merged = app.page.evaluate(script, [[key, [a, b, c], mine, theirs] for key, mine, theirs, _ in cases])
    assert merged == [case[-1] for case in cases]
