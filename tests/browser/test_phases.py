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
        self.transitions = page.locator(".transitions")
        self.legend = page.get_by_role("list", name="Legend")

    def pixel(self, across, up):
        """Where parts of the two axes meet."""
        box = self.page.locator("#map .nsewdrag").bounding_box()
        return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]

    def zoom(self, first, second):
        self.page.mouse.move(*self.pixel(*first))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(*second), steps=4)
        self.page.mouse.up()

    def drawn(self, expression):
        return self.page.locator("#map .js-plotly-plot").evaluate(f"(plot) => plot.{expression}")


@pytest.fixture
def open_phases(visit):
    def open_phases(path="/phases", **options):
        page = visit(path, reduced_motion="reduce", **options)
        page.wait_for_selector(".summary strong")
        page.wait_for_selector("#map .heatmaplayer image")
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
    expect(phases.transitions).to_contain_text("two camps to compromise at 6.2")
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
    # Here the camps form first, and merge much later.
    expect(phases.page.locator(".summary strong")).to_contain_text("Compromise")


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
    phases.zoom((0.6, 0.9), (0.9, 0.6))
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
    phases.type("Lowest value across", "50")
    expect(phases.message).to_contain_text("The range of 'Indifference of Firm' is empty")
    expect(phases.control("textbox", "Lowest value across")).to_have_value("3")
    expect(phases.legend).to_contain_text("two camps")
    phases.type("Preferred position of Flexible, typed", "0.4")
    expect(phases.legend).to_have_text("compromise")


def test_cancel_stops_the_requests_and_continue_goes_on(phases):
    held = []
    phases.page.route(re.compile("phases/cells.*moment=end"), lambda route: held.append(route))
    phases.choose("Moment", "End of the run")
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


def test_on_a_phone_a_tap_marks_a_cell_and_keeps_the_ranges(open_phases):
    phases = open_phases(**TOUCH_PHONE)
    for part, words in (0.9, "L₁ = 11.1"), (0.1, "L₁ = 3.857"), (0.9, "L₁ = 11.1"):
        phases.page.touchscreen.tap(*phases.pixel(part, part))
        expect(phases.place).to_contain_text(words)
    phases.scenario(lambda scenario: scenario.groups[1].indifference > 11)
    assert (phases.query()["across"], phases.query()["up"]) == ("L1_3.0_12.0", "L2_3.0_12.0")
    assert phases.page.evaluate("document.documentElement.scrollWidth") == 390


def test_after_a_zoom_the_diagram_follows_a_line_on_the_map_and_back_undoes_it(phases):
    phases.zoom((0.6, 0.9), (0.9, 0.6))
    expect(phases.transitions).to_contain_text("The outcome stays the same")
    low, high = phases.drawn("layout.yaxis.range")
    assert 8 < low < phases.drawn("layout.shapes[0].y0") < high
    phases.type("Indifference of Flexible, typed", "3")
    expect(phases.place).to_contain_text("L₂ = 3")
    assert low < phases.drawn("layout.shapes[0].y0") < high
    phases.page.go_back()
    expect(phases.control("textbox", "Lowest value up")).to_have_value("3")


def test_a_timed_change_of_an_axis_is_told_and_can_be_removed(open_phases):
    changed = load("compromise").with_values(L2=6.5, changes=[{"at": 9, "set": {"L1": 12, "R": 2}}])
    phases = open_phases(f"/phases?s={to_token(changed)}")
    notes = phases.control("list", "Notes on this run")
    expect(notes).to_contain_text("A timed change overrides 'Indifference of Firm'")
    expect(phases.transitions).to_contain_text("There is no diagram")
    phases.press("Let the axis hold")
    expect(phases.transitions).to_contain_text("two camps to compromise")
    phases.scenario(lambda scenario: scenario.changes[0].set == {"R": 2})


