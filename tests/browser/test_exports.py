"""What is exported, set beside Chromium's own screenshot of the page."""

import io
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from socialfield import load, simulate
from socialfield.formats.links import to_token
from tests.browser.axe import serious_violations
from tests.browser.lab import Lab

MARGIN = 16
MARKUP = "<img src=x>&amp;"


def pixels(image):
    return np.asarray(image.convert("RGB"), float)


def screenshot(page, **box):
    return Image.open(io.BytesIO(page.screenshot(clip=box)))


def on_screen(lab, plots):
    """From the top of the sentence to the foot of the plots."""
    box, foot = lab.summary.bounding_box(), lab.page.locator(plots).bounding_box()
    return screenshot(lab.page, **box | {"height": foot["y"] + foot["height"] - box["y"]})


def mismatch(picture, screen):
    """The largest difference in any square of 8 pixels, from 0 to 255. Edges are smoothed apart."""
    scale = picture.width / (screen.width + 2 * MARGIN)
    box = scale * (MARGIN + np.array([0, 0, *screen.size]))
    same_size = picture.convert("RGB").resize(screen.size, Image.BOX, tuple(box))
    return np.abs(pixels(same_size.reduce(8)) - pixels(screen.reduce(8))).max()


def test_pictures_match_a_dark_zoomed_screen_that_is_playing(open_lab, tmp_path):
    groups = load("trendsetters").model_dump()["groups"]
    groups[0]["name"] = MARKUP
    lab = open_lab(f"/?s={to_token(load('trendsetters').with_values(groups=groups))}")
    page = lab.page
    page.emulate_media(color_scheme="dark")
    page.wait_for_selector("html[data-mantine-color-scheme=dark] #history-screen .js-plotly-plot")
    page.evaluate(
        "Plotly.relayout(document.querySelector('#stage .plot'), 'xaxis2.range', [0.2, 0.9])"
    )
    start = on_screen(lab, "#stage")
    lab.go_to_frame(60)
    lab.press("Play")
    png, svg = Image.open(lab.export("Stage as PNG")), lab.export("Stage as SVG").read_bytes()
    assert ">Trendsetters<" in lab.export("History as SVG").read_text()
    assert serious_violations(page) == []
    page.add_style_tag(content="dialog, ::backdrop { opacity: 0 }")
    screen, clock = on_screen(lab, "#stage"), lab.clock.inner_text()
    assert mismatch(png, screen) < 40 < mismatch(png, start)
    page.keyboard.press("Escape")
    expect(lab.control("button", "Export")).to_be_focused()
    expect(lab.control("button", "Pause")).to_be_visible()

    texts = [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")]
    assert clock in texts
    assert any(MARKUP in text for text in texts if text)
    page.goto("about:blank")
    page.set_content(f"<body style='margin: 0'>{svg.decode()}")
    assert mismatch(screenshot(page, **page.locator("svg").first.bounding_box()), screen) < 40


def test_a_gif_can_be_cancelled_and_plays_the_whole_run(open_lab):
    # So narrow that the GIF has just two pixels for one, and the edges of cells fall alike.
    lab = open_lab("/models?preset=cliques", viewport={"width": 1000, "height": 640})
    screens = []
    for frame in (0, 100):
        lab.go_to_frame(frame)
        expect(lab.page.locator(".screen.moving")).to_have_count(0)
        screens.append(on_screen(lab, ".screens"))
    lab.control("combobox", "Speed").select_option("0.1")
    lab.press("Export")
    lab.press("Animation as GIF")
    lab.page.wait_for_function("() => document.querySelector('dialog progress').value > 0")
    lab.press("Cancel")
    expect(lab.control("dialog", "Export").get_by_role("status")).to_have_text("Cancelled")
    lab.press("Close")

    lab.control("combobox", "Speed").select_option("4")
    gif = Image.open(lab.export("Animation as GIF"))
    assert gif.info["loop"] == 0
    assert mismatch(gif, screens[0]) < 40 < mismatch(gif, screens[1])
    assert (gif.n_frames - 1) * gif.info["duration"] == pytest.approx(3000, abs=40)
    gif.seek(gif.n_frames - 1)
    assert mismatch(gif, screens[1]) < 40


def test_the_html_file_plays_with_no_request(lab, browser, tmp_path):
    sentence = lab.summary.inner_text()
    file = tmp_path / "run.html"
    file.write_bytes(lab.export("Player as HTML").read_bytes())
    with browser.new_context(offline=True) as context:
        page, heard = context.new_page(), []
        page.on("request", lambda sent: sent.url.startswith("data:") or heard.append(sent.url))
        page.on("pageerror", lambda error: heard.append(error.stack))
        page.on("console", lambda line: heard.append(line.text))
        page.goto(file.as_uri())
        offline = Lab(page)
        offline.press("Pause")
        offline.go_to_frame(50)
        result = simulate(load("compromise"))
        offline.shows(result.P[50] / result.dx, screen=".screen")
        assert offline.summary.inner_text() == sentence
        offline.press("Play")
        offline.until(lambda: offline.time() > result.t[52])
    assert heard == [file.as_uri()]
