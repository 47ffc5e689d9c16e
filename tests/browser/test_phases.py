import csv
import io
import re

import pytest
from playwright.sync_api import expect

from socialfield import load
from socialfield.formats.links import to_token
from socialfield.models.line.sweep import cell_of
from tests.browser.devices import TOUCH_PHONE
from tests.browser.lab import Controls, Lab


class Phases(Controls):
    def __init__(self, page):
        super().__init__(page)
        self.count = page.locator(".count")
        self.place = page.locator(".place")
        self.summary = page.locator(".summary")
        self.legend = page.get_by_role("list", name="Legend")

    def pixel(self, across, up):
        """Where parts of the two axes meet."""
        box = self.page.locator("#map .nsewdrag").bounding_box()
        return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]


@pytest.fixture
def open_phases(visit):
    def open_phases(path="/phases", **options):
        page = visit(path, reduced_motion="reduce", **options)
        page.wait_for_selector(".summary strong")
        return Phases(page)

    return open_phases


@pytest.fixture
def phases(open_phases):
    return open_phases()


def test_it_opens_on_the_compromise_and_exports_it(phases):
    expect(phases.count).to_have_text("All 4096 cells", timeout=90_000)
    expect(phases.legend.get_by_role("listitem")).to_contain_text(
        ["compromise", "two camps", "exact"]
    )
    expect(phases.page.locator(".transitions")).to_contain_text("two camps to compromise at 6.2")
    assert phases.page.evaluate("document.documentElement.scrollHeight") == 768

    rows = list(csv.DictReader(io.StringIO(phases.export("Table as CSV").read_text())))
    assert len(rows) == 4096
    for row in rows[::273]:
        cell = cell_of(
            load("compromise").with_values(L1=float(row["L1"]), L2=float(row["L2"])), True
        )
        assert (row["regime"], float(row["overlap"])) == (cell.regime, cell.measures["overlap"])
    assert phases.export("Bifurcation as PNG").read_bytes().startswith(b"\x89PNG")
    assert ">exact: compromise<" in phases.export("Map as SVG").read_text()


def test_pointing_previews_a_cell_and_a_click_opens_it(phases):
    phases.page.mouse.move(*phases.pixel(0.005, 0.005), steps=2)
    expect(phases.place).to_have_text("L₁ = 3, L₂ = 3")
    expect(phases.summary).to_contain_text("Two camps")
    phases.page.mouse.click(*phases.pixel(0.995, 0.005))
    phases.page.wait_for_selector(".lab")
    scenario = Lab(phases.page).scenario()
    assert [group.indifference for group in scenario.groups] == [12, 3]


def test_the_keyboard_walks_the_map_and_opens_a_cell(phases):
    phases.page.get_by_role("application").focus()
    for _ in range(7):
        phases.page.keyboard.press("Shift+ArrowRight")
    expect(phases.place).to_contain_text("L₁ = 12")
    expect(phases.summary).to_contain_text("Compromise")
    phases.page.keyboard.press("Enter")
    phases.page.wait_for_selector(".lab")
    assert Lab(phases.page).scenario().groups[0].indifference == 12


def test_zooming_recomputes_the_window_and_the_link_keeps_it(phases):
    phases.page.mouse.move(*phases.pixel(0.6, 0.9))
    phases.page.mouse.down()
    phases.page.mouse.move(*phases.pixel(0.9, 0.6), steps=4)
    phases.page.mouse.up()
    phases.until(lambda: phases.query()["across"].startswith("L1_8.4"))
    expect(phases.legend).not_to_contain_text("two camps")
    phases.choose("Colour by", "Distance of means")
    phases.until(lambda: phases.query()["colour"] == "distance_of_means")

    phases.page.reload()
    expect(phases.control("textbox", "Lowest value up")).to_have_value(re.compile(r"8\.4"))
    expect(phases.page.locator("#map")).to_contain_text("Distance of means")
    phases.press("Zoom out")
    expect(phases.control("textbox", "Highest value up")).to_have_value(re.compile(r"12\.\d"))


def test_a_bad_range_leaves_the_map_and_another_slider_redraws_it(phases):
    phases.type("Lowest value across", "20")
    expect(phases.message).to_contain_text("The range of 'Indifference of Firm' is empty")
    expect(phases.control("textbox", "Lowest value across")).to_have_value("3")
    expect(phases.legend).to_contain_text("two camps")
    phases.type("Preferred position of Flexible, typed", "0.4")
    expect(phases.legend).to_have_text("compromise")


def test_cancel_stops_the_requests_and_continue_goes_on(phases):
    held = []
    phases.page.route("**/phases/cells", lambda route: held.append(route))
    phases.choose("Moment", "End of the run")
    phases.until(lambda: any(route.request.post_data_json["moment"] == "end" for route in held))
    while held:
        held.pop().continue_()
    phases.until(lambda: phases.query()["moment"] == "end" and held)
    phases.press("Cancel")
    while held:
        held.pop().continue_()
    phases.page.wait_for_timeout(1000)
    assert not held
    phases.press("Continue")
    assert phases.until(lambda: held)
    phases.page.unroute_all(behavior="ignoreErrors")


def test_it_starts_from_the_labs_scenario(open_lab):
    lab = open_lab(f"/?s={to_token(load('trendsetters').with_values(R=3))}")
    lab.control("link", "Phases").click()
    phases = Phases(lab.page)
    expect(phases.control("textbox", "Interaction range, typed")).to_have_value("3")
    phases.choose("Parameter up", "Sympathy of Followers for Trendsetters")
    expect(phases.page.locator("#map")).to_contain_text("(s₁₂)")
    expect(phases.legend).to_contain_text("exact: majority")


def test_on_a_phone_a_tap_marks_a_cell(open_phases):
    phases = open_phases(**TOUCH_PHONE)
    phases.page.touchscreen.tap(*phases.pixel(0.9, 0.9))
    expect(phases.place).to_contain_text("L₁ = 11.1")
    assert phases.page.evaluate("document.documentElement.scrollWidth") == 390
