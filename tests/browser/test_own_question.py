"""Own utilities, kernels, ramps, broadcasters and the scale, by clicking."""

import numpy as np
import pytest
from playwright.sync_api import expect

from socialfield import load
from socialfield.formats.links import to_token
from socialfield.formats.presets import ALL_PRESETS
from tests.browser.devices import CRAMPED, TOUCH_PHONE
from tests.browser.lab import Controls
from tests.browser.layout import AT_REST, in_view

FORMULA = "Utility of Firm, formula"
MARKER = """async () => {
    const root = document.querySelector("#stage");
    const screen = (await socialfield.load("player/screen.js")).Screen.of(root);
    const trace = screen.animation.traces.findIndex((it) => it.meta?.broadcaster);
    const { x, y } = screen.traceNow(trace);
    const [[across, up], { left, top }] = [screen.axes(), root.getBoundingClientRect()];
    return [left + across.pixel(x[0]), top + up.pixel(y[0])];
}"""


def test_every_preset_comes_from_the_menu_as_it_is(lab):
    for name, about in reversed(ALL_PRESETS.items()):
        if (scenario := load(name)).model == "line":
            lab.choose("Experiment", about.title)
            lab.page.evaluate(AT_REST)
            assert lab.scenario(scenario.__eq__)
            expect(lab.message).to_be_empty()


def test_on_a_phone_a_slip_is_in_view_with_its_formula_and_keys_stay_text(open_lab):
    lab = open_lab("/?preset=double-well", viewport=CRAMPED[0])
    box = lab.control("textbox", "Utility of Everyone, formula")
    box.fill("")
    box.press_sequentially("exp(x) * tilt f")
    box.press("Enter")
    fault = lab.page.locator(".fault")
    expect(fault).to_contain_text("character 15")
    lab.until(lambda: in_view(box) and in_view(fault))
    assert lab.time() == 0
    box.press("Escape")
    expect(box).to_have_value(load("double-well").groups[0].utility)


def test_a_formula_keeps_its_slips_and_gives_new_names_sliders(lab):
    lab.unfold()
    lab.choose("Utility of Firm", "Formula")
    box = lab.control("textbox", FORMULA)
    expect(box).to_be_focused()
    expect(lab.control("slider", "Indifference of Firm")).to_have_count(0)
    fault = lab.page.locator(".fault")
    lab.type(FORMULA, "-h * (x - 0.5)2")
    expect(fault).to_contain_text("Utility of Firm has a fault at character 15")
    expect(box).to_have_value("-h * (x - 0.5)2")
    lab.until(lambda: box.evaluate("it => it.selectionStart") == 14)
    lab.type(FORMULA, "1000 * x")
    expect(fault).to_contain_text("too steep")
    expect(box).to_have_value("1000 * x")

    lab.type(FORMULA, "-h * (x - 0.5)^2")
    slider = lab.control("slider", "h")
    slider.press("End")
    expect(fault).to_have_count(0)
    assert lab.scenario(lambda it: it.own_parameters == {"h": 2})
    lab.type("h, typed", "40")
    expect(slider).to_have_attribute("aria-valuemax", "100")
    lab.scenario(lambda it: it.own_parameters == {"h": 40})
    lab.page.evaluate(AT_REST)
    lab.press("Undo")
    assert lab.scenario(lambda it: it.own_parameters == {"h": 2})
    lab.choose("Utility of Firm", "Bell")
    assert lab.scenario(load("compromise").__eq__)


def test_a_utility_can_be_drawn_with_a_finger(open_lab):
    lab = open_lab(**TOUCH_PHONE)
    lab.unfold()
    lab.choose("Utility of Firm", "Drawn")
    expect(lab.control("button", "Draw the utility of Firm")).to_be_attached()
    lab.press("Clear")
    lab.scenario(lambda it: it.groups[0].utility == (0,) * 191)
    sheet = lab.page.locator(".paper").bounding_box()
    stroke = (0.5, 0.45), (0.7, 0.1), (0.9, 0.45)
    lab.swipe(
        (sheet["x"] + x * sheet["width"], sheet["y"] + y * sheet["height"]) for x, y in stroke
    )
    U = np.array(lab.scenario(lambda it: any(it.groups[0].utility)).groups[0].utility)
    assert not U[:75].any()
    assert 120 < U.argmax() < 140
    assert 2 < U.max() < 3
    lab.press("Done")
    lab.until(lambda: lab.time() > 0)


def test_a_stroke_leaves_the_rest_of_a_utility_as_it_was(lab):
    lab.unfold()
    lab.choose("Utility of Flexible", "Drawn")
    before = lab.scenario(lambda it: it.groups[1].utility).groups[1].utility
    lab.page.evaluate(AT_REST)
    sheet = lab.page.locator(".paper")
    sheet.click(position={"x": 0.9 * sheet.bounding_box()["width"], "y": 20})
    after = lab.scenario(lambda it: it.groups[1].utility != before).groups[1].utility
    assert after[:150] == before[:150]


