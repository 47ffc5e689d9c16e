"""Presenter mode, Share, embed mode and the pin."""

import io
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from socialfield import load, simulate
from socialfield.dashboard.factory import create_app
from socialfield.dashboard.server.addresses import Reach
from socialfield.formats.links import to_token
from socialfield.formats.presets import PRESETS
from tests.browser.devices import PHONE
from tests.browser.lab import Lab
from tests.networks import LAPTOP

INK = """(canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let opaque = 0;
    for (let i = 3; i < data.length; i += 4) opaque += data[i] > 200;
    return opaque / canvas.width;
}"""


def test_presenting_by_keys(open_lab):
    lab = open_lab(viewport={"width": 1024, "height": 768})
    page, keys = lab.page, lab.page.keyboard

    def sizes():
        """Of Plotly's type and lines, and of the lines on the canvas."""
        lab.curves()
        drawn = "(plot) => [plot.layout.font.size, plot.data[0].line.width]"
        painted = page.locator("#stage canvas").evaluate(INK)
        return np.array([*page.locator("#stage .plot").evaluate(drawn), painted])

    usual = sizes()
    lab.press("Present")
    lab.until(lambda: (sizes() > 1.3 * usual).all())
    expect(page.get_by_role("tablist")).to_be_hidden()
    keys.press("Shift+ArrowRight")
    keys.press("ArrowLeft")
    expect(lab.control("slider", "Time")).to_have_value("9")
    for label in ("Pause", "Play"):
        keys.press("Space")
        expect(lab.control("button", label)).to_be_visible()

    lab.control("textbox", "Interaction range, typed").focus()
    for key in ("PageDown", "?", "Backspace", "Escape"):
        keys.press(key)
    expect(page.get_by_role("dialog")).to_be_hidden()
    names = list(PRESETS)
    lab.control("slider", "Interaction range").focus()
    keys.press("PageDown")
    lab.scenario(load(names[names.index("compromise") + 1]).__eq__)
    lab.choose("Experiment", "Polarization")
    keys.press("PageUp")
    lab.scenario(load(names[names.index("polarization") - 1]).__eq__)

    keys.press("?")
    expect(lab.control("dialog", "Keys")).to_contain_text("Play or pause")
    keys.press("Escape")
    lab.control("link", "Models").click()
    expect(lab.summary).to_contain_text("Bicycle")
    expect(lab.control("button", "Leave presenter mode")).to_be_visible()
    picker, row = (page.locator(it).first for it in (".experiment input", ".experiment"))
    assert picker.bounding_box()["width"] > 0.95 * row.bounding_box()["width"]
    keys.press("Escape")
    expect(lab.control("button", "Present")).to_be_focused()
    assert "present" not in lab.query()


def test_share_gives_a_code_for_the_network_and_copies_on_plain_http(open_lab, monkeypatch):
    lab = open_lab(permissions=["clipboard-read", "clipboard-write"])
    page = lab.page
    lab.press("Share")
    expect(lab.control("dialog", "Share")).to_contain_text("socialfield serve --host 0.0.0.0")
    expect(lab.control("img", "QR code of the link")).to_be_hidden()
    page.keyboard.press("Escape")

    # From here on, a server that listens on all interfaces of a laptop answers.
    monkeypatch.setattr("ifaddr.get_adapters", lambda: LAPTOP)
    client = create_app("/course/", Reach("", "0.0.0.0", 8050)).server.test_client()

    def answer(route):
        sent = route.request
        if "share-link" not in sent.post_data:
            return route.continue_()
        reply = client.post(sent.url, data=sent.post_data, headers=sent.all_headers())
        return route.fulfill(json=reply.json)

    def scanned(link):
        expect(lab.control("textbox", "Link")).to_have_value(link)
        picture = Image.open(io.BytesIO(lab.control("img", "QR code of the link").screenshot()))
        assert picture.height > 600
        return [code.text for code in zxingcpp.read_barcodes(picture.reduce(6))] == [link]

    page.route("**/_dash-update-component*", answer)
    lab.type("Indifference of Flexible, typed", "6")
    expect(lab.summary).to_contain_text("Two camps")
    lab.press("Share")
    assert scanned("http://192.168.1.20:8050/course/?preset=compromise,v1,L2:6")
    lab.choose("Network", "172.17.0.1:8050 (docker0)")
    assert scanned(link := "http://172.17.0.1:8050/course/?preset=compromise,v1,L2:6")
    page.evaluate("""() => {
        window.realClipboard = navigator.clipboard;
        Object.defineProperty(navigator, "clipboard", { value: undefined });
    }""")
    lab.press("Copy the link")
    expect(lab.control("dialog", "Share")).to_contain_text("Copied.")
    assert page.evaluate("realClipboard.readText()") == link


