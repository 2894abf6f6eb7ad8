"""Whether a plan will hold, on the page."""

from tests.risk.cases import one_job
from tests.web.serving import eventually, messages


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


def test_a_robust_plan_is_asked_for_under_options(app):
    problem = app.server.add(one_job())
    app.open(f"/problems/{problem}")
    app.page.get_by_text("Options", exact=True).click()
    app.page.get_by_label("Robust").check()
    app.page.get_by_label("Up to").fill("2")
    app.button("Solve").click()
    (run,) = eventually(lambda: app.server.get(f"/runs?problem={problem}"))
    assert app.server.end_of(run["id"])["state"] == "finished"
    assert "simulation" in app.server.get(f"/runs/{run['id']}/result")
