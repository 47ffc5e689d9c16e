"""The View menu, the surfaces, the paper's form, and a scale's words on the page."""

import base64
import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from socialfield import load, simulate
from socialfield.formats.links import to_token
from tests.browser import layout
from tests.browser.axe import serious_violations

SCALE = {
    "question": "Should the <b>centre</b> of the city be closed to private cars on weekdays?",
    "answers": ["Strongly disagree", "Disagree", "Neither", "Agree", "Strongly agree"],
    "time_unit": "days",
}
WITHOUT_WEBGL = """() => {
    const usual = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
        return kind.includes("webgl") ? null : usual.call(this, kind, ...rest);
    };
}"""


def switch(lab, name):
    return lab.page.get_by_role("switch", name=name)


def test_views_are_chosen_kept_in_the_address_and_exported(open_lab):
    lab = open_lab()
    stage = lab.page.locator("#stage")
    expect(stage).to_contain_text("compressed axis")
    lab.press("View")
    for name in ("Utility U", "Total of all groups", "Linear vertical axes"):
        switch(lab, name).click()
    lab.until(lambda: {"utility", "total", "linear"} <= lab.query().keys())
    lab.page.reload()
    expect(stage).to_contain_text("Utility U")
    expect(stage).not_to_contain_text("compressed axis")
    last = simulate(load("compromise")).P[-1] / 0.01
    lab.go_to_frame(200)
    lab.shows(np.vstack([last, last.mean(axis=0)]))
    lab.press("View")
    expect(switch(lab, "Utility U")).to_be_checked()
    switch(lab, "Utility U").click()
    lab.until(lambda: "utility" not in lab.query())
    expect(stage).not_to_contain_text("Utility U")
    assert "grey: all groups" in lab.export("Stage as SVG").read_text(encoding="utf-8")


def test_an_own_utility_brings_its_panel_which_can_be_put_away(lab):
    lab.choose("Experiment", "Double well")
    expect(lab.page.locator("#stage")).to_contain_text("Utility U")
    lab.press("View")
    expect(switch(lab, "Utility U")).to_be_checked()
    assert "utility" not in lab.query()
    lab.curves()
    lab.until(lambda: not serious_violations(lab.page))  # once faded plots have come back
    switch(lab, "Utility U").click()
    lab.until(lambda: lab.query().get("utility") == "0")
    expect(lab.page.locator("#stage")).not_to_contain_text("Utility U")


def test_one_click_gives_the_form_that_the_paper_drew(lab):
    expect(lab.page.get_by_text("The paper drew the Fokker-Planck form")).to_be_visible()
    lab.press("Switch to it")
    expected = load("compromise").with_values(equation="fokker-planck")
    lab.scenario(lambda it: it == expected)
    lab.go_to_frame(200)
    lab.shows(simulate(expected).P[-1] / 0.01)
    expect(lab.control("button", "Switch to it")).to_be_hidden()


def test_surfaces_are_drawn_and_reach_a_picture(lab):
    lab.control("tab", "Surfaces").click()
    expect(lab.page.locator("#surfaces-screen .gl-container canvas")).to_have_count(2)
    lab.choose("Surfaces of", "Social fields V")
    expect(lab.page.locator("#surfaces-screen")).to_contain_text("V(x,t) of Flexible")
    picture = lab.export("Surfaces as SVG").read_text(encoding="utf-8")
    scenes = re.findall(r"data:image/png;base64,([^\"]+)", picture)
    firm, flexible = (np.array(Image.open(io.BytesIO(base64.b64decode(it))), int) for it in scenes)
    assert (firm[..., 2] - firm[..., 0] > 40).mean() > 0.03  # blue
    assert (flexible[..., 0] - flexible[..., 2] > 40).mean() > 0.03  # orange


def test_without_webgl_the_tab_says_so(lab):
    lab.page.evaluate(WITHOUT_WEBGL)
    lab.control("tab", "Surfaces").click()
    expect(lab.page.get_by_role("img", name="Surfaces need WebGL")).to_be_visible()


@pytest.mark.parametrize(("width", "height"), [(375, 553), (740, 360), (1366, 650)])
def test_a_scales_words_are_on_the_page_and_fit_it(open_lab, width, height):
    scenario = load("slow-campaign").with_values(scale=SCALE)
    lab = open_lab(
        f"/?s={to_token(scenario)}&utility=1", viewport={"width": width, "height": height}
    )
    expect(lab.page.locator(".scale-question")).to_have_text(SCALE["question"])
    lab.go_to_frame(200)
    expect(lab.clock).to_have_text("t = 300 days")
    expect(lab.page.locator("#stage")).to_contain_text("Neither")
    expect(lab.page.locator("#history-screen")).to_contain_text("Time t (days)")
    expect(lab.page.locator(".changes")).to_contain_text("to 220 days")
    layout.settle(lab.page)
    assert layout.label_faults(lab.page) + layout.hidden_while_sliding(lab.page) == []


def test_exports_keep_the_scales_words_and_the_views(open_lab, browser, tmp_path):
    lab = open_lab(f"/?s={to_token(load('compromise').with_values(scale=SCALE))}&total=1")
    lab.go_to_frame(200)
    lab.curves()
    picture = lab.export("Stage as SVG").read_text(encoding="utf-8")
    assert all(it in picture for it in ("&lt;b&gt;centre", "Strongly agree", "t = 600 days"))
    file = tmp_path / "run.html"
    file.write_bytes(lab.export("Player as HTML").read_bytes())
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto(file.as_uri())
        expect(page.locator(".scale-question")).to_have_text(SCALE["question"])
        expect(page.locator(".clock")).to_contain_text("days")
        expect(page.locator(".screen")).to_contain_text("grey: all groups")


def test_a_broadcasters_marker_can_be_dragged(open_lab):
    lab = open_lab("/?preset=slow-campaign")
    lab.curves()
    x, y, step = lab.page.locator("#stage .plot").evaluate(
        """(plot) => {
            const marker = plot.data.find((it) => it.meta?.broadcaster === 1);
            const { xaxis, yaxis } = plot._fullLayout, box = plot.getBoundingClientRect();
            const x = box.x + xaxis._offset + xaxis.d2p(marker.x[0]);
            const y = box.y + yaxis._offset + yaxis.d2p(marker.y[0]);
            return [x, y, xaxis.d2p(0.5) - xaxis.d2p(0.25)];
        }"""
    )
    lab.page.mouse.move(x, y)
    lab.page.mouse.down()
    lab.page.mouse.move(x + step, y, steps=3)
    lab.page.mouse.up()
    lab.scenario(lambda it: it.groups[1].preferred == pytest.approx(0.5, abs=0.011))
