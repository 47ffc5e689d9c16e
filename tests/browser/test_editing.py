import numpy as np
from playwright.sync_api import expect

from socialfield import load, simulate
from socialfield.formats.links import to_token
from tests.browser.devices import TOUCH_PHONE


def test_curves_follow_a_drag_at_the_current_time(lab):
    lab.go_to_frame(150)
    move = lab.grab("Indifference of Flexible", 0.6)
    move(0.3)
    expect(lab.summary).to_contain_text("Two camps")  # and the button is still down
    typed = float(lab.control("textbox", "Indifference of Flexible, typed").input_value())
    dragged = load("compromise").with_values(L2=typed)
    result = simulate(dragged)
    assert lab.shows(result.P[150] / result.dx)
    assert lab.time() == 450
    lab.page.mouse.up()
    assert lab.scenario(dragged.__eq__)


def test_playback_goes_on_through_a_drag(open_lab):
    lab = open_lab(playing=True)
    lab.control("combobox", "Speed").select_option("0.1")
    lab.until(lambda: lab.time() > 5)
    before = lab.time()
    lab.grab("Interaction range", 0.5)(0.7)
    lab.page.wait_for_function("() => socialfield.runs.get('run').shown.scenario.range > 3")
    lab.until(lambda: lab.time() > before)
    expect(lab.control("button", "Pause")).to_be_visible()
    lab.page.mouse.up()
    lab.scenario(lambda scenario: scenario.range > 3)


def test_sliders_work_from_the_keyboard(lab):
    lab.control("slider", "Sympathy of Firm for Flexible").press("Home")
    lab.control("slider", "Indifference of Firm").press("End")
    lab.control("slider", "Preferred position of Firm").press("ArrowRight")
    assert lab.scenario(load("compromise").with_values(s12=0, L1=50, x1=0.31).__eq__)


def test_a_comma_is_a_decimal_point_unless_it_may_mark_thousands(lab):
    lab.type("Indifference of Firm, typed", " 7,25")
    assert lab.scenario(lambda scenario: scenario.groups[0].indifference == 7.25)
    expect(lab.control("slider", "Indifference of Firm")).to_have_attribute("aria-valuenow", "7.25")
    lab.unfold()
    lab.type("Duration", "1,000")
    expect(lab.message).to_contain_text("not '1,000'")


def test_a_bad_value_is_named_and_the_last_run_stays(lab):
    before = lab.curves()
    for text, named in [("99", "not 99"), ("many", "not 'many'"), ("", "not ''")]:
        lab.type("Indifference of Firm, typed", text)
        expect(lab.message).to_contain_text(
            f"Indifference of Firm must be a number from 1 to 50, {named}"
        )
        expect(lab.control("textbox", "Indifference of Firm, typed")).to_have_value("5.5")
    assert np.array_equal(lab.curves(), before)
    lab.type("Indifference of Firm, typed", "6")
    expect(lab.message).to_be_empty()


def test_restart_keeps_an_edit_and_back_to_the_preset_drops_it(lab):
    expect(lab.control("button", "Back to the preset")).to_be_disabled()
    lab.type("Interaction range, typed", "3")
    lab.go_to_frame(50)
    lab.press("Restart")
    assert lab.time() == 0
    assert lab.scenario(lambda scenario: scenario.range == 3)
    lab.press("Back to the preset")
    assert lab.scenario(load("compromise").__eq__)


def test_another_preset_brings_its_own_groups_and_story(lab):
    lab.choose("Experiment", "Polarization")
    expect(lab.summary).to_contain_text("Polarization")
    lab.choose("Experiment", "Trendsetters")
    expect(lab.control("textbox", "Indifference of Followers, typed")).to_have_value("9.5")
    expect(lab.page.locator(".provenance")).to_contain_text("our parameters for figure 2")
    assert lab.scenario(load("trendsetters").__eq__)


def test_an_edit_from_now_on_is_one_timed_change_that_can_be_removed(lab):
    lab.go_to_frame(100)
    lab.control("switch", "Apply from now on").check()
    lab.grab("Indifference of Flexible", 0.6)(0)
    lab.page.mouse.up()
    changed = load("compromise").with_values(changes=[{"at": 300, "set": {"L2": 1}}])
    assert lab.scenario(changed.__eq__)
    expect(lab.page.locator(".marks i")).to_have_count(1)
    expect(lab.page.locator(".changes")).to_contain_text("Indifference of Flexible → 1")

    box = lab.control("textbox", "Indifference of Flexible, typed")
    lab.go_to_frame(99)
    expect(box).to_have_value("12")
    lab.go_to_frame(100)
    expect(box).to_have_value("1")

    lab.press("Remove the change at t = 300")
    assert lab.scenario(load("compromise").__eq__)
    expect(box).to_have_value("12")


def test_a_timed_change_can_be_removed_from_a_run_that_fails(open_lab):
    plain = load("trendsetters").with_values(memory=100)
    fatal = plain.with_values(changes=[{"at": 120, "set": {"x2": 0.2}}])
    lab = open_lab(f"/?s={to_token(fatal)}")
    expect(lab.summary).to_contain_text("Failed")
    lab.press("Remove the change at t = 120")
    assert lab.scenario(plain.__eq__)


