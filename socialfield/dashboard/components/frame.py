"""What surrounds a page's content: the masthead, the presenter's keys, and an embedded footer."""

from collections.abc import Mapping, Sequence

import dash
import dash_mantine_components as dmc
from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from socialfield.dashboard.components.basics import attributes, button, dialog, icon

Query = str | list[str]

# assets/js/presenter.js works them.
_KEYS = {
    ("Space", "B", "."): "Play or pause",
    ("←", "→"): "Step back or forward; with Shift, by ten frames",
    ("R",): "Restart",
    ("Page Down", "N"): "Next experiment, map or example; in a lesson, the answer or next step",
    ("Page Up", "P"): "The one before",
    ("K",): "Pin this run, to keep it in view",
    ("U",): "Unpin it",
    ("C",): "Hide or show the controls",
    ("S",): "Share, with a code for phones",
    ("F",): "Full screen",
    ("?",): "This list",
    ("Esc",): "Leave presenter mode",
}


def plain_query(query: Mapping[str, Query]) -> dict[str, str]:
    """What Dash passes to a page's `layout`, without empty values and with the last of repeats."""
    last = {key: value[-1] if isinstance(value, list) else value for key, value in query.items()}
    return {key: value for key, value in last.items() if value}


def export_button(module: str) -> Component:
    """Opens a dialog with what `offers()` of a module in assets/js lists; see export/menu.js."""
    return button("Export", "export", "save", data_module=module)


def frame(module: str, content: Component, actions: Sequence[Component] = ()) -> list[Component]:
    """The layout of the page registered as `module`. `actions` are its buttons in the masthead."""
    # Only an embedded page shows this link. assets/js/modes.js keeps it up to date.
    way_out = html.A("Open the full page", href="?", target="_blank", className="full-page")
    return [_masthead(module, actions), content, html.Footer(way_out, className="way-out")]


def listed_pages() -> list[dict[str, object]]:
    """The registered pages but the one for unknown addresses."""
    return [page for page in dash.page_registry.values() if page["name"]]


def _masthead(current: str, actions: Sequence[Component]) -> Component:
    app = dash.get_app()
    # Plain links, not dcc.Link: pages rewrite their address unseen by Dash's router.
    links = [
        html.A(
            str(page["name"]),
            href=app.get_relative_path(page["path"]),
            **attributes(
                aria_current="page" if page["module"] == current else "false",
                data_models=page.get("models"),
            ),
        )
        for page in listed_pages()
    ]
    if dash.page_registry[current]["name"]:
        actions = [
            *actions,
            button("Share", "share", "link", id="share"),
            button("Present", "present", "present"),
            button("Controls", "controls", "sliders", "presenting", aria_pressed="true"),
            button("Full screen", "full-screen", "full-screen", "presenting"),
            button("Keys", "keys", "keys", "presenting", id="keys"),
            button("Leave presenter mode", "leave", "close", "presenting"),
        ]
    theme = dmc.ColorSchemeToggle(
        lightIcon=icon("sun"),
        darkIcon=icon("moon"),
        color="gray",
        **attributes(aria_label="Light or dark"),
    )
    name = html.H1([html.Img(src=app.get_asset_url("logo.svg"), alt=""), html.Span("Social Field")])
    return html.Header(
        [name, html.Nav(links), html.Div([*actions, theme], className="actions")],
        className="masthead",
    )


def list_of_keys() -> Component:
    """A dialog."""
    rows = [
        part
        for keys, meaning in _KEYS.items()
        for part in (html.Dt([dmc.Kbd(key) for key in keys]), html.Dd(meaning))
    ]
    return dialog("Keys", "keys-dialog", html.Dl(rows, className="keys"))


def setup(app: Dash) -> None:
    """Open the list of keys."""
    app.clientside_callback(
        "(clicks) => Boolean(clicks)", Output("keys-dialog", "opened"), Input("keys", "n_clicks")
    )
