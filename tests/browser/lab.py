"""The Lab as a user handles it: by the names of its controls."""

import time
from urllib.parse import parse_qs, urlsplit

import numpy as np

from socialfield.formats.links import from_token


class Controls:
    def __init__(self, page):
        self.page = page
        self.message = page.get_by_role("alert")

    def control(self, role, name):
        return self.page.get_by_role(role, name=name, exact=True)

    def press(self, name):
        self.control("button", name).click()

    def export(self, name):
        """The file that a button of the Export dialog gives."""
        if not self.control("dialog", "Export").is_visible():
            self.press("Export")
        with self.page.expect_download() as download:
            self.press(name)
        return download.value.path()

    def give_file(self, button, name, content):
        with self.page.expect_file_chooser() as chooser:
            self.press(button)
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})

    def swipe(self, points):
        """Draw a finger through points (x, y)."""
        send = self.page.context.new_cdp_session(self.page).send
        for k, (x, y) in enumerate(points):
            kind = "touchMove" if k else "touchStart"
            send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
        send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def type(self, name, text):
        self.control("textbox", name).fill(text)
        self.control("textbox", name).press("Enter")

    def choose(self, name, option):
        self.page.locator(f"input[aria-label='{name}']").click()
        self.control("option", option).click()

    def grab(self, name, part):
        """Press the mouse on a slider. Returns a function that moves it along."""
        track = self.control("slider", name).bounding_box()

        def move(part):
            self.page.mouse.move(track["x"] + part * track["width"], track["y"] + 12, steps=3)

        move(part)
        self.page.mouse.down()
        return move

    def until(self, look):
        """The first true value of `look`."""
        deadline = time.monotonic() + 30
        while not (found := look()):
            assert time.monotonic() < deadline, "The page never got there."
            self.page.wait_for_timeout(40)
        return found

    def query(self):
        search = urlsplit(self.page.evaluate("location.href")).query
        return {key: values[0] for key, values in parse_qs(search).items()}

    def scenario(self, wanted=lambda _: True):
        """The scenario in the address, once it is as wanted."""

        def look():
            token = self.query().get("s")
            return token and wanted(from_token(token)) and from_token(token)

        return self.until(look)


class Lab(Controls):
    def __init__(self, page):
        super().__init__(page)
        self.summary = page.locator(".summary")
        self.clock = page.locator(".clock")
        self.notices = page.get_by_role("list", name="Notes on this run")

    def time(self):
        return float(self.clock.inner_text().split()[2])

    def go_to_frame(self, frame):
        self.control("slider", "Time").fill(str(frame))

    def unfold(self):
        self.page.get_by_text("More", exact=True).click()

    def curves(self, screen="#stage", axis="y"):
        """The true values of the lines that Plotly shows on a paused screen."""
        self.page.wait_for_selector(f"{screen}:not(.moving) .js-plotly-plot")
        return np.array(
            self.page.locator(f"{screen} .plot").evaluate(
                """(plot, axis) => plot.data
                    .filter((trace) => trace.yaxis === axis && trace.customdata)
                    .map((trace) => trace.customdata)""",
                axis,
            )
        )

    def shows(self, expected, **where):
        """Wait until the curves are these."""

        def look():
            shown = self.curves(**where)
            floor = 1e-6 * np.abs(expected).max()
            return shown.shape == expected.shape and np.allclose(shown, expected, 5e-4, floor)

        return self.until(look)
