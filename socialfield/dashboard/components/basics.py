"""Icons, buttons, menus and the rows of a panel."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import ClientsideFunction, html
from dash.development.base_component import Component

Id = str | dict[str, Any]


def attributes(**named: object) -> dict[str, Any]:
    """HTML attributes with hyphens: `aria_label` gives `aria-label`."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def icon(name: str) -> Component:
    """A picture from assets/icons, in the colour of the text."""
    return html.Span(className=f"icon icon-{name}", **attributes(aria_hidden="true"))


def button(
    label: str, action: str = "", picture: str = "", look: str = "", **extra: object
) -> Component:
    """A button for a callback if it has an `id`, or for the script that handles its `action`.

    The looks are "filled", "outlined", "small", and "bare", which shows the picture alone.
    """
    return html.Button(
        [icon(picture) if picture else None, html.Span(label, className="label")],
        className=f"button {look}",
        title=label,
        disable_n_clicks="id" not in extra,
        **attributes(data_action=action or None, aria_label=label, **extra),
    )


def select(
    label: str, id: Id, value: str | None, options: Mapping[Any, str], **extra: Any
) -> Component:
    """One of a few named options. `label` is its accessible name."""
    return dmc.Select(
        id=id,
        value=value,
        data=[{"value": key, "label": text} for key, text in options.items()],
        allowDeselect=False,
        maxDropdownHeight="min(36rem, 75vh)",
        **attributes(aria_label=label, size="xs") | extra,
    )


def row(label: str, help_text: str, control: Component, symbol: Any = None) -> Component:
    """A line of a panel: plain words, then the symbol, then the control."""
    words = html.Span([label, html.Var(symbol) if symbol else None], title=help_text)
    return html.Div([words, control], className="row")


def script(module: str, function: str) -> str:
    """The source of a clientside callback that calls a function of a module in assets/js.

    The module loads at the first call, so the function cannot read `callback_context`.
    """
    return f'async (...args) => (await socialfield.load("{module}")).{function}(...args)'


def clientside(function: str) -> ClientsideFunction:
    """A function of assets/js/callbacks.js, as a clientside callback."""
    return ClientsideFunction("socialfield", function)


def dialog(title: str, id: str, content: Component) -> Component:
    """A window over the page. A callback sets `opened`."""
    looks: dict[str, Any] = {
        "closeButtonProps": attributes(aria_label="Close"),
        "transitionProps": {"duration": 0},
    }
    return dmc.Modal(
        content,
        id=id,
        title=title,
        size="auto",
        centered=True,
        xOffset="0.75rem",
        yOffset="0.75rem",
        **looks,
    )
