"""A shop on the page, in dates and clock times."""

from playwright.sync_api import expect

from tests.planners.jit.shop.shops import workshop


def test_a_shop_is_edited_solved_and_replanned_in_dates(app):
    app.open_table(workshop(), "Jobs")
    expect(app.cell(1, 3)).to_have_text("2027-03-01 12:00")
    app.type_into(2, 3, "2027-03-01 11:00")
    app.tab("Shifts").click()
    app.type_into(1, 2, "Mon-Fry")
    app.shows("is not days of the week")
    app.type_into(1, 2, "Mon-Sat")
    app.shows("The data is sound")

    app.start_run()
    app.shows("Proven optimal")
    expect(app.figure("Cost")).to_have_text("120")
    app.drawn_chart()
    app.follow("Tables")
    app.tab("Why late").click()
    app.shows("due too soon")
    app.follow("Edit and replan")
    app.shows("It keeps every rule")
    expect(app.cell(1, 4)).to_have_text("2027-03-01 07:00")
    app.type_into(1, 4, "2027-03-01 06:00")
    app.shows("which is off shift")