def test_the_pitchfork_has_a_row_without_preference(open_phases):
    phases = open_phases(f"/phases?s={to_token(load('pitchfork'))}")
    assert 0 in phases.drawn("data[0].y")
    phases.zoom((0.2, 0.7), (0.8, 0.4))
    phases.until(lambda: phases.drawn("data[0].y[63]") < 0.3)
    assert 0 in phases.drawn("data[0].y")


def test_the_labs_polarization_stays_itself(open_lab):
    lab = open_lab("/?preset=polarization")
    lab.scenario()
    lab.control("link", "Phases").click()
    phases = Phases(lab.page)
    expect(phases.page.locator("#map")).to_contain_text("(s₁₂)")
    phases.until(lambda: "across" in phases.query())
    assert phases.scenario() == load("polarization")
    assert "map" not in phases.query()


def test_a_higher_range_can_be_typed_low_end_first(phases):
    phases.type("Lowest value across", "20")
    phases.until(lambda: phases.query()["across"] == "L1_20.0_29.0")
    phases.type("Highest value across", "30")
    phases.until(lambda: phases.query()["across"] == "L1_20.0_30.0")
    expect(phases.message).to_be_hidden()


@pytest.mark.parametrize("device", [{}, TOUCH_PHONE], ids=["laptop", "phone"])
def test_the_pickers_show_their_whole_labels(open_phases, device):
    phases = open_phases("/phases?map=trendsetter", **device)
    phases.choose("Parameter up", "Sympathy of Trendsetters for Trendsetters")
    phases.choose("Colour by", "Share that left home")
    phases.until(lambda: phases.query()["colour"] == "left_home")
    pickers = phases.page.locator(".axis-row .mantine-Select-input")
    assert (
        pickers.evaluate_all("(all) => all.map((it) => it.scrollWidth - it.clientWidth)") == [0] * 4
    )


def test_a_map_of_another_model_and_the_way_back_to_it(phases):
    phases.choose("Colour by", "Number of peaks")
    phases.choose("Map", "Weidlich-Haag: fashions")
    expect(phases.legend).to_contain_text("opposed majorities")
    expect(phases.control("button", "Open in Models")).to_be_visible()
    expect(phases.control("button", "Back to the ready-made map")).to_be_disabled()
    phases.choose("Colour by", "Period of the cycle")
    phases.choose("Parameter across", "Coupling of Crowd to Snobs")
    phases.until(lambda: phases.query()["up"].startswith("kappa11"))
    phases.press("Back to the ready-made map")
    phases.until(
        lambda: (phases.query()["up"], phases.query()["colour"]) == ("kappa12_-1.0_2.0", "regime")
    )
    expect(phases.message).to_be_hidden()


def test_the_pickers_follow_the_groups_and_drawing_is_left_to_the_lab(phases):
    phases.page.get_by_text("More", exact=True).click()
    phases.press("Add a group")
    phases.scenario(lambda scenario: len(scenario.groups) == 3)
    phases.choose("Parameter up", "Indifference of Group 3")
    expect(phases.place).to_contain_text("L₃ = 6")
    phases.choose("Start of Firm", "Drawn")
    expect(phases.message).to_contain_text("Draw a start in the Lab")


def test_own_parameters_and_contacts_are_axes(open_phases):
    scenario = load("double-well").with_values(points=20, utility1="sin(t / 99) * tilt * x")
    phases = open_phases(f"/phases?s={to_token(scenario)}")
    expect(phases.place).to_contain_text("barrier")
    expect(phases.transitions).to_contain_text("do not depend on t")
    phases.page.locator("#up-name").click()
    phases.page.get_by_role("option", name="Contacts of Everyone with Everyone").click()
    expect(phases.place).to_contain_text("Contacts")
    phases.page.mouse.click(*phases.pixel(0.5, 0.995))
    phases.page.wait_for_url(lambda url: "/phases" not in url)
    opened = Lab(phases.page).scenario(lambda it: it.contacts)
    assert opened.contacts[0][0] > 4.8
    assert 3 < opened.own_parameters["barrier"] < 7
