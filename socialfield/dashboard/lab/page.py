"""The Lab's layout and its callbacks. `assets/js/lab` brings it to life."""

from importlib import resources

import dash_mantine_components as dmc
from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from socialfield.dashboard.bench import Bench, Opening, remarks, stage_section
from socialfield.dashboard.widgets import controls, line_panel, panel
from socialfield.dashboard.widgets.controls import button
from socialfield.dashboard.widgets.pin import pin_button, pin_line
from socialfield.dashboard.widgets.sections import legend
from socialfield.dashboard.widgets.transport import transport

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
    "main": line_panel.main_controls,
    "more": line_panel.more_controls,
    "legend": legend,
}
BENCH = Bench("lab", ["line"], first_preset="compromise")


def layout(query: dict[str, str]) -> Component:
    """The page for an address."""
    start = BENCH.opening(query)
    parts = panel.render("lab", _PARTS, start.scenario)
    children = [
        _stage(start, parts["legend"]),
        pin_line(),
        remarks(),
        BENCH.panel(start, parts),
        _details(),
    ]
    return BENCH.main(start, children, line_panel.script_settings())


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


def _stage(start: Opening, key: Component) -> Component:
    drawing_bar = [
        html.Span(className="prompt"),
        button("Clear", "clear-drawing", look="outlined"),
        button("Done", "end-drawing", look="filled"),
    ]
    overlay = [
        html.Span(className="distance", title="The largest share of a group that must move"),
        controls.switch("Overlay the other equation", "overlay", start.overlay),
    ]
    screen = html.Div(className="screen", id="stage")
    bar = html.Div(drawing_bar, className="drawing-bar", hidden=True)
    return stage_section(
        html.Div([screen, key, bar], className="stage-frame"),
        transport(pin_button(), html.Div(overlay, className="overlay-control")),
    )


def _details() -> Component:
    tabs = dmc.TabsList([dmc.TabsTab(title, value=name) for name, title in _TABS.items()])
    split = controls.choice("Parts of the force", ("force-view",), "forces", _FORCE_VIEWS)
    contents = {name: html.Div(className="screen", id=f"{name}-screen") for name in _TABS}
    contents["equations"] = html.Div(id="equations", tabIndex=0)
    return dmc.Tabs(
        [
            html.Div([tabs, html.Div(split, className="force-view")], className="tab-bar"),
            *(dmc.TabsPanel(content, value=name, tabIndex=0) for name, content in contents.items()),
        ],
        id=_TAB_ID,
        value="history",
        allowTabDeactivation=True,
        className="details",
    )
