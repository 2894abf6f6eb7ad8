"""A planner's seven steps, in Chromium."""

import openpyxl
from playwright.sync_api import expect

import shopwright
from shopwright.planners import NAMES, planner_named
from tests.problems import printers, pumps
from tests.web.serving import PATIENCE, hard_problem


def test_from_a_faulty_workbook_to_a_run_found_again(app, tmp_path):
    page, file = app.page, tmp_path / "Spring returns.xlsx"
    shopwright.read(printers()).write(file)
    workbook = openpyxl.load_workbook(file)
    workbook["yields"]["B2"], workbook["demand"]["C3"] = "drumm", -5
    workbook.save(file)

    # 1. Bring a file.
    app.open()
    with page.expect_file_chooser() as chooser:
        app.button("Choose a file").click()
    chooser.value.set_files(file)

    # 2. Correct it in place.
    app.shows("2 errors to correct")
    app.shows("Spring returns.xlsx, sheet demand, row 3, column quantity")
    app.button("Use drum").click()
    app.shows("1 error to correct")
    app.button("Solve").click()  # leads to the error instead
    expect(app.cell(2, 3)).to_have_attribute("aria-invalid", "true")
    page.keyboard.type("5\n")
    app.shows("The data is sound")

    # 3 and 4. Solve, and read the plan.
    first = app.start_run()
    app.shows("Proven optimal")
    expect(app.figure("Cost")).to_have_text("255")
    app.drawn_chart()
    app.follow("Tables")
    expect(app.cell(1, 3)).to_have_text("10")

    # 5. Edit it, lock the edit and solve again.
    app.follow("Edit and replan")
    app.shows("It keeps every rule")
    app.type_into(1, 3, 6)
    expect(page.get_by_label("Broken rules")).to_contain_text("drum")
    expect(app.figure("Cost")).not_to_have_text("255")
    app.cell(1, 4).click()
    app.shows("keeps 1 locked row")
    app.start_run("Solve again")
    app.shows("no plan that keeps the locks is better")
    expect(app.figure("Cost")).to_have_text("281")

    # 6. Change a figure and compare, then sweep.
    app.follow("Data")
    app.tab("Items").click()
    app.type_into(2, 2, 9)
    app.start_run()
    app.follow("Compare")
    page.get_by_label("Against").select_option(str(first))
    app.shows("is 25 (9.8%) worse")
    app.shows("from holding_cost 1 to holding_cost 9")
    app.follow("What if")
    page.get_by_label("Figure").select_option("items.holding_cost")
    page.get_by_label("In which rows").fill("item=drum")
    page.get_by_label("Values").fill("2, 4")
    app.start_run("Run the sweep")
    app.drawn_chart()
    expect(app.cell(1, 3)).to_have_text("260")
    expect(app.cell(2, 3)).to_have_text("270")

    # 7. Find the first run again, and take it away.
    page.goto("about:blank")
    app.open("/runs")
    page.get_by_label("Search runs").fill("spring RETURNS")
    expect(page.locator("tbody tr")).to_have_count(4)
    page.get_by_role("link", name=f"Run {first}", exact=True).click()
    plan = app.download(app.button("Download workbook"), tmp_path)
    data = app.download(app.button("Download data"), tmp_path)
    assert shopwright.check(data, plan).objective == 255
    assert "Proven optimal" in app.download(app.button("Download report"), tmp_path).read_text("utf-8")


def test_each_planners_example_is_solved_drawn_and_priced(app, tmp_path):
    """In one tab, since loading Plotly costs more than a solve."""
    app.open()
    for planner in map(planner_named, NAMES):
        app.follow("Start")
        card = app.page.get_by_role("region", name=planner.title)
        expect(card).to_contain_text(planner.decision)
        workbook = app.download(card.get_by_label("Download workbook"), tmp_path)
        assert shopwright.read(workbook).kind == planner.name
        card.get_by_role("button", name="Try example").click()
        app.shows("The data is sound")
        app.page.get_by_text("Options", exact=True).click()
        app.page.get_by_label("Cores").fill("1")
        app.page.get_by_label("Up to").fill(str(PATIENCE))
        run = app.start_run()
        app.server.first_plan_of(run)
        app.server.call("POST", f"/runs/{run}/stop")
        expect(app.page.locator(".status.optimal, .status.feasible")).to_be_visible()
        app.drawn_chart()
        app.follow("Edit and replan")
        app.shows("It keeps every rule")


def test_a_solve_is_watched_and_stopped_with_its_best_plan(app):
    app.open(f"/runs/{app.server.start(app.server.add(hard_problem()))}")
    for label in ("Cost", "Proven bound", "Gap"):
        expect(app.figure(label)).to_be_visible()
    app.drawn_chart()
    expect(app.figure("Time")).not_to_have_text(app.figure("Time").inner_text())
    watched = float(app.figure("Cost").inner_text().replace(",", ""))
    app.button("Stop and keep the best plan").click()
    app.shows("Stopped early. A checked plan")
    assert float(app.figure("Cost").inner_text().replace(",", "")) <= watched


def test_a_point_of_a_front_is_chosen_and_stays_chosen(app, tmp_path):
    tables = pumps() | {"settings": {"problem": "redundancy", "objective": "front"}}
    app.open(f"/runs/{app.server.solve(app.server.add(tables))}")
    expect(app.figure("Cost")).to_have_text("10")
    app.page.locator(".plot[data-drawn] .point").first.click(force=True)
    expect(app.figure("Cost")).to_have_text("15")
    app.page.get_by_label("or wishes").fill("cost<=5")
    app.press("Enter")
    expect(app.figure("Cost")).to_have_text("5")
    app.page.reload()
    plan = app.download(app.button("Download workbook"), tmp_path)
    assert shopwright.check(tables, plan).figures["cost"] == 5


def test_markup_in_names_stays_text(app):
    markup = '<img src=x class=planted><b class="planted">drum</b>'
    problem = app.server.add(printers(drum=markup), name=markup)
    run = app.server.solve(problem, name=markup)
    for path, sign in [
        ("/", ".runs"),
        (f"/problems/{problem}", "[role=gridcell]"),
        ("/runs", ".search"),
        (f"/runs/{run}/edit", ".verdict"),
        (f"/runs/{run}", ".plot"),
    ]:
        app.open(path)
        app.page.locator(sign).first.wait_for()
        if sign == ".verdict":
            app.type_into(1, 3, 1)
            expect(app.page.get_by_label("Broken rules")).to_contain_text(markup)
        if sign == ".plot":
            expect(app.drawn_chart()).to_contain_text("<img")
        expect(app.page.locator("#sidebar")).to_contain_text(markup)
        assert app.page.locator(".planted").count() == 0
