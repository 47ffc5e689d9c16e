"""What surrounds every page, and which page an address shows."""

from collections.abc import Callable, Collection
from typing import NamedTuple
from urllib.parse import parse_qsl

import dash_mantine_components as dmc
from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from socialfield.dashboard import bench
from socialfield.dashboard.data import page as data
from socialfield.dashboard.lab import page as lab
from socialfield.dashboard.lessons import page as lessons
from socialfield.dashboard.models import page as models
from socialfield.dashboard.phases import page as phases
from socialfield.dashboard.phases.views import MAP_VIEWS
from socialfield.dashboard.share.dialog import share_dialog
from socialfield.dashboard.widgets import presenter
from socialfield.dashboard.widgets.controls import attributes, button, icon
from socialfield.dashboard.widgets.page import export_action
from socialfield.figures.style import FONT


class Page(NamedTuple):
    """A page of the dashboard."""

    title: str
    layout: Callable[[dict[str, str]], Component]  # for the query of its address
    actions: Callable[[], list[Component]] = list  # its buttons in the masthead
    connect: Callable[[Dash], None] = lambda _: None  # adds its callbacks
    models: Collection[str] = ()  # the kinds of scenario that it takes over from another page


PAGES = {
    "": Page("Lab", lab.layout, bench.actions, lab.connect, lab.BENCH.models),
    "phases": Page("Phases", phases.layout, export_action, phases.connect, MAP_VIEWS),
    "models": Page("Models", models.layout, bench.actions, models.connect, models.BENCH.models),
    "data": Page("Data", data.layout, export_action),
    "lessons": Page("Lessons", lessons.layout),
}


def install_shell(app: Dash) -> None:
    """Give the app its layout and its pages."""
    message = [html.Span(role="alert"), button("Dismiss", "dismiss", "close", "bare small")]
    app.layout = dmc.MantineProvider(
        [
            dcc.Store(id="address"),
            html.Div(id="page"),
            html.Div(message, className="message"),
            presenter.list_of_keys(),
            share_dialog(),
        ],
        id="root",
        defaultColorScheme="auto",
        theme={"fontFamily": FONT, "defaultRadius": "md", "primaryShade": 8},
    )
    for page in PAGES.values():
        page.connect(app)

    # Read once. dcc.Location would fight the pages, which rewrite the address as they go.
    app.clientside_callback(
        "() => [location.pathname, location.search]", Output("address", "data"), Input("root", "id")
    )

    @app.callback(Output("page", "children"), Input("address", "data"), prevent_initial_call=True)
    def show_page(address: list[str]) -> list[Component]:
        pathname, search = address
        path = app.strip_relative_path(pathname) or ""
        query = dict(parse_qsl(search.removeprefix("?")))
        content = PAGES[path].layout(query) if path in PAGES else _not_found(app)
        # Only an embedded page shows this link. assets/js/modes.js keeps it up to date.
        way_out = html.A("Open the full page", href="?", target="_blank", className="full-page")
        return [_header(app, path), content, html.Footer(way_out)]


def _header(app: Dash, current: str) -> Component:
    # Plain links: a full load gives each page's script a clean start.
    links = [
        html.A(
            page.title,
            href=app.get_relative_path(f"/{path}"),
            **attributes(
                aria_current="page" if path == current else "false",
                data_models=" ".join(page.models),
            ),
        )
        for path, page in PAGES.items()
    ]
    common = [button("Share", "share", "link"), *presenter.actions()]
    actions = [*PAGES[current].actions(), *common] if current in PAGES else []
    theme = dmc.ColorSchemeToggle(
        lightIcon=icon("sun"),
        darkIcon=icon("moon"),
        color="gray",
        **attributes(aria_label="Light or dark"),
    )
    return html.Header(
        [
            html.H1(
                [html.Img(src=app.get_asset_url("logo.svg"), alt=""), html.Span("Social Field")]
            ),
            html.Nav(links),
            html.Div([*actions, theme], className="actions"),
        ],
        className="masthead",
    )


def _not_found(app: Dash) -> Component:
    home = html.A("Go to the Lab", href=app.get_relative_path("/"))
    return html.Main([html.H2("There is no page at this address."), home], className="not-found")
