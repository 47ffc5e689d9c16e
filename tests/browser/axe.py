"""The accessibility checker."""

from importlib import resources

_AXE = resources.files("axe_playwright_python").joinpath("axe.min.js").read_text("utf-8")
_SERIOUS = """async () => (await axe.run({resultTypes: ["violations"]})).violations
    .filter(({impact}) => ["serious", "critical"].includes(impact))
    .flatMap(({id, nodes}) => nodes.map((node) => `${id}: ${node.html}`))"""


def serious_violations(page):
    if not page.evaluate("Boolean(window.axe)"):
        page.evaluate(_AXE)
    return page.evaluate(_SERIOUS)
