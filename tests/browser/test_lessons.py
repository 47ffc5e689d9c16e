import pytest
from playwright.sync_api import expect

import socialfield
from tests.browser.axe import serious_violations
from tests.browser.devices import PHONE
from tests.browser.lab import Lab


class Lesson(Lab):
    def __init__(self, page):
        super().__init__(page)
        self.text = page.locator("article")

    def predict(self, words):
        self.text.get_by_role("button", name=words).click()

    def follow(self, link):
        self.control("link", link).click()

    def shows_frame(self, scenario, frame):
        result = socialfield.simulate(scenario)
        self.shows(result.P[frame] / result.dx, screen="[data-status=ready] .screen")


@pytest.fixture
def open_lesson(visit):
    def open_lesson(query, **options):
        page = visit(f"/lessons{query}", **{"reduced_motion": "reduce"} | options)
        page.wait_for_selector("main")
        return Lesson(page)

    return open_lesson


def test_a_step_holds_its_answer_back_then_plays_and_leads_on_and_back(open_lesson):
    lesson, preset = open_lesson(""), socialfield.load("trendsetters")
    assert serious_violations(lesson.page) == []
    lesson.follow("Trendsetters")
    lesson.follow("Next step")
    expect(lesson.control("heading", "A fashion is born")).to_be_focused()
    lesson.shows_frame(preset, 0)
    assert "58" not in lesson.page.locator("main").inner_text()
    expect(lesson.page.get_by_role("slider")).to_have_count(0)

    lesson.predict("All of them")
    expect(lesson.text).to_contain_text("Not so. Those at home", use_inner_text=True)
    expect(lesson.summary).to_contain_text("58 % of Followers")
    lesson.shows_frame(preset, -1)  # less motion: the end, and no playing
    assert serious_violations(lesson.page) == []
    lesson.type("Indifference of Followers, typed", "99")
    expect(lesson.message).to_contain_text("from 1 to 50")
    lesson.type("Indifference of Followers, typed", "7")
    lesson.shows_frame(preset.with_values(L1=7), -1)
    lesson.press("Reset")
    lesson.shows_frame(preset, -1)
    expect(lesson.control("button", "Reset")).to_be_disabled()
    lesson.type("Indifference of Followers, typed", "7")
    expect(lesson.control("button", "Reset")).to_be_enabled()

    lesson.follow("Open in the Lab")
    assert lesson.scenario() == preset.with_values(L1=7)
    lesson.page.go_back()
    expect(lesson.control("button", "Ask again")).to_be_visible()
    lesson.page.go_back()
    expect(lesson.control("heading", "Admiration that is not returned")).to_be_visible()
    lesson.page.go_forward()
    expect(lesson.text.get_by_role("button", pressed=True)).to_contain_text("All of them")
    lesson.press("Ask again")
    lesson.shows_frame(preset, 0)
    assert "58" not in lesson.page.locator("main").inner_text()


def test_a_phone_keeps_the_run_in_view_and_outlasts_a_busy_server(open_lesson):
    lesson = open_lesson(
        "?lesson=social-field&step=4", viewport=PHONE, reduced_motion="no-preference"
    )
    page, plot = lesson.page, lesson.page.locator(".screen")
    expect(lesson.control("button", "Skip the question")).to_be_in_viewport()
    expect(plot).to_be_hidden()  # its first frame is the answer
    page.wait_for_selector(".stage[data-status=ready]", state="attached")
    page.route("**/api/run*", lambda route: route.fulfill(status=503), times=1)
    lesson.predict("Near 0.80")
    expect(lesson.message).to_contain_text("try again")
    expect(lesson.control("button", "Pause")).to_be_visible()
    lesson.until(lambda: lesson.time() > 0)
    slider = lesson.control("slider", "Indifference of Town")
    slider.scroll_into_view_if_needed()
    for part in plot, slider:
        expect(part).to_be_in_viewport(ratio=0.99)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_a_clicker_walks_through_the_cards_of_a_fit(open_lesson):
    lesson = open_lesson("?lesson=migration&step=3&present=1")
    runs = []
    lesson.page.route("**/api/run*", lambda route: runs.append(route.request.url))
    comparison = lesson.control("region", "Does imitation add anything?")
    expect(lesson.control("img", "Figure: Observed against fitted")).to_be_visible()
    expect(comparison).to_be_hidden()
    lesson.page.keyboard.press("PageDown")
    expect(comparison).to_contain_text("25.5 %")
    lesson.page.keyboard.press("PageDown")
    assert lesson.query() == {"lesson": "migration", "step": "4", "present": "1"}
    lesson.predict("Alberta")
    forecast = lesson.control("region", "Forecast")
    expect(forecast).to_contain_text("Columbia ends with 19.1 %")
    expect(forecast).to_contain_text("Alberta feels it most, and ends 6 % smaller")
    lesson.type("Change of utility, typed", "0.2")
    expect(forecast).to_contain_text("With +0.2")
    assert not runs  # there is no scenario to ask for
    expect(lesson.page.locator(".provenance:visible")).to_contain_text("Statistics Canada")
    assert serious_violations(lesson.page) == []
