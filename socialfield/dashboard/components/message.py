"""The one line that tells of a fault, or of something done. `assets/js/message.js` shows it."""

from typing import Literal

from dash import Dash, Input, dcc, html, set_props
from dash.development.base_component import Component

from socialfield.dashboard.components.basics import button, clientside


def message_line() -> Component:
    """For the app's layout."""
    dismiss = button("Dismiss", "dismiss", "close", "bare small")
    return html.Div(
        [html.Span(role="alert"), dismiss, dcc.Store(id="message")], className="message"
    )


def show_message(text: str, topic: Literal["input", "run", "done"] = "input") -> None:
    """Call it within a callback. The topic is a fault of the input, one of a run, or a success.

    An empty text clears the message of that topic.
    """
    set_props("message", {"data": {"text": text, "topic": topic}})


def setup(app: Dash) -> None:
    """Pass the store on to the line."""
    app.clientside_callback(
        clientside("showStored"), Input("message", "data"), prevent_initial_call=True
    )
