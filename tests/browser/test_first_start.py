"""The Lab without the compiled engine, which is how a first start plays."""

import os
import sys

from playwright.sync_api import expect

from socialfield.formats.presets import PRESETS
from tests.browser.lab import Lab
from tests.served import first_start, served


def test_the_experiments_play_and_individuals_say_what_they_need(browser):
    environment = os.environ | {"SOCIALFIELD_ENGINE": "scipy"}
    with (
        served(sys.executable, "-m", "socialfield", "serve", env=environment) as server,
        browser.new_page() as page,
    ):
        page.goto(f"http://127.0.0.1:{server.port}/")
        lab = Lab(page)
        for name, about in PRESETS.items():
            lab.choose("Experiment", about.title)
            lab.until(lambda name=name: lab.query().get("preset") == name and lab.time() > 0)
            expect(page.locator(".stage")).to_have_attribute("data-status", "ready")
        lab.choose("Experiment", "Individuals: a small crowd")
        expect(lab.summary).to_contain_text("A run of individuals needs the compiled engine")
        page.goto(f"http://127.0.0.1:{server.port}/lessons?lesson=individuals&step=2")
        expect(page.get_by_text("needs the compiled engine")).to_be_visible()


def test_pages_that_need_the_engine_say_so_and_go_on_when_it_is_there(browser, tmp_path):
    with first_start(tmp_path) as (server, finish_compiling), browser.new_context() as tabs:
        lab, phases = tabs.new_page(), tabs.new_page()
        for page, path in (lab, "?preset=small-crowd"), (phases, "phases"):
            page.goto(f"http://127.0.0.1:{server.port}/{path}")
            expect(page.get_by_text("still being compiled")).to_be_visible()
        finish_compiling()
        expect(lab.locator(".stage")).to_have_attribute("data-status", "ready")
        expect(phases.locator(".count")).to_contain_text("cells")
        expect(phases.locator("input[aria-label=Moment]")).to_have_value("Long-time limit")
        for page in lab, phases:
            expect(page.get_by_text("still being compiled")).to_be_hidden()
