from playwright.sync_api import expect


def test_individuals_bring_their_controls_and_a_dot_can_be_followed(lab):
    expect(lab.control("textbox", "Seed")).to_have_count(0)
    lab.choose("Experiment", "Individuals: a small crowd")
    expect(lab.summary).to_contain_text("200 people")
    lab.control("slider", "Individuals of Left").press("ArrowLeft")
    lab.scenario(lambda scenario: scenario.groups[0].individuals < 100)
    lab.page.wait_for_selector("#stage:not(.moving) .js-plotly-plot")
    dot = lab.page.locator("#stage .subplot.x2y2 .point").nth(150).bounding_box()
    lab.page.mouse.click(dot["x"] + dot["width"] / 2, dot["y"] + dot["height"] / 2)
    lab.scenario(lambda scenario: scenario.followed == 151)
    expect(lab.page.locator("#history-screen")).to_contain_text("Force on person 151")
