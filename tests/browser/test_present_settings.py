"""The screen shows the present settings, however one got there."""

from playwright.sync_api import expect

from socialfield import load
from socialfield.formats.links import to_token

HIDDEN_STILL_TRACES = """(screen) => {
    const { data } = screen.querySelector(".plot");
    const named = screen.querySelectorAll(".scatterlayer [class*=tracemoving]").length;
    return named - data.filter((trace) => trace.uid?.startsWith("moving")).length;
}"""


def test_curves_that_stand_still_show_while_a_preset_from_the_menu_plays(open_lab):
    models = open_lab("/models", playing=True)
    models.choose("Experiment", "Logistic growth")
    expect(models.summary).to_contain_text("levels off")
    screens = models.page.locator(".screen.moving")
    expect(screens).to_have_count(2)
    assert [screen.evaluate(HIDDEN_STILL_TRACES) for screen in screens.all()] == [0, 0]
    curves = screens.locator("[class*=tracestill] .js-line")
    assert curves.count() > 0
    for curve in curves.all():
        expect(curve).to_have_css("visibility", "visible")


def test_a_failed_run_says_so_and_the_address_and_exports_follow_it(open_lab):
    start = load("compromise").with_values(memory=1, equation="fokker-planck")
    lab = open_lab(f"/?s={to_token(start)}")
    lab.page.wait_for_selector("#history-screen .js-plotly-plot")
    lab.unfold()
    lab.type("Memory, typed", "10")
    expect(lab.summary).to_contain_text("Failed:")
    for screen in ("#stage", "#history-screen"):
        expect(lab.page.locator(screen)).to_have_css("opacity", "0.2")
    expect(lab.notices).to_be_hidden()
    failing = lab.scenario(start.with_values(memory=10).__eq__)
    assert load(lab.export("Scenario as TOML")) == failing
    expect(lab.control("button", "Stage as PNG")).to_have_count(0)
    lab.press("Close")
    lab.press("Undo")
    lab.scenario(start.__eq__)
    expect(lab.page.locator("#stage")).to_have_css("opacity", "1")


def test_a_zoom_outlasts_an_edit_but_not_the_experiment(lab):
    plot, right_end = lab.page.locator("#stage .plot"), "(plot) => plot.layout.xaxis.range[1]"
    lab.curves()
    lab.page.mouse.move(550, 200)
    lab.page.mouse.down()
    lab.page.mouse.move(750, 200, steps=4)
    lab.page.mouse.up()
    lab.type("Indifference of Flexible, typed", "4")
    expect(lab.summary).to_contain_text("Two camps")
    lab.curves()
    assert plot.evaluate(right_end) < 0.8
    lab.choose("Experiment", "Polarization")
    expect(lab.summary).to_contain_text("Polarization")
    assert plot.evaluate(right_end) >= 1


def test_an_uploaded_network_drops_the_presets_story_until_it_is_undone(open_lab):
    models = open_lab("/models?preset=cliques")
    story = models.page.locator(".watch-for")
    told = story.inner_text()
    models.give_file("Open an edge list", "ties.csv", b"Ann;Bob\nBob;Cy")
    models.scenario(lambda scenario: scenario.edges)
    expect(story).to_be_empty()
    expect(models.page.locator(".provenance")).to_be_empty()
    expect(models.page.locator("#preset")).to_have_value("")
    assert "preset" not in models.query()
    models.press("Undo")
    expect(story).to_have_text(told)
    models.scenario(load("cliques").__eq__)


def test_a_drag_goes_on_while_a_new_name_reaches_the_controls(lab):
    lab.unfold()
    lab.control("textbox", "Name of group 1").fill("Owls")
    lab.control("slider", "Spontaneous change of Firm").scroll_into_view_if_needed()
    move = lab.grab("Spontaneous change of Firm", 0.1)
    slider = lab.control("slider", "Spontaneous change of Owls")
    expect(slider).to_be_visible()
    move(1)
    lab.page.mouse.up()
    highest = float(slider.get_attribute("aria-valuemax"))
    scenario = lab.scenario(lambda scenario: scenario.groups[0].spontaneous == highest)
    assert scenario.names[0] == "Owls"


