import io

import openpyxl
import pytest
from rich.console import Console

import shopwright
from shopwright.report import summary
from shopwright.report.terminal import print_result
from tests.problems import just_in_time_plan, printers, pumps
from tests.support import solved

NAMES = ["=1+1", "<script>alert(1)</script>", "[bold]drum[/bold]", "<b>x</b> &amp; %{y}", "درام چاپگر"]


def shown(page, path):
    page.goto(path.as_uri())
    page.wait_for_selector("body:not([data-drawing])")
    return page


def named(name):
    data = printers(drum=name)
    for row in data["modes"] + data["yields"]:
        row["mode"] = name
    return data


@pytest.mark.parametrize("name", NAMES)
def test_names_come_out_as_typed_in_the_terminal_and_every_plan_file(name, tmp_path):
    result = solved(named(name))
    console = Console(file=io.StringIO(), width=400)
    print_result(console, result)
    assert name in console.file.getvalue()
    for file in ("plan.xlsx", "plan.json", "plan"):
        result.write(tmp_path / file)
        verdict = shopwright.check(result.problem, tmp_path / file)
        assert (verdict.feasible, verdict.objective) == (True, 255)
    cell = openpyxl.load_workbook(tmp_path / "plan.xlsx")["runs"]["A2"]
    assert (cell.value, cell.data_type) == (name, "s")


def test_a_name_cannot_drive_the_terminal():
    console = Console(file=io.StringIO(), width=400)
    print_result(console, solved(named("red\x1b[31m")))
    assert "\x1b" not in console.file.getvalue()


@pytest.mark.parametrize("name", NAMES[1::2])
def test_names_come_out_as_typed_in_the_report(name, page, tmp_path):
    solved(named(name)).write(tmp_path / "report.html")
    shown(page, tmp_path / "report.html")
    assert name in page.locator("td").all_text_contents()
    assert any(name in label for label in page.locator(".plot text").all_text_contents())


def test_clicking_a_point_of_the_front_shows_its_plan(page, tmp_path):
    solved(pumps()).write(tmp_path / "report.html")
    shown(page, tmp_path / "report.html")
    for number, count in ((1, "3"), (3, "1")):
        marker = page.locator("[data-picks] .scatterlayer .point").nth(number - 1)
        marker.scroll_into_view_if_needed()
        marker.hover(force=True)
        page.wait_for_selector(f".hovertext:has-text('Point {number}')")
        marker.click(force=True)
        page.wait_for_selector(f"#picked h2:has-text('Point {number}')")
        assert page.locator("#picked td").all_text_contents() == ["cooling", "pump", count]


def test_studies_draw_their_charts(page, tmp_path):
    vary = ["periods.capacity=-60%,-20%,0%", "modes.setup_cost=10,30"]
    shopwright.sweep(printers(), vary, grid=True, store=tmp_path).write(tmp_path / "sweep.html")
    assert shown(page, tmp_path / "sweep.html").locator(".plot .plot-container").count() == 4
    shopwright.compare(printers(), just_in_time_plan()).write(tmp_path / "compare.html")
    assert shown(page, tmp_path / "compare.html").locator(".plot .plot-container").count() == 1


@pytest.mark.parametrize(
    ("objective", "bound", "words"),
    [
        (300, 300, "This plan saves 45 (15.0%)."),
        (300, 270, "of which 15 is proven"),
        (300, 250, "within the proven gap"),
        (204, 200, "That would save 51 (20.0%)."),
        (255, 255, "the same as this plan"),
    ],
)
def test_a_saving_is_only_as_sure_as_the_bounds(objective, bound, words):
    other = {"label": "Other", "status": "feasible", "objective": objective, "bound": bound}
    result = shopwright.Result(shopwright.read(printers()), "optimal", 255, 255, alternatives=[other])
    assert words in summary.sentences(result)[-1]