def test_groups_come_and_go_with_their_changes(open_lab):
    changes = [{"at": 9, "set": {"L1": 3, "x2": 0.5, "s21": 0}}, {"at": 20, "set": {"x1": 1}}]
    lab = open_lab(f"/?s={to_token(load('compromise').with_values(changes=changes, s22=0.5))}")
    lab.unfold()
    lab.press("Add a group")
    expect(lab.control("slider", "Sympathy of Group 3 for Firm")).to_be_visible()
    lab.press("Remove Firm")
    scenario = lab.scenario(lambda scenario: scenario.names == ("Flexible", "Group 2"))
    assert scenario.sympathy == ((0.5, 1), (1, 1))
    assert [(change.at, change.set) for change in scenario.changes] == [(9, {"x1": 0.5})]
    expect(lab.control("textbox", "Indifference of Flexible, typed")).to_have_value("12")


def test_the_folded_settings_reach_the_scenario(lab):
    lab.unfold()
    lab.choose("Start of Firm", "Bell curve")
    lab.type("Start width of Firm, typed", "0.1")
    lab.type("Spontaneous change of Flexible, typed", "0.2")
    lab.type("Size of Flexible, typed", "30")
    lab.type("Grid points", "20")
    lab.type("Duration", "50")
    lab.choose("Equation", "Fokker-Planck")
    scenario = lab.scenario(lambda scenario: scenario.equation == "fokker-planck")
    firm, flexible = scenario.groups
    assert (firm.start.width, flexible.spontaneous, flexible.size) == (0.1, 0.2, 30)
    assert (scenario.points, scenario.duration) == (20, 50)


def test_a_run_in_which_nothing_happens_offers_to_fit_the_duration(lab):
    lab.control("slider", "Interaction range").press("Home")
    expect(lab.summary).to_contain_text("Still moving")
    lab.press("Fit the duration")
    assert lab.scenario(lambda scenario: scenario.duration == "auto")
    expect(lab.notices).not_to_contain_text("so slow")
    lab.unfold()
    expect(lab.control("switch", "Duration follows the dynamics")).to_be_checked()
    assert float(lab.control("textbox", "Duration").input_value()) > 10_000


def test_names_stay_text(lab):
    name = "<img src=x onerror=alert(1)> $a$ <b>%{x}"
    lab.unfold()
    lab.type("Name of group 1", name)
    for place in (".summary", ".part-legend", ".part-main"):
        expect(lab.page.locator(place)).to_contain_text(name)
    expect(lab.page.locator("main img")).to_have_count(0)
    lab.type("Name of group 2", "$a$ <b>%{x}")
    expect(lab.page.locator("#history-screen")).to_contain_text("$a$ <b>%{x}")


def test_the_focus_survives_a_new_name(lab):
    lab.unfold()
    lab.control("textbox", "Name of group 1").fill("Owls")
    lab.page.keyboard.press("Tab")
    expect(lab.control("slider", "Imitation of Owls")).to_be_focused()


def test_a_start_can_be_drawn_with_the_mouse(lab):
    lab.press("Draw the start of Flexible")
    lab.press("Clear")
    plot = lab.page.locator("#stage .nsewdrag").first.bounding_box()
    lab.page.mouse.move(plot["x"] + 0.6 * plot["width"], plot["y"] + 50)
    lab.page.mouse.down()
    lab.page.mouse.move(plot["x"] + 0.8 * plot["width"], plot["y"] + 50, steps=2)
    lab.page.mouse.up()
    result = simulate(lab.scenario(lambda scenario: scenario.groups[1].start.shape == "drawn"))
    drawn = result.x[result.P[0, 1] > 0]
    np.testing.assert_allclose(drawn, np.arange(0.62, 0.825, 0.01))
    assert lab.shows(result.P[0] / result.dx)
    lab.press("Done")
    lab.until(lambda: lab.time() > 0)


def test_a_start_can_be_drawn_with_a_finger(open_lab):
    lab = open_lab(**TOUCH_PHONE)
    lab.control("button", "Draw the start of Firm").tap()
    plot = lab.page.locator("#stage .nsewdrag").first.bounding_box()
    parts = (0.1, 0.2, 0.3)
    lab.swipe((plot["x"] + part * plot["width"], plot["y"] + 100 * part) for part in parts)
    heights = lab.scenario(lambda s: s.groups[0].start.shape == "drawn").groups[0].start.values
    assert heights[10] > heights[27] > 3 * heights[60]


def test_a_phone_scrolls_over_a_slider_without_moving_it_and_never_sideways(open_lab):
    lab = open_lab(**TOUCH_PHONE)
    track = lab.control("slider", "Indifference of Firm").bounding_box()
    lab.swipe((track["x"] + 10, track["y"] + 10 - 15 * step) for step in range(8))
    lab.until(lambda: lab.page.evaluate("scrollY") > 0)
    expect(lab.control("textbox", "Indifference of Firm, typed")).to_have_value("5.5")
    lab.unfold()
    assert lab.page.evaluate("document.documentElement.scrollWidth") == 390


def test_playing_past_a_change_leaves_half_typed_text_alone(open_lab):
    changed = load("compromise").with_values(changes=[{"at": 60, "set": {"L2": 4}}])
    lab = open_lab(f"/?s={to_token(changed)}")
    lab.control("switch", "Apply from now on").check()
    lab.press("Play")
    box = lab.control("textbox", "Indifference of Flexible, typed")
    box.fill("2")
    lab.until(lambda: lab.time() > 70)
    expect(box).to_have_value("2")
