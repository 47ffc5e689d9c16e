"""The Lab's layout and its callbacks. `assets/js/lab` brings it to life."""

import json
from importlib import resources

import dash_mantine_components as dmc
from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from socialfield.dashboard import controls
from socialfield.dashboard.controls import attributes, button
from socialfield.dashboard.lab.panel import legend, main_controls, more_controls
from socialfield.dashboard.lab.settings import Opening, opening, script_settings
from socialfield.dashboard.transport import transport
from socialfield.errors import ScenarioError
from socialfield.scenario.presets import PRESETS
from socialfield.scenario.schema import from_mapping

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


def layout(search: str) -> Component:
    """The page for an address."""
    start = opening(search)
    return html.Main(
        [_stage(start), _panel(start), _details(), dcc.Store(id="lab-groups")],
        className="lab",
        **attributes(data_page="lab", data_settings=json.dumps(script_settings(start))),
    )


def connect(app: Dash) -> None:
    """Rebuild the panel for other groups, and load the typesetter (2 MB) only on demand."""

    @app.callback(
        Output("main-controls", "children"),
        Output("more-controls", "children"),
        Output("legend", "children"),
        Input("lab-groups", "data"),
        prevent_initial_call=True,
    )
    def rebuild_panel(data: object) -> tuple[list[Component], ...]:
        try:
            scenario = from_mapping(data)
        except ScenarioError:
            raise PreventUpdate from None  # the run of the same scenario gives the message
        return main_controls(scenario), more_controls(scenario), legend(scenario)

    @app.callback(
        Output("equations", "children"), Input(_TAB_ID, "value"), prevent_initial_call=True
    )
    def typeset_equations(tab: str | None) -> Component:
        if tab != "equations":
            raise PreventUpdate
        source = resources.files(__package__).joinpath("equations.md").read_text(encoding="utf-8")
        return dcc.Markdown(source, mathjax=True)


def _panel(start: Opening) -> Component:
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
    more = html.Div(more_controls(start.scenario), id="more-controls")
    return html.Aside(
        [
            html.Section(experiment),
            html.Div(main_controls(start.scenario), id="main-controls"),
            html.Section(controls.switch("Apply from now on", "from-now-on")),
            html.Details([html.Summary("More"), more]),
        ],
        className="panel",
        **attributes(aria_label="Parameters"),
    )


def _stage(start: Opening) -> Component:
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
                    html.Ul(legend(start.scenario), id="legend"),
                    html.Div(drawing_bar, className="drawing-bar", hidden=True),
                ],
                className="stage-frame",
            ),
            transport(html.Div(overlay, className="overlay-control")),
            html.Ul(className="changes", **attributes(aria_label="Timed changes")),
            html.Ul(className="notices", **attributes(aria_label="Notes on this run")),
        ],
        className="stage",
        **attributes(aria_label="The run"),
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
