"""A customer on the phone."""

from playwright.sync_api import expect

from tests.planners.promise.test_quote import THREE, capped
from tests.web.serving import messages


def test_a_quote_is_given_and_withdrawn_when_the_enquiry_changes(app):
    run = app.server.solve(app.server.add(capped(at_most=6)))
    app.open(f"/runs/{run}/tables")
    app.follow("Quote")
    app.page.get_by_label("Quantity").fill("4")
    app.button("Get a quote").click()
    app.shows("It can be delivered by period 2, and breaks even at 160.")
    expect(app.page.get_by_label("Quotes").get_by_role("row")).to_have_count(4)
    app.button("Add a line").click()
    expect(app.page.get_by_label("Quotes")).to_have_count(0)
    app.button("Get a quote").click()
    app.shows("the limit Vans would come to 7, above its 6")


def test_the_api_refuses_an_unknown_model_and_a_run_without_a_plan(server):
    def ask(data, model):
        run = server.solve(server.add(data))
        return server.api.post(f"/runs/{run}/quote", json={"lines": [{"model": model, "quantity": 1}]})

    assert "Did you mean van" in messages(ask(THREE, "vann"))
    assert "has no plan" in messages(ask(capped(at_least=9), "van"))
