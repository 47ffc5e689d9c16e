import json

import pytest
from playwright.sync_api import expect

from socialfield.dashboard.data.question import MOST_BYTES
from socialfield.fitting.examples import example_counts, example_files
from socialfield.fitting.flows.fit import fit
from tests.browser.axe import serious_violations
from tests.browser.devices import PHONE
from tests.browser.lab import Controls
from tests.tables.people import FRUIT, SIZE, changes, wide

MARKUP = "<img src=x onerror=alert(1)>"
MATRIX = b"from/to,A,B,C\nA,0,9,9\nB,1,0,3\nC,1,2,0\n"
PEOPLE = b"region,population\nA,100\nB,100\nC,100\n"
CALL = "**/_dash-update-component*"


class Data(Controls):
    def __init__(self, page):
        super().__init__(page)
        self.summary = page.locator(".summary")

    def card(self, title):
        return self.control("region", title)

    def open_files(self, **files):
        with self.page.expect_file_chooser() as chooser:
            self.control("button", "Open your own files").press("Enter")
        # An iPhone may ignore an input outside the document, and greys out unknown extensions.
        assert chooser.value.element.evaluate("input => input.isConnected && !input.accept")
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
    data.choose("Pick out a region", "Quebec")
    data.control("slider", "Change of utility").press("ArrowRight")
    expect(data.card("Forecast")).to_contain_text("With +0.01 on its utility, Quebec ends")
    plot = data.card("Utilities").locator(".js-plotly-plot")
    data.until(lambda: plot.evaluate("plot => plot.data.at(-1).text") == ["Quebec"])
    data.type("Change of utility, typed", "-2")
    expect(data.card("Forecast")).to_contain_text("With -2 on its utility, Quebec ends")
    plot.locator(".point").first.scroll_into_view_if_needed()
    plot.locator(".point").first.hover(force=True)
    plot.locator(".point").first.click(force=True)
    expect(data.card("Forecast")).to_contain_text("With -2 on its utility, Prince Edward Island")
    data.choose("Example", "British fathers and sons")
    expect(data.card("Force and field").get_by_role("img", name="Figure")).to_be_visible()
    data.until(lambda: data.page.url.endswith("/data?example=occupations"))
    data.press("Present")
    data.page.keyboard.press("PageDown")
    expect(data.summary).to_contain_text("are nearest")
    expect(data.card("Utilities")).to_be_hidden()


def test_own_files_are_sorted_corrected_fitted_and_downloaded(open_data):
    data = open_data("?example=table-2")
    flows, population = (file.content for file in example_files("canada"))
    # The names mislead the page.
    data.open_files(population=flows, other=population)
    expect(data.page.locator(".problem")).to_be_visible()
    expect(data.summary).to_be_hidden()
    data.press("Swap the two files")
    expect(data.summary).to_contain_text("830,460 moves")
    expect(data.card("Utilities").locator(".point").first).to_be_visible()
    saved = json.loads(data.export("Results as JSON").read_bytes())
    assert saved["utilities"] == fit(example_counts("canada")).utilities.tolist()
    assert ">Ontario<" in data.export("Utilities as SVG").read_text()
    data.press("Close")

    data.open_files(moves=f"from/to,{MARKUP},B,C\n{MARKUP},0,9,9\nB,1,0,3\nC,1,2,0\n".encode())
    expect(data.summary).to_contain_text(f"and {MARKUP} the lowest")
    data.choose("Direction", "Rows are destinations")
    expect(data.summary).to_contain_text(f"{MARKUP} has the highest")
    expect(data.page.locator("main img")).to_have_count(0)


def test_a_phone_shows_results_first_and_labels_what_is_simulated(open_data):
    data = open_data("?example=germany-simulated", viewport=PHONE)
    expect(data.card("Utilities").get_by_label("Figure: Utilities")).to_be_in_viewport(ratio=0.5)
    expect(data.page.locator(".provenance")).to_contain_text("Simulated")
    expect(data.card("Back-test").get_by_label("Figure: Back-test")).to_be_visible()
    assert data.page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize("size", [{}, {"viewport": PHONE}])
def test_pairs_are_chosen_followed_over_time_and_exported(open_data, size):
    data = open_data("?example=germany-simulated", **size)
    counts, card = example_counts("germany-simulated"), data.card("Rates of pairs")
    plot, picker = card.locator(".js-plotly-plot"), card.get_by_label("Pairs shown").first

    def drawn():
        return plot.evaluate("plot => (plot.data ?? []).map(({meta, y}) => [meta, y])")

    data.until(lambda: len(drawn()) == 6)
    name = f"{counts.regions[0]} to {counts.regions[8]}"
    picker.fill(name)
    data.control("option", name).click()
    data.until(lambda: len(drawn()) == 8)
    assert drawn()[-1] == [name, pytest.approx(counts.rates[0, :, 0, 8], rel=1e-6)]
    picker.blur()
    data.choose("Model", "Reduced: lasting distances")
    fitted = fit(counts, model="reduced").fitted[:, 0, 8] / counts.population[0, :, 0]
    data.until(lambda: drawn()[-2] == [name, pytest.approx(fitted, rel=1e-5)])
    assert len(json.loads(data.export("Results as JSON").read_bytes())["pairs"]) == 4
    assert "Moves per head" in data.export("Rates of pairs as SVG").read_text()


