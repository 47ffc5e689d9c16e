"""The Lab: move a slider, and watch opinions and fields respond."""

from pathlib import Path
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from socialfield.dashboard.components.basics import attributes, clientside, icon, select
from socialfield.dashboard.components.frame import Query, plain_query
from socialfield.dashboard.components.live import OtherView, Plot, Readout, Transport
from socialfield.dashboard.components.panel import part
from socialfield.dashboard.components.run_page import Opening, opening, pin_button, run_page
from socialfield.models.line.figures.look import Look
from socialfield.models.line.scenario import LineScenario
from socialfield.scenario.base import as_kind

_TABS = {
    "history": "History",
    "forces": "Force and diffusion",
    "measures": "Measures",
    "surfaces": "Surfaces",
    "equations": "Equations",
}
_FORCE_VIEWS = {
    "forces": "Whole force",
    "forces-by-process": "By process",
    "forces-by-source": "By who exerts it",
}
_SURFACES = {"surfaces": "Opinions P", "field-surfaces": "Social fields V"}
_LOOKS = {
    "utility": ("Utility U", "What is given, beside the field that the groups make"),
    "total": ("Total of all groups", "Each counts by its size"),
    "stationary": ("Stationary formula", "The paper's, over the Fokker-Planck curve"),
    "linear": ("Linear vertical axes", "In place of compressed ones"),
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
    beside = [pin_button(), _view_menu(start), html.Div(overlay, className="overlay-control")]
    transport = Transport(children=beside)
    stage = [html.Div(plot, className="stage-frame"), transport]
    return run_page(__name__, start, stage, _details(), "lab")


def _view_menu(start: Opening) -> Component:
    look = Look.from_query(start.options)
    on = look._asdict() | {
        "utility": look.shows_utility(as_kind(start.scenario, LineScenario, "The Lab"))
    }
    switches = [
        dmc.Switch(id={"look": key}, label=name, description=more, checked=on[key], size="xs")
        for key, (name, more) in _LOOKS.items()
    ]
    # Mantine gives its target a box with the menu's roles, so that box must be the button.
    as_button: Any = attributes(
        component="button", className="button view", aria_label="View", title="View"
    )
    label = html.Span("View", className="label")
    parts = [
        dmc.PopoverTarget(html.Span([icon("eye"), label]), boxWrapperProps=as_button),
        dmc.PopoverDropdown(html.Div(switches, className="view-menu")),
    ]
    return dmc.Popover(
        parts,
        position="bottom-end",
        shadow="md",
        trapFocus=True,
        returnFocus=True,
        keepMounted=True,
        **attributes(transitionProps={"duration": 0}),
    )


def _details() -> Component:
    tabs = dmc.TabsList([dmc.TabsTab(title, value=name) for name, title in _TABS.items()])
    split = select("Parts of the force", "force-view", "forces", _FORCE_VIEWS)
    surface = select("Surfaces of", "surface-view", "surfaces", _SURFACES)
    menus = [
        html.Div(split, className="tab-menu of-forces"),
        html.Div(surface, className="tab-menu of-surfaces"),
    ]
    contents: dict[str, Component] = {it: OtherView(id=f"{it}-screen", view=it) for it in _TABS}
    contents["equations"] = html.Div(id="equations", tabIndex=0)
    return dmc.Tabs(
        [
            html.Div([tabs, *menus], className="tab-bar"),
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
    for screen, menu in (("forces-screen", "force-view"), ("surfaces-screen", "surface-view")):
        app.clientside_callback("(view) => view", Output(screen, "view"), Input(menu, "value"))
    switches, ids = {"look": ALL}, State({"look": ALL}, "id")
    app.clientside_callback(
        clientside("chooseLook"),
        Input(switches, "checked"),
        ids,
        State("run", "scenario"),
        State("run", "options"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        clientside("followLook"),
        Output(switches, "checked"),
        Input("run", "scenario"),
        Input("run", "options"),
        ids,
        prevent_initial_call=True,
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