def test_share_waits_for_a_run_that_is_on_its_way(lab):
    held = []
    lab.page.route(re.compile(r"/api/run\??$"), lambda route: held.append(route))
    lab.type("Indifference of Flexible, typed", "6")
    lab.until(lambda: held)
    lab.press("Share")
    expect(lab.control("textbox", "Link")).to_be_empty()
    held[0].continue_()
    expect(lab.control("textbox", "Link")).to_have_value(re.compile("preset=compromise,v1,L2:6$"))


@pytest.fixture
def course(origin):
    """The address of a page on a second origin, which frames the Lab."""

    class Course(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(f'<iframe src="{origin}/?embed=1" width=700 height=520>'.encode())

    with ThreadingHTTPServer(("127.0.0.1", 0), Course) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_an_embedded_lab_works_in_another_sites_frame(visit, origin, course, faults):
    page = visit("/health", reduced_motion="reduce")
    page.goto(course)
    entries, lab = page.evaluate("history.length"), Lab(page.frames[1])
    expect(lab.summary).to_contain_text("Compromise")
    expect(lab.control("link", "Models")).to_be_hidden()
    for name in ("Time", "Sympathy of Flexible for Flexible"):
        expect(lab.control("slider", name)).to_be_in_viewport(ratio=1)
    lab.choose("Experiment", "Polarization")
    lab.scenario(load("polarization").__eq__)
    assert page.evaluate("history.length") == entries

    with lab.page.expect_navigation():
        lab.page.evaluate("location.reload()")
    expect(lab.summary).to_contain_text("Polarization")
    lab.control("link", "Open the full page").focus()
    full = f"{origin}/?s={to_token(load('polarization'))}&preset=polarization"
    expect(lab.control("link", "Open the full page")).to_have_attribute("href", full)
    faults[:] = [fault for fault in faults if not fault.startswith(course)]


def test_every_link_and_button_of_the_masthead_shows_on_a_phone(open_lab):
    page = open_lab(viewport=PHONE).page
    masthead = page.get_by_role("banner")
    parts = masthead.get_by_role("link").or_(masthead.get_by_role("button")).all()
    assert len(parts) >= 8
    for part in parts:
        expect(part).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_pinned_run_stays_through_edits_and_a_reload(lab):
    usual, line = load("compromise"), lab.control("region", "Pinned run")
    runs = [simulate(scenario) for scenario in (usual.with_values(L2=6), usual)]
    lab.press("Pin")
    lab.type("Indifference of Flexible, typed", "6")
    lab.scenario(lambda scenario: scenario != usual)
    lab.page.reload()
    expect(line).to_contain_text("Indifference of Flexible 12 → 6")
    lab.go_to_frame(50)
    lab.shows(np.vstack([run.P[50] / run.dx for run in runs]))
    apart = np.abs(runs[0].P[50] - runs[1].P[50]).sum(axis=1).max() / 2
    expect(line).to_contain_text(f"{100 * apart:.1f} % apart")
    assert lab.page.evaluate("document.documentElement.scrollHeight <= innerHeight")

    lab.press("Go back to it")
    expect(line).to_contain_text("0.0 % apart")
    lab.press("Unpin")
    lab.shows(runs[1].P[50] / runs[1].dx)
    expect(lab.control("button", "Pin")).to_be_focused()
    lab.until(lambda: "pin" not in lab.query())
