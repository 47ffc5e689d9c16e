"""The buttons of presenter mode, and its list of keys. `assets/js/presenter.js` works them."""

import dash_mantine_components as dmc
from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from socialfield.dashboard.components.basics import button, dialog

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


def actions() -> list[Component]:
    """The button that begins it, and those that show only while it lasts."""
    return [
        button("Present", "present", "present"),
        button("Controls", "controls", "sliders", "presenting", aria_pressed="true"),
        button("Full screen", "full-screen", "full-screen", "presenting"),
        button("Keys", "keys", "keys", "presenting", id="keys"),
        button("Leave presenter mode", "leave", "close", "presenting"),
    ]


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
