from playwright.sync_api import expect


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