def test_a_double_click_removes_one_group_and_undo_brings_it_back(open_lab):
    groups = [{"name": name, "preferred": 0.5, "indifference": 9} for name in "ABCD"]
    four = load("compromise").with_values(groups=groups, sympathy=[[1] * 4] * 4, frames=11)
    lab = open_lab(f"/?s={to_token(four)}")
    expect(lab.control("button", "Undo")).to_be_disabled()
    lab.unfold()
    lab.press("Remove A")
    expect(lab.control("button", "Remove A")).to_have_count(0)
    lab.control("button", "Remove B").hover()  # it has moved up, to where a slow second click falls
    lab.page.mouse.down(click_count=2)
    lab.page.mouse.up(click_count=2)
    lab.type("Interaction range, typed", "3")
    assert lab.scenario(lambda scenario: scenario.range == 3).names == ("B", "C", "D")
    lab.press("Undo")
    lab.scenario(lambda scenario: scenario.range == four.range)
    lab.press("Undo")
    lab.scenario(four.__eq__)
    expect(lab.control("slider", "Indifference of A")).to_be_visible()
    expect(lab.control("button", "Undo")).to_be_disabled()


def test_what_cannot_apply_from_now_on_says_so(lab):
    lab.go_to_frame(100)
    lab.control("switch", "Apply from now on").check()
    lab.unfold()
    lab.type("Memory, typed", "5")
    expect(lab.message).to_contain_text("Memory cannot change in mid-run, so it applies from the")
    assert not lab.scenario(lambda scenario: scenario.memory == 5).changes


def test_a_tiny_number_shows_its_exponent(open_lab):
    lab = open_lab(f"/?s={to_token(load('compromise').with_values(s12=4.658734e-14))}")
    box = lab.control("textbox", "Sympathy of Firm for Flexible, typed")
    expect(box).to_have_value("4.66e-14")
    assert box.evaluate("(box) => box.scrollWidth <= box.clientWidth")


def test_a_run_that_has_not_come_is_said_to_be_loading_and_is_asked_for_again(visit):
    page, held = visit("/health"), []
    page.route(lambda url: "/api/run" in url, held.append)
    page.goto(page.url.removesuffix("health"))
    summary = page.locator(".stage[aria-busy=true] .summary")
    assert "Loading" in summary.evaluate("(it) => getComputedStyle(it, '::before').content")
    while not held:
        page.wait_for_timeout(40)
    held.pop().abort()
    page.unroute_all(behavior="ignoreErrors")
    expect(page.get_by_role("alert")).to_contain_text("The server does not answer")
    expect(page.locator(".summary")).to_contain_text("Compromise")
    expect(page.get_by_role("alert")).to_be_empty()


def test_a_switch_keeps_the_focus_while_its_panel_is_rendered_anew(lab):
    lab.unfold()
    switch = lab.control("switch", "Duration follows the dynamics")
    switch.press("Space")
    lab.scenario(lambda scenario: scenario.duration == "auto")
    lab.press("Undo")
    expect(switch).not_to_be_checked()
    switch.press("Space")
    lab.scenario(lambda scenario: scenario.duration == "auto")
    expect(lab.control("button", "Back to the preset")).to_be_enabled()
    lab.page.keyboard.press("Space")
    assert lab.scenario(lambda scenario: scenario.duration != "auto").duration > 0


def test_the_pinned_line_keeps_its_words_when_the_run_fails(open_lab):
    start = load("compromise").with_values(memory=10)
    link = to_token(start.with_values(equation="fokker-planck"))
    lab = open_lab(f"/?s={link}&pinned=compromise")
    expect(lab.summary).to_contain_text("Failed:")
    pinned = lab.control("region", "Pinned run")
    expect(pinned).to_contain_text("Compromise: both groups")
    expect(pinned).to_contain_text("Memory 0 → 10")


def test_a_download_that_stalls_or_is_no_run_is_said_so_and_asked_for_again(open_lab):
    models, held = open_lab("/models?preset=logistic-growth"), []
    page = models.page
    page.evaluate("""() => {
        const plain = window.setTimeout;
        window.timers = [];
        window.setTimeout = (act, ms) => (ms >= 2000 ? -timers.push(act) : plain(act, ms));
    }""")
    page.route(lambda url: "/api/run" in url, lambda request: held.append(request))
    models.type("Giving up, typed", "2")
    models.until(lambda: held)
    page.evaluate("timers.splice(0).forEach((act) => act())")  # a long silence
    expect(models.message).to_contain_text("The server does not answer")
    expect(page.locator(".screen").first).to_have_css("opacity", "0.2")
    assert "Loading" in models.summary.evaluate("(it) => getComputedStyle(it, '::before').content")
    models.until(lambda: len(held) == 2)
    held[1].fulfill(content_type="text/html", body="<h1>Sign in to the campus network</h1>")
    models.until(lambda: len(held) == 3)
    held[2].continue_()
    expect(models.summary).to_contain_text("Dying out")
    expect(models.message).to_be_empty()
