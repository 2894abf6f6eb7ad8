"""The planning board as a planner works it. The chart is a canvas, so a bar is found by selecting it."""

from playwright.sync_api import expect

_FRAMES = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


class Board:
    def __init__(self, app):
        self.app, self.page = app, app.page
        self.chart = app.page.get_by_role("application", name="Schedule")
        self.selected = app.page.get_by_role("group", name="Selected work")
        expect(self.chart).to_have_attribute("data-drawn", "")

    def pick(self, words):
        search = self.page.get_by_label("Find on the board")
        search.fill(words)
        search.press("Enter")
        self.chart.focus()
        return self.box()

    def box(self):
        self.page.evaluate(_FRAMES)
        return self.page.locator(".gantt-cursor").bounding_box()

    def drag(self, box, x, y, before_dropping=lambda: None):
        """Takes a bar by its start, and lets go with that start at `x` and its top at `y`."""
        self.page.mouse.move(box["x"] + 3, box["y"] + 5)
        self.page.mouse.down()
        self.page.mouse.move(x + 3, y + 5, steps=3)
        before_dropping()
        self.page.mouse.up()

    def says(self, words):
        expect(self.selected).to_contain_text(words)
