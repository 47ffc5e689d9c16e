"""On small screens the plot, the slider in use and any warning are in view, and labels clear."""

import pytest
from playwright.sync_api import expect

from socialfield import load
from socialfield.formats.links import to_token
from socialfield.formats.presets import ALL_PRESETS
from tests.browser.devices import CRAMPED
from tests.browser.lab import Lab
from tests.browser.layout import AT_REST, hidden_while_sliding, in_view, label_faults, settle
from tests.browser.test_data import Data
from tests.fitting.worlds import RUNAWAY

LONG_NAMES = ["People who live in the old town", "Commuters from the suburbs"]
LONG_ANSWERS = [
    "Strongly disagree",
    "Somewhat disagree",
    "Neither agree nor disagree",
    "Somewhat agree",
    "Strongly agree with all of it",
]


def faults_at_each_size(page, **sliding):
    found = []
    # The present size first, which spares one drawing.
    for size in sorted(CRAMPED, key=lambda size: size != page.viewport_size):
        page.set_viewport_size(size)
        settle(page)
        faults = label_faults(page) + hidden_while_sliding(page, **sliding)
        found += [f"{size['width']}: {fault}" for fault in faults]
    return found


@pytest.mark.parametrize("path", ["/", "/models"])
def test_every_preset_fits(open_lab, path):
    lab, faults = open_lab(path, viewport=CRAMPED[0]), {}
    for name, about in ALL_PRESETS.items():
        if (load(name).model == "line") == (path == "/"):
            lab.page.locator("#preset").click()
            lab.page.locator("[role=option]").get_by_text(about.title, exact=True).click()
            lab.scenario(load(name).__eq__)
            lab.page.evaluate(AT_REST)
            faults[name] = faults_at_each_size(lab.page)
    assert not any(faults.values()), {name: found for name, found in faults.items() if found}


def test_a_map_fits(open_lab):
    page = open_lab("/phases", viewport=CRAMPED[0]).page
    page.wait_for_selector(".bifurcation .legend")
    assert faults_at_each_size(page, plot="#map") == []


def test_a_lesson_fits(visit):
    lesson = Lab(visit("/lessons?lesson=compromise", CRAMPED[0], "reduce"))
    lesson.press("Skip the question")
    lesson.page.wait_for_selector(".summary strong")
    assert faults_at_each_size(lesson.page, sliders=".controls [type=range]") == []


def faults_of_cards(page, rows):
    page.wait_for_selector("[data-card=comparison] table")
    page.wait_for_selector("[data-card=forecast] .xtick")
    found = []
    for size in CRAMPED:
        page.set_viewport_size(size)
        settle(page)
        faults = label_faults(page, "[data-card=map] .textpoint text")
        for card in ("distances", "utilities")[: 1 + (rows == len(LONG_ANSWERS))]:
            if page.locator(f"[data-card={card}] .ytick").count() != rows:
                faults += [f"a row of the {card} has no name"]
        for table in page.locator(".card .scroller").all():
            if table.evaluate("(it) => it.scrollWidth > it.clientWidth"):
                faults += [f"{table.get_attribute('aria-label')} is cut off"]
        page.locator("[data-card=forecast] .content").evaluate("(it) => it.scrollIntoView(false)")
        faults += hidden_while_sliding(page, "[data-card=forecast] .screen", ".card [role=slider]")
        found += [f"{size['width']}: {fault}" for fault in faults]
    return found


def test_the_cards_of_a_fit_have_clear_labels(visit):
    assert faults_of_cards(visit("/data", CRAMPED[0]), rows=10) == []


def test_the_cards_hold_long_answers_and_a_runaway_is_mended_by_one_click(visit):
    data = Data(visit("/data", CRAMPED[0]))
    data.page.wait_for_selector(".summary strong")
    lines = [
        ["from/to", *LONG_ANSWERS],
        *([it, *row] for it, row in zip(LONG_ANSWERS, RUNAWAY, strict=True)),
    ]
    data.open_files(poll="\n".join(",".join(map(str, line)) for line in lines).encode())
    expect(data.summary).to_contain_text("Least squares cannot tell")
    data.press("Fit with the Poisson loss")
    expect(data.card("Utilities")).to_contain_text("Whiskers are 95")
    expect(data.page.locator(".overview")).not_to_contain_text("Least squares")
    assert "loss=poisson" in data.page.url
    data.control("switch", "The choices are ordered").check()
    data.page.wait_for_selector("[data-card=field] .xtick")
    assert faults_of_cards(data.page, rows=len(LONG_ANSWERS)) == []


@pytest.mark.parametrize(("path", "name"), [("/", "compromise"), ("/models", "transport")])
def test_legends_give_long_names_whole_and_a_message_covers_nothing_in_use(open_lab, path, name):
    groups = load(name).model_dump()["groups"]
    renamed = [group | {"name": it} for group, it in zip(groups, LONG_NAMES, strict=True)]
    link = to_token(load(name).with_values(groups=renamed))
    lab = open_lab(f"{path}?s={link}", viewport=CRAMPED[0])
    label = f"Sympathy of {LONG_NAMES[1]} for {LONG_NAMES[0]}"
    for size in CRAMPED:
        lab.page.set_viewport_size(size)
        settle(lab.page)
        assert label_faults(lab.page) == []
        for entry in map(lab.page.locator(".part-legend, .legend").first.get_by_text, LONG_NAMES):
            assert entry.evaluate("(it) => it.ownerSVGElement || it.scrollWidth <= it.clientWidth")
        box = lab.page.locator(f"[aria-label='{label}, typed']")
        box.fill("7")
        box.press("Enter")
        expect(lab.message).to_have_text(f"{label} must be a number from 0 to 1, not 7.")
        assert [in_view(it) for it in (lab.summary, box, lab.message)] == [True] * 3
