"""After any walk through menus, sliders and buttons, the page is as a fresh load of its address.

`SOCIALFIELD_WALKS=100` takes that many walks.
"""

import os
import random

import pytest

from tests.browser.layout import AT_REST

SEEDS = range(2, 2 + int(os.environ.get("SOCIALFIELD_WALKS", "2")))
STEPS = 10
OTHER = {"locale": "en-GB"}  # another device, and so another tab
TIME = "[aria-label=Time]"
TYPED = ["0", "1", "0,5", "3", "-1", "many"]
ENTERED = ["k * x", "-h * (x - 0.5)^2 + t / 1e3", "2x", "1e4 * x", "3 1 2", "No; Yes"]
OWN_QUESTION = "/?preset=slow-campaign"
ADDRESS_FOLLOWS = """() => {
    const { about, preset, options } = socialfield.runs.get("run");
    const query = new URLSearchParams(location.search);
    return Object.entries({ s: about.link, preset, overlay: null, pin: null, ...options })
        .every(([key, value]) => query.get(key) === (value || null));
}"""
HANDED_TO_PLOTLY = """() => document.querySelector(".stage").dataset.status === "failed"
    || ![...document.querySelectorAll(".screen:is(.moving, [aria-busy=true])")]
        .some((it) => it.clientWidth)"""
DRAWN = """() => {
    const all = (selector, root = document) => [...root.querySelectorAll(selector)];
    const texts = (selector) => all(selector).map((it) => it.textContent);
    const rounded = (text) => text?.replace(/-?\\d+\\.\\d+(e-?\\d+)?/g, (it) => Math.round(it) + 0);
    const picture = (screen) => all(".main-svg :is(path, text, image)", screen)
        .filter((it) => !it.closest("defs, .hoverlayer, .zoomlayer") && it.getBBox().width)
        .map((it) => [
            it.closest(".trace")?.classList[2] ?? it.getAttribute("class"),
            it.textContent,
            it.style.cssText.split(/; ?/).sort(),
            ...["d", "x", "y", "transform"].map((name) => rounded(it.getAttribute(name))),
            it.getAttribute("href") ?? it.getAttribute("xlink:href"),
        ].join(" "));
    const failed = document.querySelector(".stage").dataset.status === "failed";
    const screens = all(".screen").filter((it) => it.clientWidth && !failed);
    return {
        words: texts(".summary, .remarks li, .pinned:not([hidden]) p, .part-legend, .part-setting"),
        panel: texts(".panel :is(h2, p, small, summary, .row > span, .matrix > span)"),
        // The slider of an own parameter keeps the span that it had; its box has the value.
        values: all(".panel :is(input[aria-label], textarea, [role=switch]), #overlay, .ramp input")
            .filter((it) => !it.matches("[data-elastic]"))
            .map((it) => `${it.ariaLabel} = ${it.type === "checkbox" ? it.checked : it.value}`),
        buttons: all(".panel button:not(#undo)")
            .map((it) => `${it.textContent} ${it.disabled} ${it.ariaPressed}`),
        time: failed ? [] : texts(".clock, .distance, .apart"),
        ...Object.fromEntries(screens.map((it, k) => [`plot ${k}`, picture(it)])),
    };
}"""


