"""The layout of the Share dialog. `assets/js/share.js` fills it in."""

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.widgets.controls import attributes, button, dialog


def share_dialog() -> Component:
    """The code, and beside it the link and the snippet."""
    embedding = [
        html.Summary("Embed in a course page"),
        _text("Snippet", "frame"),
        button("Copy the snippet", "copy", look="outlined", data_text="frame"),
        html.Span(className="copied", role="status"),
    ]
    words = [
        _text("Link", "link"),
        button("Copy the link", "copy", "link", "filled", data_text="link"),
        html.Span(className="copied", role="status"),
        html.Label(["Network", html.Select()], className="network"),
        html.P([html.Span(), html.Code()], className="note", role="status"),
        html.P(className="left-out"),
        html.Details(embedding),
    ]
    code = html.Img(alt="QR code of the link")
    return dialog("Share", "share", html.Div([code, html.Div(words)]))


def _text(label: str, name: str) -> Component:
    return html.Textarea(className=name, readOnly="readOnly", **attributes(aria_label=label))
