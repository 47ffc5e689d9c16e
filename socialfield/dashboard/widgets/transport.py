"""The player's buttons. `assets/js/transport.js` works them."""

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.widgets.controls import attributes, button

_SPEEDS = (0.1, 0.25, 0.5, 1, 2, 4)


def transport(*extras: Component) -> Component:
    """Play, step, scrub, speed and loop, with a page's own controls after them."""
    speeds = [html.Option(f"{speed}\u00d7", value=str(speed)) for speed in _SPEEDS]
    return html.Div(
        [
            button("Play", "play", "play", "filled bare round"),
            button("Restart", "restart", "restart", "bare"),
            button("Step back", "step-back", "step-back", "bare"),
            button("Step forward", "step-forward", "step-forward", "bare"),
            html.Div(className="timeline"),
            html.Span(className="clock"),
            html.Select(speeds, className="speed", **attributes(aria_label="Speed")),
            button("Loop", "loop", "loop", "bare", aria_pressed="true"),
            *extras,
        ],
        className="transport",
    )


def stage_section(*children: Component) -> Component:
    """The sentence, and then the plots and the player."""
    summary = html.P(className="summary", role="status")
    return html.Section([summary, *children], className="stage", **attributes(aria_label="The run"))


def remarks() -> Component:
    """The place for timed changes and notices."""
    lists = {"changes": "Timed changes", "notices": "Notes on this run"}
    return html.Div(
        [html.Ul(className=name, **attributes(aria_label=label)) for name, label in lists.items()],
        className="remarks",
    )
