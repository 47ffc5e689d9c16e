"""The Lab: move a slider, and watch opinions and fields respond."""

from pathlib import Path

import dash
import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from socialfield.dashboard.components.basics import select
from socialfield.dashboard.components.frame import Query, plain_query
from socialfield.dashboard.components.live import OtherView, Plot, Readout, Transport
from socialfield.dashboard.components.panel import part
from socialfield.dashboard.components.run_page import opening, pin_button, run_page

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
_DISTANCE = "The largest share of a group that must move"


def layout(**query: Query) -> list[Component]:
    """The page for an address."""
    start = opening(plain_query(query), "compromise")
    overlaid = "overlay" in start.options
    overlay = [
        Readout(entry="distance", template="Distance {}", className="distance", title=_DISTANCE),
        dmc.Switch(id="overlay", label="Overlay the other equation", checked=overlaid, size="xs"),
    ]
    plot = [Plot(id="stage", drawable=True), part("legend", start.scenario)]
    transport = Transport(children=[pin_button(), html.Div(overlay, className="overlay-control")])
    stage = [html.Div(plot, className="stage-frame"), transport]
    return run_page(__name__, start, stage, _details(), "lab")


def _details() -> Component:
    tabs = dmc.TabsList([dmc.TabsTab(title, value=name) for name, title in _TABS.items()])
    split = select("Parts of the force", "force-view", "forces", _FORCE_VIEWS)
    contents: dict[str, Component] = {it: OtherView(id=f"{it}-screen", view=it) for it in _TABS}
    contents["equations"] = html.Div(id="equations", tabIndex=0)
    return dmc.Tabs(
        [
            html.Div([tabs, html.Div(split, className="force-view")], className="tab-bar"),
            *(dmc.TabsPanel(content, value=name, tabIndex=0) for name, content in contents.items()),
        ],
        id="tab",
        value="history",
        allowTabDeactivation=True,
        className="details",
    )


def setup(app: dash.Dash) -> None:
    """The callbacks that only the Lab has."""
    app.clientside_callback(
        "(on, options) => ({...options, overlay: on ? '1' : null})",
        Output("run", "options", allow_duplicate=True),
        Input("overlay", "checked"),
        State("run", "options"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        "(view) => view", Output("forces-screen", "view"), Input("force-view", "value")
    )

    @app.callback(Output("equations", "children"), Input("tab", "value"), prevent_initial_call=True)
    def typeset_equations(tab: str | None) -> Component:
        """Only on demand, since the typesetter has 2 MB."""
        if tab != "equations":
            raise PreventUpdate
        source = Path(__file__).with_name("equations.md").read_text(encoding="utf-8")
        return dcc.Markdown(source, mathjax=True)


dash.register_page(
    __name__, path="/", name="Lab", title="Lab · Social Field", order=0, setup=setup, models="line"
)
