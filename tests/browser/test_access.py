"""Every page, for everyone: axe, the keyboard, small and large screens, light and dark."""

import pytest

from tests.browser.axe import serious_violations
from tests.browser.devices import PHONE, PROJECTOR

PAGES = {
    "/": ".summary strong",
    "/phases": ".summary strong",
    "/models?preset=hawk-dove": ".summary strong",
    "/data": ".js-plotly-plot",
    "/lessons?lesson=compromise": ".stage:not(.stale) .js-plotly-plot",
}
# A ring may stand on the control, on a slider's thumb, or on a part that is drawn in its place.
WATCH_FOCUS = """() => {
    const ringed = (part) => part && getComputedStyle(part).outlineStyle !== "none";
    window.stops = new Map();
    document.addEventListener("keyup", ({target: it}) => stops.set(it,
        it.type === "range" || [it, it.nextElementSibling, it.parentElement].some(ringed)));
}"""
MISSED = """() => [...document.querySelectorAll("a[href], button, input, select, summary")]
    .filter((it) => it.checkVisibility({visibilityProperty: true}) && !it.disabled)
    .filter((it) => it.tabIndex >= 0 && it.type !== "radio" && !stops.get(it))
    .map((it) => it.outerHTML.slice(0, 200))"""


def settle(page):
    page.evaluate("new Promise((go) => requestAnimationFrame(() => requestAnimationFrame(go)))")
    page.evaluate("document.getAnimations().forEach((animation) => animation.cancel())")


@pytest.mark.parametrize("path", PAGES)
def test_axe_finds_nothing_serious_and_tab_reaches_every_control(visit, path):
    page = visit(path, reduced_motion="reduce")
    page.wait_for_selector(PAGES[path])
    assert page.title().endswith(" · Social Field")
    page.evaluate("document.querySelectorAll('details').forEach((it) => { it.open = true; })")
    for viewport, scheme in ((PROJECTOR, "dark"), (PHONE, "light")):
        page.set_viewport_size(viewport)
        page.emulate_media(color_scheme=scheme)
        page.wait_for_selector(f"html[data-mantine-color-scheme={scheme}]")
        settle(page)
        assert serious_violations(page) == []
        page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")

    page.evaluate(WATCH_FOCUS)
    for _ in range(page.locator("a, button, input, select, summary, [tabindex='0']").count()):
        page.keyboard.press("Tab")
    assert page.evaluate(MISSED) == []
