"""The controls of a pinned run. `assets/js/bench/pin-line.js` fills in the words."""

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.widgets.controls import attributes, button

_APART = "The share of a group that would have to move, for the group in which it is largest"


def pin_button() -> Component:
    """For the player's row."""
    return button("Pin", "pin", "pin")


def pin_heading() -> Component:
    """With a sample of the ghost's line, as an element so that pictures can hold it."""
    return html.Strong([html.I(), "Pinned run. "])


def pin_line() -> Component:
    """It shows while a run is pinned."""
    words = [pin_heading(), html.Span(className="outcome"), html.Span(className="differences")]
    beside = [
        html.Span(className="apart", title=_APART),
        button("Go back to it", "back-to-pin", "undo", "outlined"),
        button("Unpin", "unpin", "close", "outlined"),
    ]
    return html.Section(
        [html.P(words), html.Div(beside)],
        className="pinned",
        hidden=True,
        **attributes(aria_label="Pinned run"),
    )
