"""The Lab without the compiled engine, which is how a first start plays."""

import os
import sys

from playwright.sync_api import expect

from socialfield.formats.presets import PRESETS
from tests.browser.lab import Lab
from tests.served import served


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