def test_the_folded_keys_reach_the_scenario_and_come_into_view(lab):
    lab.unfold()
    lab.choose("Kernel", "Gaussian")
    expect(lab.page.locator(".part-main")).to_contain_text("Gaussian kernel")
    lab.control("switch", "Own range for Firm").check()
    expect(lab.control("slider", "Interaction range of Firm")).to_be_focused()
    assert in_view(lab.control("slider", "Interaction range of Firm"))
    lab.control("switch", "Set how often groups meet").check()
    lab.control("slider", "Contacts of Firm with Flexible").press("Home")
    expect(lab.page.locator(".part-main")).to_contain_text("contacts of Firm with Flexible are 0")
    lab.type("Answers", "No; Unsure; Yes")
    lab.scenario(lambda it: it.scale.answers == ("No", "Unsure", "Yes"))
    lab.page.evaluate(AT_REST)
    lab.choose("Start of Firm", "Histogram")
    expect(lab.control("textbox", "Start counts of Firm")).to_have_value("1 1 1")
    lab.type("Start counts of Firm", "30, 5, 12")
    scenario = lab.scenario(lambda it: getattr(it.groups[0].start, "values", 0) == (30, 5, 12))
    assert (scenario.kernel, scenario.contacts) == ("gaussian", ((1, 0), (1, 1)))
    lab.page.evaluate(AT_REST)
    lab.choose("Kernel", "Exponential")
    assert lab.scenario(lambda it: it.kernel == "exponential")


def test_a_ramp_is_shown_followed_by_its_slider_and_can_be_shortened(open_lab):
    lab = open_lab("/?preset=slow-campaign")
    ramp = lab.page.locator(".marks b")
    expect(ramp).to_have_attribute("style", "left: 6.66667%; width: 66.6667%;")
    lab.control("switch", "Apply from now on").check()
    for frame, value in (80, "0.525"), (120, "0.69"), (200, "0.8"), (0, "0.25"):
        lab.go_to_frame(frame)
        expect(lab.control("textbox", "Preferred position of Campaign, typed")).to_have_value(value)
    lab.type("Length of the change at t = 20.0", "0")
    assert lab.scenario(lambda it: it.changes[0].over == 0)
    expect(ramp).to_have_count(0)


def drag_broadcaster(lab, to):
    """By its marker, to a part of the plot's width."""
    lab.page.evaluate(AT_REST)
    lab.page.wait_for_selector("#stage:not(.moving)")
    x, y = lab.page.evaluate(MARKER)
    plot = lab.page.locator("#stage .nsewdrag").first.bounding_box()
    lab.page.mouse.move(x, y)
    lab.page.mouse.down()
    lab.page.mouse.move(plot["x"] + to * plot["width"], y, steps=3)
    lab.page.mouse.up()


def test_a_broadcaster_is_added_dragged_and_scheduled(lab):
    lab.unfold()
    lab.press("Add a broadcaster")
    expect(lab.control("slider", "Sympathy of Firm for Broadcaster")).to_be_visible()
    for name in "Sympathy of Broadcaster for Firm", "Imitation of Broadcaster":
        expect(lab.control("slider", name)).to_have_count(0)
    lab.scenario(lambda it: it.broadcasters == (2,))
    drag_broadcaster(lab, 0.9)
    assert lab.scenario(lambda it: 0.88 < it.groups[2].preferred < 0.93)

    lab.go_to_frame(100)
    lab.control("switch", "Apply from now on").check()
    drag_broadcaster(lab, 0.5)
    assert lab.scenario(lambda it: it.changes and 0.5 < it.changes[0].set["x3"] < 0.55)
    lab.page.evaluate(AT_REST)
    lab.type("Length of the change at t = 300", "100")
    lab.scenario(lambda it: it.changes[0].over == 100)

    lab.control("switch", "Apply from now on").uncheck()
    lab.go_to_frame(200)
    drag_broadcaster(lab, 0.2)
    assert lab.scenario(lambda it: it.groups[2].preferred < 0.3).changes[0].over == 100
    assert lab.time() == 0


def test_a_formula_can_be_edited_beside_a_map(visit):
    scenario = load("compromise").with_values(utility1="x", points=12)
    lab = Controls(visit(f"/phases?s={to_token(scenario)}"))
    lab.type(FORMULA, "k * x")
    expect(lab.control("slider", "k")).to_be_visible()


@pytest.mark.parametrize("width", [375, 1366])
def test_the_longest_apart_has_room_beside_the_buttons(open_lab, width):
    address = "/?preset=compromise,L2:6&pinned=compromise"
    lab = open_lab(address, viewport={"width": width, "height": 768})
    apart = lab.page.locator(".apart")
    expect(apart).to_contain_text("apart now")
    assert apart.evaluate("""it => {
        it.textContent = "100.0\u00a0% apart now";
        return [it, it.parentElement].every((box) => box.scrollWidth <= box.clientWidth);
    }""")
    assert in_view(lab.control("button", "Unpin"))
