"""The Lab's layout and its callbacks. `assets/js/lab` brings it to life."""

import json
from importlib import resources

import dash_mantine_components as dmc
from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from socialfield.dashboard import controls, panel
from socialfield.dashboard.controls import attributes, button
from socialfield.dashboard.lab.settings import Opening, opening, script_settings
from socialfield.dashboard.transport import transport
from socialfield.scenario.presets import PRESETS

_TAB_ID = controls.control_id(("tab",))
_TABS = {
    "history": "History",
    "forces": "Force and diffusion",
    "measures": "Measures",
    "equations": "Equations",
}
_FORCE_VIEWS = {
    "forces": "Whole force",
    "forces-by-process": "By process",
    "forces-by-source": "By who exerts it",
}


_PARTS: panel.Parts = {
    "main": panel.main_controls,
    "more": panel.more_controls,
    "legend": panel.legend,
}


def actions() -> list[Component]:
    """The page's buttons in the masthead."""
    return [button("Open", "open", "open"), button("Save", "save", "save")]


def layout(query: dict[str, str]) -> Component:
    """The page for an address."""
    start = opening(query)
    parts = panel.render("lab", _PARTS, start.scenario)
    return html.Main(
        [_stage(start, parts["legend"]), _remarks(), _panel(start, parts), _details()],
        className="lab",
        **attributes(data_page="lab", data_settings=json.dumps(script_settings(start))),
    )


def connect(app: Dash) -> None:
    """Rebuild the panel for other groups, and load the typesetter (2 MB) only on demand."""
    panel.connect(app, "lab", _PARTS)

    @app.callback(
        Output("equations", "children"), Input(_TAB_ID, "value"), prevent_initial_call=True
    )
    def typeset_equations(tab: str | None) -> Component:
        if tab != "equations":
            raise PreventUpdate
        source = resources.files(__package__).joinpath("equations.md").read_text(encoding="utf-8")
        return dcc.Markdown(source, mathjax=True)


def _panel(start: Opening, parts: dict[str, Component]) -> Component:
    titles = {name: about.title for name, about in PRESETS.items()}
    picker = controls.choice(
        "Experiment", ("preset",), start.preset, titles, placeholder="Your own scenario", size="sm"
    )
    experiment = [
        html.Div(
            [picker, button("Back to the preset", "back-to-preset", "undo", "outlined bare")],
            className="experiment",
        ),
        html.P(className="watch-for"),
        html.P(className="provenance"),
    ]
    return html.Aside(
        [
            html.Section(experiment),
            parts["main"],
            html.Section(controls.switch("Apply from now on", "from-now-on")),
            html.Details([html.Summary("More"), parts["more"]]),
            parts["store"],
        ],
        className="panel",
        **attributes(aria_label="Parameters"),
    )


def _stage(start: Opening, legend: Component) -> Component:
    drawing_bar = [
        html.Span(className="prompt"),
        button("Clear", "clear-drawing", look="outlined"),
        button("Done", "end-drawing", look="filled"),
    ]
    overlay = [
        html.Span(className="distance", title="The largest share of a group that must move"),
        controls.switch("Overlay the other equation", "overlay", start.overlay),
    ]
    return html.Section(
        [
            html.P(className="summary", role="status"),
            html.Div(
                [
                    html.Div(className="screen", id="stage"),
                    legend,
                    html.Div(drawing_bar, className="drawing-bar", hidden=True),
                ],
                className="stage-frame",
            ),
            transport(html.Div(overlay, className="overlay-control")),
        ],
        className="stage",
        **attributes(aria_label="The run"),
    )


def _remarks() -> Component:
    return html.Div(
        [
            html.Ul(className="changes", **attributes(aria_label="Timed changes")),
            html.Ul(className="notices", **attributes(aria_label="Notes on this run")),
        ],
        className="remarks",
    )


def _details() -> Component:
    tabs = dmc.TabsList([dmc.TabsTab(title, value=name) for name, title in _TABS.items()])
    split = controls.choice("Parts of the force", ("force-view",), "forces", _FORCE_VIEWS)
    contents = {name: html.Div(className="screen", id=f"{name}-screen") for name in _TABS}
    contents["equations"] = html.Div(id="equations", tabIndex=0)
    return dmc.Tabs(
        [
            html.Div([tabs, html.Div(split, className="force-view")], className="tab-bar"),
            *(dmc.TabsPanel(content, value=name) for name, content in contents.items()),
        ],
        id=_TAB_ID,
        value="history",
        allowTabDeactivation=True,
        className="details",
    )
