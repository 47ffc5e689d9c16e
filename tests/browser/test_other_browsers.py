"""Each page in Firefox and WebKit, and the words for a browser that cannot show it."""

import os
from urllib.parse import parse_qs

import numpy as np
import pytest
from playwright.sync_api import expect

import socialfield
from socialfield.formats.links import from_token
from tests.browser import other_browsers
from tests.browser.other_browsers import until

WATCH = """window.faults = [];
addEventListener("error", (event) => faults.push(event.message));
addEventListener("unhandledrejection", (event) => faults.push(String(event.reason)));"""
NOTHING_NEW = "ResizeObserver loop"  # browsers report it as an error, and go on


class Tab:
    def __init__(self, send, origin):
        self.send, self.origin = send, origin

    def run(self, script, *arguments):
        return self.send("ExecuteScript", script=script, args=arguments)

    def open(self, path):
        self.send("Navigate", url=self.origin + path)
        self.run(WATCH)

    def text(self, selector):
        return self.run("return document.querySelector(arguments[0])?.textContent ?? ''", selector)

    def curves(self):
        plot = "document.querySelector('.screen:not(.moving) .js-plotly-plot')"
        shown = "data.filter((it) => it.yaxis === 'y' && it.customdata)"
        return np.array(self.run(f"return {plot}?.{shown}.map((it) => [...it.customdata]) ?? []"))

    def scenario(self):
        token = parse_qs(self.run("return location.search.slice(1)")).get("s")
        return token and from_token(token[0])

    def drag(self, label, start, end):
        """With the mouse, from one part of a slider's track to another."""
        script = """const input = document.querySelector(
            `:is([type=range], [role=slider])[aria-label^="${arguments[0]}"]`);
        const track = input?.closest(".mantine-Slider-root") ?? input;
        track?.scrollIntoView({ block: "center" });
        return track?.offsetWidth && track.getBoundingClientRect().toJSON();"""
        box = until(lambda: self.run(script, label))
        moves = [
            {
                "type": "pointerMove",
                "x": round(box["x"] + part * box["width"]),
                "y": round(box["y"] + box["height"] / 2),
            }
            for part in np.linspace(start, end, 4)
        ]
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        mouse = {"type": "pointer", "id": "mouse", "actions": [moves[0], down, *moves[1:], up]}
        self.send("PerformActions", actions=[mouse])

    def press(self, words):
        """A button that goes when it is pressed."""
        script = """const button = [...document.querySelectorAll("button")]
            .find((it) => it.offsetWidth && it.textContent === arguments[0]);
        return button?.click() ?? !!button;"""
        until(lambda: self.run(script, words))
        until(lambda: not self.run(script, words))  # its script may come later than the button

    def changes(self, selector, label, start, end):
        """The text of an element, once a drag has changed it."""
        before = until(lambda: self.text(selector))
        self.drag(label, start, end)
        return until(lambda: (now := self.text(selector)) != before and now)

    def check(self):
        assert [each for each in self.run("return faults") if NOTHING_NEW not in each] == []
        assert self.text("#boot-fault") == self.text("[role=alert]") == ""


@pytest.fixture(params=["firefox", "webkit"])
def tab(request, origin, tmp_path):
    if request.param in other_browsers.missing():
        is_needed = os.environ.get("SOCIALFIELD_ALL_BROWSERS")
        (pytest.fail if is_needed else pytest.skip)(f"There is no {request.param}.")
    with getattr(other_browsers, request.param)(tmp_path) as send:
        send("SetWindowRect", width=1366, height=850)
        yield Tab(send, origin)


def test_each_page_opens_and_follows_a_slider(tab):
    tab.open("/")
    tab.changes(".summary", "Indifference of Flexible", 0.5, 0.3)
    tab.drag("Time", 0.5, 1.02)

    def shows_the_end():
        result, shown = socialfield.simulate(tab.scenario()), tab.curves()
        return len(shown) and np.allclose(shown, result.P[-1] / result.dx, 5e-4, 1e-6)

    until(lambda: (scenario := tab.scenario()) and scenario.groups[1].indifference < 6)
    until(shows_the_end)
    tab.check()

    tab.open("/models")
    tab.changes(".summary", "Utility of Car for Downtown", 0.6, 0.95)
    until(lambda: "Car" in tab.text(".summary"))
    tab.check()

    tab.open("/phases")
    tab.changes(".summary", "Preferred position of Firm", 0.3, 0.7)
    until(lambda: tab.run("return !!document.querySelector('#map .heatmaplayer image')"))
    tab.check()

    tab.open("/data")
    until(lambda: "Ontario" in tab.text(".summary"))
    tab.drag("Change of utility", 0.6, 0.9)
    until(lambda: "on its utility" in tab.text("main"))
    tab.check()

    tab.open("/lessons?lesson=social-field&step=4")
    tab.press("Skip the question")
    tab.changes(".summary", "Indifference of Town", 0.5, 0.2)
    tab.check()


def test_an_old_browser_is_told_so(browser, origin):
    with browser.new_context() as context:
        page = context.new_page()
        page.add_init_script("CSS.supports = (feature) => !feature.includes('&')")  # as in iOS 16.4
        page.goto(origin)
        expect(page.locator("#boot-fault")).to_contain_text("needs iOS or Safari 16.5")


@pytest.mark.parametrize("script", ["**/plotly-*.js", "**/player/clock.js"])
def test_a_script_that_breaks_off_is_reported(browser, origin, script):
    with browser.new_context() as context:
        page = context.new_page()
        page.route(script, lambda route: route.abort())
        page.goto(origin)
        expect(page.locator("#boot-fault")).to_contain_text("did not arrive")
