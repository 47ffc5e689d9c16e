"""Controls made from the schema.

Each is named by its path in the scenario, or by a word of the page's own.
`assets/js/panel/controls.js` hears of every edit, so a page needs no callback for any of them.
"""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, html
from dash.development.base_component import Component

from socialfield.dashboard.components.basics import attributes as attributes
from socialfield.dashboard.components.basics import button as button
from socialfield.dashboard.components.basics import icon as icon
from socialfield.dashboard.components.basics import row as row
from socialfield.scenario.parameters import Parameter, Path
from socialfield.scenario.quantities import Quantity


def connect_controls(app: Dash) -> None:
    """Report every edit to the page's script."""
    app.clientside_callback(
        "() => window.socialfield.reportControls()",
        Input({"control": ALL}, "value"),
        Input({"switch": ALL}, "checked"),
        prevent_initial_call=True,
    )


def dotted(path: Path) -> str:
    """A path as the scripts spell it, such as "groups.0.preferred"."""
    return ".".join(map(str, path))


def symbols_by_path(parameters: Iterable[Parameter]) -> dict[str, str]:
    """The type `Symbols` of assets/js/scenario.js."""
    return {dotted(each.path): each.name for each in parameters}


def control_id(path: Path) -> dict[str, str]:
    """The id by which the page's script knows a control."""
    return {"control": dotted(path)}


def switch(label: str, name: str, checked: bool = False) -> Component:
    """An on-off switch."""
    return dmc.Switch(id={"switch": name}, label=label, checked=checked, size="xs")


def choice(
    label: str, path: Path, value: str | None, options: Mapping[Any, str], **extra: Any
) -> Component:
    """One of a few named options."""
    return dmc.Select(
        id=control_id(path),
        value=value,
        data=[{"value": key, "label": text} for key, text in options.items()],
        allowDeselect=False,
        maxDropdownHeight="min(36rem, 75vh)",
        **attributes(aria_label=label, size="xs") | extra,
    )


def text_box(label: str, path: Path, value: str, **extra: Any) -> Component:
    """Text that takes effect on Enter, or on leaving the box."""
    return dmc.TextInput(
        id=control_id(path),
        value=value,
        debounce=True,
        size="xs",
        **extra,
        **attributes(aria_label=label),
    )


def number_field(
    label: str, path: Path, quantity: Quantity | None = None, colour: str = ""
) -> Component:
    """A box for a number, after a slider if the quantity has one. The script fills it in."""
    spec = {
        "name": dotted(path),
        "label": label,
        "slider": quantity and quantity.slider,
        "whole": bool(quantity and quantity.whole),
    }
    return html.Div(
        className="number-field",
        style={"--colour": colour},
        **attributes(data_number=json.dumps(spec)),
    )
