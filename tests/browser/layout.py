"""What a viewer would call a fault of layout, found from bounding boxes."""

# Plotly's boxes are a whole line high, so labels may share a little of them and still be clear.
_LABEL_FAULTS = """(labelled) => {
    const faults = [];
    const isSeen = (it) => it.checkVisibility({ visibilityProperty: true, opacityProperty: true });
    // The corners of a label, which may be turned.
    const inked = (it) => {
        const { x, y, width, height } = it.getBBox?.() ?? it.getBoundingClientRect();
        const blank = Math.min(0.15 * height, 3);
        const [left, right] = [x + 0.5, x + width - 0.5];
        const [top, bottom] = [y + blank, y + height - blank];
        const corners = [[left, top], [right, top], [right, bottom], [left, bottom]]
            .map((corner) => new DOMPoint(...corner).matrixTransform(it.getScreenCTM?.()));
        return { text: it.textContent, corners };
    };
    const isBeyondASide = (a, b) => a.corners.some((from, k) => {
        const to = a.corners[(k + 1) % 4];
        const side = ({ x, y }) => (to.x - from.x) * (y - from.y) - (to.y - from.y) * (x - from.x);
        return b.corners.every((corner) => side(corner) <= 0);
    });
    for (const plot of [...document.querySelectorAll(".js-plotly-plot")].filter(isSeen)) {
        const key = plot.closest(".stage-frame")?.querySelectorAll(".part-legend div") ?? [];
        const own = [...plot.querySelectorAll(labelled)]
            .filter((it) => it.textContent.trim() && isSeen(it));
        const { left, right, top, bottom } = plot.getBoundingClientRect();
        const isOut = ({ x, y }) => Math.max(left - x, x - right, top - y, y - bottom) > 2;
        for (const { text, corners } of own.map(inked)) {
            if (corners.some(isOut)) faults.push(`"${text}" is cut off`);
        }
        const labels = [...own, ...key].map(inked);
        labels.forEach((a, k) => labels.slice(k + 1).forEach((b) => {
            if (isBeyondASide(a, b) || isBeyondASide(b, a)) return;
            faults.push(`"${a.text}" overlaps "${b.text}"`);
        }));
    }
    if (document.documentElement.scrollWidth > innerWidth) faults.push("the page is too wide");
    return faults;
}"""
# Whether a finger would find it at its corners: neither off the screen, nor clipped, nor covered.
_IN_VIEW = """(it) => {
    const { left, right, top, bottom } = it.getBoundingClientRect();
    const corners = [left + 6, right - 6].flatMap((x) => [[x, top + 3], [x, bottom - 3]]);
    const within = it.closest(".stage-frame") ?? it;
    return corners.every(([x, y]) => within.contains(document.elementFromPoint(x, y)));
}"""
# Neither a Dash callback nor a run is under way, in three frames on end.
AT_REST = """async () => {
    const isQuiet = () => {
        const { stored, completed, ...lists } = dash_stores[0].getState().callbacks;
        const isRunning = document.querySelector(".stage").ariaBusy === "true";
        return !(isRunning || Object.values(lists).flat().length);
    };
    for (let quiet = 0; quiet < 3; quiet = isQuiet() ? quiet + 1 : 0) {
        await new Promise(requestAnimationFrame);
    }
}"""
# A plot has its size once Plotly has caught up with its place.
_SETTLED = """() => [...document.querySelectorAll(".screen")].filter((it) => it.clientWidth)
    .every((it) => {
        const { width, height } = it.querySelector(".js-plotly-plot")?.layout ?? {};
        const drawn = it.querySelector(".main-svg")?.getBoundingClientRect();
        return width === it.clientWidth && height === it.clientHeight && drawn?.width === width;
    })"""


def settle(page):
    page.evaluate("new Promise((go) => requestAnimationFrame(() => requestAnimationFrame(go)))")
    page.wait_for_function(_SETTLED)


def label_faults(page, *others):
    return page.evaluate(_LABEL_FAULTS, ", ".join([".infolayer text, [class$=tick] text", *others]))


def in_view(locator):
    return locator.evaluate(_IN_VIEW)


def hidden_while_sliding(page, plot=".stage .screen", sliders=".panel [type=range]"):
    """What is out of view when the first slider, or the last, has been given the focus."""
    hidden = []
    every = page.locator(sliders).filter(visible=True)
    for slider in (every.first, every.last):
        slider.evaluate("(it) => { it.focus(); it.scrollIntoView({ block: 'nearest' }); }")
        parts = {"the slider": slider, "the plot": page.locator(plot).first}
        warnings = page.locator(".notices li").filter(visible=True).all()
        parts |= {f"warning {k}": it for k, it in enumerate(warnings)}
        hidden += [f"{name} is out of view" for name, it in parts.items() if not in_view(it)]
    return sorted(set(hidden))
