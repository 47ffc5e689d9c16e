import json

import pytest
from playwright.sync_api import expect

from socialfield.fitting.examples import example_counts, example_files
from socialfield.fitting.flows.fit import fit
from tests.browser.devices import PHONE
from tests.browser.lab import Controls

MARKUP = "<img src=x onerror=alert(1)>"


class Data(Controls):
    def __init__(self, page):
        super().__init__(page)
        self.summary = page.locator(".summary")

    def card(self, title):
        return self.control("region", title)

    def open_files(self, **files):
        with self.page.expect_file_chooser() as chooser:
            self.control("button", "Open your own files").press("Enter")
        chooser.value.set_files(
            [
                {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": content}
                for name, content in files.items()
            ]
        )


@pytest.fixture
def open_data(visit):
    def open_data(query="", **options):
        page = visit(f"/data{query}", reduced_motion="reduce", **options)
        page.wait_for_selector(".summary strong")
        return Data(page)

    return open_data


def test_it_opens_on_a_fitted_example_and_answers_a_what_if(open_data):
    data = open_data()
    expect(data.summary).to_contain_text("Ontario has the highest utility")
    expect(data.page.locator(".provenance")).to_contain_text("Statistics Canada")
    expect(data.card("Does imitation add anything?").get_by_role("table")).to_be_visible()
    data.control("combobox", "Pick out a region").select_option(label="Quebec")
    data.control("slider", "Change of utility").press("ArrowRight")
    expect(data.card("Forecast")).to_contain_text("With +0.01 on its utility, Quebec ends")
    picked = data.card("Utilities").locator(".plot").evaluate("plot => plot.data.at(-1).text")
    assert picked == ["Quebec"]
    data.choose("Example", "British fathers and sons")
    expect(data.card("Force and field").get_by_role("img", name="Figure")).to_be_visible()
    data.until(lambda: data.page.url.endswith("/data?example=occupations"))


def test_own_files_are_sorted_corrected_fitted_and_downloaded(open_data):
    data = open_data("?example=table-2")
    flows, population = (file.content for file in example_files("canada"))
    # The names mislead the page.
    data.open_files(population=flows, other=population)
    expect(data.page.locator(".problem")).to_be_visible()
    expect(data.summary).to_be_hidden()
    data.press("Swap the two files")
    expect(data.summary).to_contain_text("830,460 moves")
    saved = json.loads(data.export("Results as JSON").read_bytes())
    assert saved["utilities"] == fit(example_counts("canada")).utilities.tolist()
    assert ">Ontario<" in data.export("Utilities as SVG").read_text()
    data.press("Close")

    data.open_files(moves=f"from/to,{MARKUP},B,C\n{MARKUP},0,9,9\nB,1,0,3\nC,1,2,0\n".encode())
    expect(data.summary).to_contain_text(f"and {MARKUP} the lowest")
    data.control("combobox", "Direction").select_option("rows-are-destinations")
    expect(data.summary).to_contain_text(f"{MARKUP} has the highest")
    expect(data.page.locator("main img")).to_have_count(0)


def test_a_phone_shows_results_first_and_labels_what_is_simulated(open_data):
    data = open_data("?example=germany-simulated", viewport=PHONE)
    expect(data.card("Utilities").get_by_label("Figure: Utilities")).to_be_in_viewport(ratio=0.5)
    expect(data.page.locator(".provenance")).to_contain_text("Simulated")
    expect(data.card("Back-test").get_by_label("Figure: Back-test")).to_be_visible()
    assert data.page.evaluate("document.documentElement.scrollWidth") <= 390
