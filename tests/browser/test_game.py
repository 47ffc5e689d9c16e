from playwright.sync_api import expect

from tests.browser.devices import TOUCH_PHONE


def test_a_click_on_the_unstable_point_is_explained_and_a_nudge_frees_it(open_lab):
    models = open_lab("/models?preset=coordination")
    models.page.wait_for_selector(".screen:not(.moving) .js-plotly-plot")
    panel = models.page.locator(".screen .nsewdrag").first.bounding_box()
    across = (0.6 + 0.05) / 1.1  # the axis reaches 5 % past each end
    models.page.mouse.click(panel["x"] + across * panel["width"], panel["y"] + panel["height"] / 2)
    expect(models.notices).to_contain_text("unstable rest point")
    expect(models.summary).to_contain_text("Nothing moves")
    models.press("Nudge the start")
    expect(models.summary).to_contain_text("Stable equilibrium")
    models.type("Payoff of Hare among Players against Stag among Players, typed", "6")
    expect(models.summary).to_contain_text("100 % Hare")


def test_on_a_phone_a_swipe_scrolls_and_only_a_tap_sets_the_start(open_lab):
    models = open_lab("/models?preset=rock-paper-scissors", **TOUCH_PHONE)
    page, edits = models.page, []
    page.route("**/api/run?edits=*", lambda it: (edits.append(it.request), it.continue_()))
    page.wait_for_selector(".screen:not(.moving) .js-plotly-plot")
    panel = page.locator(".screen .nsewdrag").first.bounding_box()
    x, y = panel["x"] + 0.7 * panel["width"], panel["y"] + 0.8 * panel["height"]
    models.swipe((x - 28 * step, y) for step in range(9))
    models.until(lambda: page.locator(".screen").last.bounding_box()["x"] < 10)
    page.get_by_role("button", name="Plot 2 of 2").click()
    expect(page.get_by_role("button", name="Plot 1 of 2")).to_be_visible()
    assert not edits

    page.touchscreen.tap(x, y)
    models.scenario(lambda scenario: scenario.starts[0][1] > 0.5)

    # The square must not inherit the triangle's axes.
    models.choose("Experiment", "Game: matching pennies")
    expect(page.locator(".screen .ytitle").first).to_have_text("Heads among Dodgers")
    expect(page.locator(".screen").first.locator(".ytick").last).to_have_text("100%")