class Walker:
    def __init__(self, lab, seed):
        self.lab, self.page, self.chance, self.trail = lab, lab.page, random.Random(seed), []

    def any(self, selector):
        found = self.page.locator(selector).filter(visible=True)
        chosen = found.nth(self.chance.randrange(found.count()))
        self.trail.append(chosen.get_attribute("aria-label") or chosen.text_content())
        return chosen

    def experiment(self):
        self.menu("#preset")

    def menu(self, selector=".mantine-Select-input"):
        self.any(selector).click()
        options = self.page.locator("div[role=option]").filter(visible=True)
        options.first.wait_for()
        self.any("div[role=option]").click()
        options.first.wait_for(state="hidden")

    def key(self):
        slider, key = self.any(".panel [type=range]:enabled"), self.chance.choice(["Home", "End"])
        self.trail.append(key)
        slider.press(key)

    def drag(self):
        slider = self.any(".panel [type=range]:enabled")
        slider.scroll_into_view_if_needed()
        start, end = self.chance.random(), self.chance.random()
        self.lab.grab(slider.get_attribute("aria-label"), start)(end)
        self.page.mouse.up()

    def type(self):
        box, text = self.any(".number-field [type=text]:enabled"), self.chance.choice(TYPED)
        self.trail.append(text)
        box.fill(text)
        box.press("Enter")

    def rename(self):
        if self.page.locator(".mantine-TextInput-input").count():
            box = self.any(".mantine-TextInput-input")
            box.fill(self.chance.choice(["", "Owls", "People who like <b>long</b> names"]))
            box.press("Enter")

    def enter(self):
        if self.page.locator(".entry textarea").count():
            box, text = self.any(".entry textarea"), self.chance.choice(ENTERED)
            self.trail.append(text)
            box.fill(text)
            box.press("Enter")
            self.page.evaluate(AT_REST)
            self.page.keyboard.press("Escape")  # the address holds no refused text

    def button(self):
        usual = "button:enabled:not([data-action=upload], [title^=Draw])"
        self.any(f":is(.panel, .remarks, .pinned) {usual}, #pin, [role=tab]").click()

    def switch(self):
        self.any(".mantine-Switch-root label").click()

    def from_now_on(self):
        time = self.page.locator(TIME)
        time.fill(str(self.chance.randrange(int(time.get_attribute("max")))))
        self.page.locator("#timed").check()
        self.drag()

    def point(self):
        """A click in a plot sets a start, or follows a person."""
        box = self.any(".stage .screen").bounding_box()
        across, up = (self.chance.uniform(0.2, 0.8) for _ in "xy")
        self.page.mouse.click(box["x"] + across * box["width"], box["y"] + up * box["height"])

    def step(self):
        moves = [
            self.experiment,
            self.menu,
            self.key,
            self.drag,
            self.type,
            self.rename,
            self.enter,
        ]
        moves += [self.button] * 4 + [self.switch, self.from_now_on, self.point]
        move = self.chance.choice(moves)
        self.trail.append(f"({move.__name__})")
        move()
        self.page.evaluate(AT_REST)


def go_to_the_end(lab, tab, view):
    """Even out what the address does not hold."""
    lab.page.locator("#timed").uncheck()
    if lab.page.get_by_role("tab").count():
        if lab.control("tab", tab).get_attribute("aria-selected") != "true":
            lab.control("tab", tab).click()
        if view and lab.page.locator("#force-view").input_value() != view:
            lab.choose("Parts of the force", view)
    lab.page.locator(TIME).press("End")
    lab.page.mouse.move(0, 0)


def drawn(page):
    page.evaluate(AT_REST)
    page.wait_for_function(HANDED_TO_PLOTLY)
    page.evaluate(AT_REST)
    return page.evaluate(DRAWN)


@pytest.mark.parametrize(
    ("path", "seed"),
    [
        *((["/", "/models"][seed % 2], seed) for seed in SEEDS),
        *((OWN_QUESTION, it) for it in SEEDS[::2]),
    ],
)
def test_a_walk_ends_where_a_fresh_load_of_its_address_begins(open_lab, origin, path, seed):
    walked = open_lab(path)
    walked.unfold()
    walker = Walker(walked, seed)
    if path != OWN_QUESTION:
        walker.experiment()
    walked.page.evaluate(AT_REST)
    for _ in range(STEPS):
        walker.step()
    walked.page.wait_for_function(ADDRESS_FOLLOWS)

    address = walked.page.evaluate("location.href").removeprefix(origin)
    fresh = open_lab(address, **OTHER)
    tab = random.Random(seed).choice(["History", "Measures", "Force and diffusion"])
    picker = walked.page.locator("#force-view")
    view = picker.input_value() if tab == "Force and diffusion" and picker.count() else ""
    for lab in (walked, fresh):
        go_to_the_end(lab, tab, view)
    ours, theirs = drawn(walked.page), drawn(fresh.page)
    for key in {*ours, *theirs}:
        odd = [it[:200] for it in {*ours[key]} ^ {*theirs[key]}]
        # In any order: a game's matrices of zeros come last, but do not move during an edit.
        assert sorted(ours[key]) == sorted(theirs[key]), (key, sorted(odd)[:6], walker.trail)


def test_a_figure_keeps_nothing_of_the_one_before(open_lab):
    walked = open_lab("/models?preset=pitchfork")
    walked.choose("Experiment", "Gravity model: West Germany")
    walked.scenario(lambda scenario: scenario.model == "gravity")
    assert drawn(walked.page) == drawn(open_lab("/models?preset=gravity", **OTHER).page)
