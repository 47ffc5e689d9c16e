import pytest
from playwright.sync_api import expect

from socialfield import load, simulate

# For each line that Plotly drew: the share of points along it at which the canvas has ink.
INK_UNDER_LINES = """(screen) => {
  const canvas = screen.querySelector("canvas"), box = canvas.getBoundingClientRect();
  const frame = screen.querySelector(".nsewdrag").getBoundingClientRect();
  const pen = canvas.getContext("2d"), ratio = canvas.width / box.width;
  const hasInk = ({ x, y }) =>
    pen.getImageData((x - box.x) * ratio, (y - box.y) * ratio, 1, 1).data[3] > 200;
  const lines = [...screen.querySelectorAll("path.js-line")];
  return lines.filter((path) => !path.style.strokeDasharray).map((path) => {
    const inked = Array.from({ length: 200 }, (_, i) => (path.getTotalLength() * (i + 0.5)) / 200)
      .map((length) => path.getPointAtLength(length).matrixTransform(path.getScreenCTM()))
      .filter(({ x }) => x > frame.left + 2 && x < frame.right - 2)
      .map(hasInk);
    return inked.filter(Boolean).length / inked.length;
  });
}"""


def test_the_page_opens_playing_fits_the_screen_and_speaks_to_screen_readers(open_lab):
    lab = open_lab(playing=True)
    expect(lab.summary).to_contain_text("Compromise: both groups gather at 0.37")
    assert "Compromise" in lab.page.get_by_role("status").first.inner_text()
    assert "Social field" in lab.page.locator("#stage[role=img]").get_attribute("aria-label")
    lab.until(lambda: lab.time() > 0)
    sizes = lab.page.evaluate(
        "[document.documentElement.scrollHeight, document.documentElement.scrollWidth]"
    )
    assert sizes == [768, 1366]
    expect(lab.page.get_by_text("More", exact=True)).to_be_in_viewport()
    lab.press("Pause")
    stopped = lab.time()
    lab.page.wait_for_timeout(300)
    assert lab.time() == stopped


def test_stepping_and_scrubbing_show_the_frames_of_the_library(lab):
    result = simulate(load("compromise"))
    lab.go_to_frame(40)
    lab.press("Step forward")
    lab.press("Step forward")
    lab.press("Step back")
    assert lab.time() == result.t[41]
    assert lab.shows(result.P[41] / result.dx)
    assert lab.shows(result.V[41], axis="y2")


def test_the_animation_loops_or_stops_at_its_end(lab):
    lab.control("combobox", "Speed").select_option("4")
    lab.go_to_frame(195)
    lab.press("Play")
    lab.until(lambda: lab.time() < 500)
    lab.press("Loop")
    expect(lab.control("button", "Play")).to_be_visible()
    assert lab.time() == 600


@pytest.mark.parametrize("pixel_ratio", [1, 2])
def test_the_canvas_lies_on_plotlys_curves_after_resize_and_zoom(open_lab, pixel_ratio):
    device = {"device_scale_factor": pixel_ratio} if pixel_ratio > 1 else {}
    lab = open_lab("/?preset=mutual-sympathy", **device)
    page, stage = lab.page, lab.page.locator("#stage")

    def assert_aligned():
        page.wait_for_timeout(100)
        lab.curves()
        shares = stage.evaluate(INK_UNDER_LINES)
        assert len(shares) == 2
        assert min(shares) > 0.97

    lab.go_to_frame(60)
    assert_aligned()
    page.set_viewport_size({"width": 1100, "height": 900})
    assert_aligned()
    page.mouse.move(550, 200)
    page.mouse.down()
    page.mouse.move(750, 200, steps=4)
    page.mouse.up()
    lab.until(lambda: stage.locator(".plot").evaluate("(plot) => plot.layout.xaxis.range[1] < 0.8"))
    assert_aligned()


def test_each_tab_shows_its_part_of_the_run(lab):
    result = simulate(load("compromise"))
    lab.go_to_frame(30)
    assert lab.shows(result.P[None, :, 0].transpose(0, 2, 1) / result.dx, screen="#history-screen")

    lab.control("tab", "Force and diffusion").click()
    assert lab.shows(result.K[30], screen="#forces-screen")
    assert lab.shows(result.Q[30], screen="#forces-screen", axis="y2")
    lab.choose("Parts of the force", "By who exerts it")
    expect(lab.page.locator("#forces-screen")).to_contain_text("From Flexible")

    lab.control("tab", "Measures").click()
    expect(lab.page.locator("#measures-screen")).to_contain_text("Overlap")

    lab.control("tab", "Equations").click()
    expect(lab.page.locator("#equations mjx-container svg").first).to_be_visible()
    expect(lab.page.locator("#equations")).to_contain_text("Indifference: how slowly")
    for general in "Utility in meetings", "Contacts", "exponential by default", "A broadcaster":
        expect(lab.page.locator("#equations")).to_contain_text(general)
    expect(lab.page.locator("#equations [data-mjx-error]")).to_have_count(0)


def test_the_overlay_gives_the_distance_and_warns(lab):
    scenario = load("compromise")
    ours, other = simulate(scenario), simulate(scenario.with_values(equation="fokker-planck"))
    lab.go_to_frame(100)
    lab.control("switch", "Overlay the other equation").check()
    distance = abs(ours.P[100] - other.P[100]).sum(axis=1).max() / 2
    expect(lab.page.locator(".distance")).to_have_text(f"Distance {100 * distance:.1f} %")
    expect(lab.notices).to_contain_text("The Taylor approximation fails from t =")
    lab.until(lambda: len(lab.curves()) == 4)


def test_an_unknown_address_leads_back_to_the_lab(visit):
    page = visit("/no/such/page")
    page.get_by_role("link", name="Go to the Lab").click()
    expect(page.locator(".summary")).to_contain_text("Compromise")
