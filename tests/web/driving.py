"""The page as a planner works it: by the words on it."""

from playwright.sync_api import expect

from tests.web.serving import eventually

_CLIPBOARD = """([type, text]) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.activeElement.dispatchEvent(new ClipboardEvent(type, { clipboardData, bubbles: true }));
    return clipboardData.getData("text/plain");
}"""


class App:
    def __init__(self, page, server):
        self.page, self.server = page, server

    def open(self, path="/"):
        self.page.goto(f"{self.server.url}#{path}")

    def open_table(self, tables, label):
        problem = self.server.add(tables)
        self.open(f"/problems/{problem}")
        self.tab(label).click()
        return problem

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def follow(self, name):
        link = self.page.get_by_role("link", name=name, exact=True)
        link.click()
        expect(link).to_have_attribute("aria-current", "page")

    def tab(self, name):
        return self.page.get_by_role("tab", name=name)

    def cell(self, row, column):
        """Both counted from 1."""
        return self.page.locator(f"[aria-rowindex='{row + 1}'] [role=gridcell]").nth(column - 1)

    def type_into(self, row, column, text):
        self.cell(row, column).click()
        self.page.keyboard.type(f"{text}\n")

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def clipboard(self, event, text=""):
        return self.page.evaluate(_CLIPBOARD, [event, text])

    def header(self, label):
        return self.page.get_by_role("columnheader").filter(has_text=label).first

    def has_saved(self, problem, table, rows):
        eventually(lambda: self.server.get(f"/problems/{problem}")["tables"][table] == rows)

    def shows(self, text):
        expect(self.page.locator("main")).to_contain_text(text)

    def figure(self, label):
        return self.page.locator(f"dt:text-is('{label}') + dd")

    def start_run(self, button="Solve", tab=""):
        """The number of the run that the button starts."""
        with self.page.expect_response(lambda response: response.url.endswith("/api/runs")) as answer:
            self.button(button).click()
        run = answer.value.json()["id"]
        self.page.wait_for_url(f"**/runs/{run}{tab}")
        return run

    def drawn_chart(self):
        plot = self.page.locator(".plot").first
        expect(plot).to_have_attribute("data-drawn", "")
        return plot

    def download(self, button, folder):
        with self.page.expect_download() as download:
            button.click()
        path = folder / download.value.suggested_filename
        download.value.save_as(path)
        return path
