import pytest
from playwright.sync_api import expect

from socialfield import load
from socialfield.formats.links import to_token
from tests.browser.lab import Lab


def test_a_cell_opens_on_the_models_page_where_a_click_sets_the_start(visit):
    poised = load("pitchfork").starting_at([0.5])
    page = visit(f"/phases?s={to_token(poised)}", reduced_motion="reduce")
    lab = Lab(page)
    expect(lab.summary).to_contain_text("Unstable rest")
    expect(page.locator(".place")).to_have_text("κ₁₁ = 1.5, δ₁,₁ = 0")
    expect(page.locator("#map")).to_contain_text("Coupling within Voters (κ₁₁)")
    lab.press("Open in Models")
    lab.press("Nudge the start")
    expect(lab.summary).to_contain_text("Yes has 93")

    expect(page.locator(".screens .screen").first).to_contain_text("Shares over time")
    portrait = page.locator(".screens .screen", has_text="Phase portrait")
    box = portrait.locator(".nsewdrag").bounding_box()
    page.mouse.click(box["x"] + 0.25 * box["width"], box["y"] + 0.5 * box["height"])
    expect(lab.summary).to_contain_text("No has 93")
    start = lab.scenario(lambda scenario: scenario.starts[0][0] < 0.5).starts[0]
    assert start == pytest.approx((0.24, 0.76), abs=0.01)
