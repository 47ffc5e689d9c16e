"""The layout of the Models page. `assets/js/models.js` brings it to life."""

from dash import Dash, html
from dash.development.base_component import Component

from socialfield.dashboard.bench import Bench, remarks, stage_section
from socialfield.dashboard.models.catalogue import VIEWS
from socialfield.dashboard.widgets import panel
from socialfield.dashboard.widgets.controls import attributes
from socialfield.dashboard.widgets.pin import pin_button, pin_line
from socialfield.dashboard.widgets.transport import transport

BENCH = Bench("models", VIEWS, first_preset="transport")
_PARTS: panel.Parts = {
    "main": lambda scenario: VIEWS[scenario.model].main_controls(scenario),
    "more": lambda scenario: VIEWS[scenario.model].more_controls(scenario),
}


def layout(query: dict[str, str]) -> Component:
    """The page for an address."""
    start = BENCH.opening(query)
    parts = panel.render("models", _PARTS, start.scenario)
    # On a phone they scroll sideways, which a keyboard must be able to do too.
    named = attributes(aria_label="Plots")
    screens = html.Div(className="screens", role="group", tabIndex=0, **named)
    stage = stage_section(screens, transport(pin_button()))
    children = [
        stage,
        pin_line(),
        remarks(),
        html.P(className="setting"),
        BENCH.panel(start, parts),
    ]
    return BENCH.main(start, children, {"symbols": {}})


def connect(app: Dash) -> None:
    """Rebuild the panel for another outline."""
    panel.connect(app, "models", _PARTS)