def test_a_population_joins_the_moves_and_leaves_their_pickers_alone(open_data):
    data = open_data("?example=table-2")
    data.open_files(stockholm_moves=MATRIX)
    expect(data.summary).to_contain_text("and A the lowest")
    data.choose("Direction", "Rows are destinations")
    expect(data.summary).to_contain_text("A has the highest")
    data.open_files(stockholmPop2020=PEOPLE)
    expect(data.card("Forecast").get_by_role("slider")).to_be_visible()
    expect(data.summary).to_contain_text("A has the highest")
    expect(data.card("Utilities").locator(".point").first).to_be_visible()
    data.press("Export")
    with data.page.expect_download() as download:
        data.press("Utilities as PNG")
    assert download.value.suggested_filename == "stockholm_moves-spontaneous-squares-utilities.png"
    data.press("Close")
    data.page.get_by_text("Other options").click()
    data.type("Regions left out", "C")
    expect(data.summary).to_contain_text("between 2 regions")
    expect(data.page.get_by_label("Regions left out", exact=True)).to_be_focused()
    assert serious_violations(data.page) == []
    data.press("Forget my choices")
    expect(data.summary).to_contain_text("and A the lowest")
    data.press("Remove the population")
    expect(data.card("Forecast")).to_contain_text("needs a population")


def test_dropped_files_are_checked_and_back_warns_before_they_are_lost(open_data):
    data = open_data("?example=table-2")

    def drop(*texts, times=1):
        files = data.page.evaluate_handle(
            """([texts, times]) => {
                const files = new DataTransfer();
                for (const text of texts) files.items.add(new File([text.repeat(times)], "a.csv"));
                return files;
            }""",
            [texts, times],
        )
        data.page.locator(".masthead").dispatch_event("drop", {"dataTransfer": files})

    drop("1", "2", "3")
    expect(data.page.locator(".message")).to_contain_text("at most two files")
    drop("1", times=MOST_BYTES + 1)
    expect(data.page.locator(".message")).to_contain_text("at most 20 MB")
    drop(PEOPLE.decode(), MATRIX.decode() + "\n" * 20)
    expect(data.summary).to_contain_text("25 moves")
    data.summary.click()  # a browser warns only those who have touched the page
    with data.page.expect_event("dialog") as warning:
        data.page.evaluate("setTimeout(() => history.back())")
    assert warning.value.type == "beforeunload"
    warning.value.dismiss()
    expect(data.summary).to_contain_text("25 moves")


def test_a_late_reply_is_dropped_a_lost_one_is_repeated_and_stop_holds(open_data, faults):
    data = open_data("?example=table-2")
    held = []

    def hold(route):
        is_fit = '"part":"asked"' in route.request.post_data
        held.append(
            route
        ) if is_fit and "comparison" not in route.request.post_data else route.continue_()

    data.page.route(CALL, hold)
    data.choose("Example", "Canadian provinces, 1966-71")
    data.until(lambda: held)
    data.choose("Example", "British fathers and sons")
    data.until(lambda: data.query() == {"example": "occupations"})
    held.pop().continue_()
    data.until(lambda: held)
    assert "Ontario" not in data.page.locator("main").text_content()
    held.pop().abort()
    expect(data.page.locator(".working").first).to_contain_text("does not answer")
    data.until(lambda: held).pop().continue_()
    expect(data.summary).to_contain_text("8 choices")
    assert "did not respond" in faults.pop()  # Dash logs that

    data.choose("Loss", "Poisson")
    data.until(lambda: held)
    data.press("Stop")
    expect(data.page.locator(".problem")).to_contain_text("was stopped")
    held.pop().continue_()
    data.choose("Loss", "Squares, as in the paper")
    data.until(lambda: held)
    expect(data.summary).to_be_hidden()
    held.pop().continue_()
    expect(data.summary).to_be_visible()


def test_a_class_list_is_asked_about_and_its_scale_is_put_in_order(open_data):
    data = open_data("?example=table-2")
    data.open_files(debate=wide("Name|Q1|Q2", "{name}|{a}|{b}", FRUIT).encode())
    expect(data.page.locator(".problem")).to_contain_text("“Origins: Q1” or “Origins: Q2”")
    data.choose("Origins", "Q1")
    expect(data.summary).to_contain_text(f"{SIZE - changes().trace():.0f} moves")
    expect(data.summary).to_contain_text("5 answers")
    expect(data.page.get_by_label("Pick out an answer", exact=True)).to_be_visible()
    data.control("switch", "The choices are ordered").click()
    expect(data.page.locator(".problem")).to_contain_text("do not tell their order")
    data.page.get_by_label("Order", exact=True).click()
    for name in FRUIT:
        data.control("option", name).click()
    field = data.card("Force and field")
    expect(field.locator(".xtick").first).to_have_text(FRUIT[0])
    expect(data.page.locator(".decision.order")).to_contain_text("'Pear', 'Fig', 'Plum', 'Apple'")
    assert serious_violations(data.page) == []
    saved = json.loads(data.export("Results as JSON").read_bytes())
    assert saved["field"]["choices"] == list(FRUIT)
    data.page.locator(".order .mantine-Pill-remove").first.click()
    data.page.locator(".order input[aria-label]").press("ArrowDown")
    data.control("option", FRUIT[0]).click()
    expect(field.locator(".xtick").last).to_have_text(FRUIT[0])
