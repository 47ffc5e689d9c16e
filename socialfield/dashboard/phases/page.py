"""The layout of the Phases page. `assets/js/phases` brings it to life."""

from dash import Dash, html
from dash.development.base_component import Component

from socialfield.dashboard.phases.question import MOMENTS
from socialfield.dashboard.phases.settings import Opening, opening, script_settings
from socialfield.dashboard.phases.views import MAP_VIEWS
from socialfield.dashboard.widgets import controls, panel
from socialfield.dashboard.widgets.controls import attributes, button
from socialfield.dashboard.widgets.page import page_root
from socialfield.models.sweeping import Span
from socialfield.phases.maps import ready_maps
from socialfield.scenario.base import Scenario
from socialfield.scenario.labels import parameter_labels

_PARTS: panel.Parts = {
    "main": lambda scenario: MAP_VIEWS[scenario.model].main_controls(scenario),
    "more": lambda scenario: MAP_VIEWS[scenario.model].more_controls(scenario),
}
_MAP_HELP = "Map of outcomes. The arrow keys move the marker, and Enter opens its cell in {}."


def layout(query: dict[str, str]) -> Component:
    """The page for an address."""
    start = opening(query)
    home = MAP_VIEWS[start.question.window.scenario.model].home
    children = [_map(home), _preview(home), _panel(start), _bifurcation()]
    return page_root("phases", children, script_settings(start))


def connect(app: Dash) -> None:
    """Rebuild the panel for other groups."""
    panel.connect(app, "phases", _PARTS)


def _axis_row(key: str, span: Span, scenario: Scenario) -> Component:
    wide = {"width": 300, "position": "bottom-start"}
    names = parameter_labels(scenario)
    return html.Div(
        [
            html.Span(key.capitalize()),
            controls.choice(
                f"Parameter {key}", (key, "name"), span.name, names, comboboxProps=wide
            ),
            controls.number_field(f"Lowest value {key}", (key, "low")),
            controls.number_field(f"Highest value {key}", (key, "high")),
        ],
        className="axis-row",
    )


def _panel(start: Opening) -> Component:
    question, window = start.question, start.question.window
    parts = panel.render("phases", _PARTS, window.scenario)
    axes = [_axis_row(key, getattr(window, key), window.scenario) for key in ("across", "up")]
    titles = {name: ready.title for name, ready in ready_maps().items()}
    picker = controls.choice(
        "Map", ("map",), start.map, titles, placeholder="Your own map", size="sm"
    )
    back = button("Back to the ready-made map", "back-to-map", "undo", "outlined bare")
    colouring = [
        html.Span("Show"),
        controls.choice("Colour by", ("colour",), question.colour, question.colours),
        controls.choice("Moment", ("moment",), question.moment, MOMENTS),
    ]
    return html.Aside(
        [
            html.Section(
                [html.Div([picker, back], className="experiment"), html.P(className="watch-for")]
            ),
            html.Section([*axes, html.Div(colouring, className="axis-row colouring")]),
            parts["main"],
            html.Details([html.Summary("More"), parts["more"]]),
            parts["store"],
        ],
        className="panel",
        **attributes(aria_label="Parameters"),
    )


def _map(home: str) -> Component:
    status = [
        html.Progress(max="1", **attributes(aria_label="Cells computed")),
        html.Span(className="count", role="status"),
        button("Cancel", "cancel", look="outlined"),
        button("Continue", "continue", look="outlined"),
        button("Zoom out", "zoom-out", "zoom-out", "outlined"),
    ]
    return html.Section(
        [
            html.Ul(className="key", **attributes(aria_label="Legend")),
            html.Div(
                className="screen",
                id="map",
                role="application",
                tabIndex=0,
                **attributes(aria_label=_MAP_HELP.format(home)),
            ),
            html.Div(status, className="map-status"),
        ],
        className="map",
        **attributes(aria_label="The map"),
    )


def _preview(home: str) -> Component:
    heading = [html.H2(className="place"), button(f"Open in {home}", "open-in-lab", look="filled")]
    return html.Section(
        [
            html.Header(heading),
            html.P(className="summary", role="status"),
            html.Div(className="screen", id="preview"),
        ],
        className="preview",
        **attributes(aria_label="Preview of a cell"),
    )


def _bifurcation() -> Component:
    heading = [html.H2("Along the dotted line, at rest"), html.P(className="transitions")]
    return html.Section(
        [html.Header(heading), html.Div(className="screen", id="bifurcation")],
        className="bifurcation",
        **attributes(aria_label="Bifurcation diagram"),
    )
