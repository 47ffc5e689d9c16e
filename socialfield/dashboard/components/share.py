"""The Share dialog: a link that other devices can open, its QR code, and a snippet to embed it."""

from urllib.parse import urlsplit

import dash
import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from socialfield.dashboard.components.basics import attributes, button, clientside, dialog, select
from socialfield.dashboard.context import services
from socialfield.dashboard.sharing import shared_link
from socialfield.errors import ScenarioError
from socialfield.figures.style import Json


def share_dialog() -> Component:
    """For the app's layout."""
    network = html.Label(["Network", select("Network", "share-network", None, {}, size="sm")])
    words = [
        *_copyable("Link", "share-link", "link", "filled"),
        html.Div(network, id="share-networks", hidden=True),
        html.P(id="share-note", role="status"),
        html.P(id="share-left-out"),
        html.Details([html.Summary("Embed in a course page"), *_copyable("Snippet", "snippet")]),
    ]
    code = html.Img(id="share-code", alt="QR code of the link", hidden=True)
    return html.Div(
        [
            dialog("Share", "share-dialog", html.Div([code, html.Div(words)], className="share")),
            dcc.Store(id="share-address"),
            dcc.Store(id="share-base", storage_type="session"),  # it outlasts a change of page
        ]
    )


def _copyable(label: str, id: str, picture: str = "", look: str = "outlined") -> list[Component]:
    first = attributes(data_autofocus="") if picture else {}
    return [
        dmc.Textarea(
            id=id, readOnly=True, autosize=True, maxRows=7, **attributes(aria_label=label)
        ),
        button(f"Copy the {label.lower()}", "copy", picture, look, data_box=id, **first),
        html.Span(className="copied", role="status"),
    ]


def setup(app: Dash) -> None:
    """The server fills the dialog in, since it knows which address others can open."""
    app.clientside_callback(
        clientside("openShare"),
        Output("share-dialog", "opened"),
        Output("share-left-out", "children"),
        Output("share-link", "value", allow_duplicate=True),
        Output("snippet", "value", allow_duplicate=True),
        Output("share-code", "hidden", allow_duplicate=True),
        Input("share", "n_clicks"),
        prevent_initial_call=True,
    )

    @app.callback(
        output={
            "link": Output("share-link", "value"),
            "snippet": Output("snippet", "value"),
            "code": [Output("share-code", "src"), Output("share-code", "hidden")],
            "note": Output("share-note", "children"),
            "base": [Output("share-network", "value"), Output("share-base", "data")],
            "bases": [Output("share-network", "data"), Output("share-networks", "hidden")],
        },
        inputs=[Input("share-address", "data"), Input("share-network", "value")],
        state=[State("share-base", "data")],
        prevent_initial_call=True,
    )
    def fill(page: Json | None, chosen: str | None, kept: str | None) -> Json:
        shared, prefix = services(), dash.get_app().get_relative_path("/")
        base = kept
        if ctx.triggered_id == "share-network":
            if chosen in (None, kept):  # the menu reports what this callback set, too
                raise PreventUpdate
            base = chosen
        try:
            with shared.queue.one():
                it = shared_link(page and page["address"], base, shared.reach, prefix)
        except ScenarioError:
            raise PreventUpdate from None  # no browser gives such an address
        options = [
            {"value": url, "label": f"{urlsplit(url).netloc} ({name})"}
            for url, name in it.bases.items()
        ]
        return {
            "link": it.link,
            "snippet": it.snippet,
            "code": [it.code, not it.code],
            "note": [it.note, html.Code(it.command) if it.command else None] if it.note else None,
            "base": [it.base if it.bases else None, it.base],
            "bases": [options, len(options) < 2],
        }
