"""Whether a plan will hold, on the page."""

from tests.risk.cases import one_job
from tests.web.serving import messages


def test_a_plan_is_simulated(app):
    run = app.server.solve(app.server.add(one_job()))
    app.open(f"/runs/{run}/tables")
    app.follow("Simulate")
    app.page.get_by_label("Runs", exact=True).fill("2000")
    app.button("Simulate").click()
    app.shows("Over 2,000 runs, the mean cost is 12.")


def test_the_api_simulates_and_refuses(server):
    run = server.solve(server.add(one_job()))
    assert server.api.get(f"/runs/{run}/simulation?runs=50").json()["runs"] == 50
    run = server.solve(server.add(one_job(deadline=5)))
    assert "has no plan" in messages(server.api.get(f"/runs/{run}/simulation"))
