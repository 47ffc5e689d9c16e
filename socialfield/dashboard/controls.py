"""Controls made from the schema.

Each has an id {"control": "<kind>:<path in the scenario>"}. One callback hands all their values
to `assets/js/controls.js`, so a page needs no callback of its own for any of them.
"""

import math
from collections.abc import Mapping
from functools import reduce
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, html
from dash.development.base_component import Component

from socialfield.scenario.parameters import Path
from socialfield.scenario.quantities import Quantity
from socialfield.scenario.schema import Scenario

_LOG_STEPS = 160


def connect_controls(app: Dash) -> None:
    """Report every edit to the page's script."""
    app.clientside_callback(
        "() => window.socialfield.reportControls()",
        Input({"control": ALL}, "value"),
        Input({"switch": ALL}, "checked"),
        prevent_initial_call=True,
    )


def attributes(**named: object) -> dict[str, Any]:
    """HTML attributes with hyphens: `aria_label` gives `aria-label`."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def control_id(kind: str, path: Path) -> dict[str, str]:
    """The id by which the page's script knows a control."""
    return {"control": f"{kind}:{'.'.join(map(str, path))}"}


def value_at(scenario: Scenario, path: Path) -> Any:
    """The value that `path` leads to."""
    return reduce(
        lambda part, key: part[key] if isinstance(key, int) else getattr(part, key), path, scenario
    )


def icon(name: str) -> Component:
    """A picture from assets/icons, in the colour of the text."""
    return html.Span(className=f"icon icon-{name}", **attributes(aria_hidden="true"))


def button(label: str, action: str, picture: str = "", look: str = "", **extra: object) -> Component:
    """A button that runs one of the page's actions. The look "bare" shows the picture alone."""
    return html.Button(
        [icon(picture) if picture else None, html.Span(label, className="label")],
        className=f"button {look}",
        title=label,
        disable_n_clicks=True,
        **attributes(data_action=action, aria_label=label, **extra),
    )


def switch(label: str, name: str, checked: bool = False) -> Component:
    """An on-off switch."""
    return dmc.Switch(id={"switch": name}, label=label, checked=checked, size="xs")


def choice(label: str, path: Path, value: object, options: Mapping[Any, str], **extra: Any) -> Component:
    """One of a few named options."""
    return dmc.Select(
        id=control_id("choice", path),
        value=value,
        data=[{"value": key, "label": text} for key, text in options.items()],
        allowDeselect=False,
        maxDropdownHeight=300,
        **{"size": "xs"} | extra,
        **attributes(aria_label=label),
    )


def text_box(label: str, path: Path, value: str, **extra: Any) -> Component:
    """Text that takes effect on Enter, or on leaving the box."""
    return dmc.TextInput(
        id=control_id("text", path),
        value=value,
        debounce=True,
        size="xs",
        **extra,
        **attributes(aria_label=label),
    )


def number_box(label: str, path: Path, value: float | str) -> Component:
    """A typed number. It is a text box, since a number box would swallow a decimal comma."""
    return dmc.TextInput(
        id=control_id("number", path),
        value=str(value).removesuffix(".0"),
        debounce=True,
        size="xs",
        className="number",
        inputProps={"inputMode": "decimal", "autoComplete": "off"},
        **attributes(aria_label=label),
    )


def slider(label: str, path: Path, value: float, quantity: Quantity, colour: str) -> list[Component]:
    """A slider, and a box for typing its value. It is logarithmic if it spans a large ratio."""
    assert quantity.slider
    low, high, step = quantity.slider
    position, logarithmic = value, {}
    if _is_logarithmic(quantity):
        position = low + (high - low) * math.log(value / low) / math.log(high / low)
        step = (high - low) / _LOG_STEPS
        scale = {"function": "logScale", "options": {"low": low, "high": high}}
        logarithmic = attributes(scale=scale, data_log=f"{low} {high}")
    thumb = dmc.Slider(
        id=control_id("slider", path),
        value=position,
        min=low,
        max=high,
        step=step,
        precision=6,
        label=None,
        updatemode="drag",
        thumbLabel=label,
        thumbSize=16,
        size="sm",
        color=colour,
        **logarithmic,
    )
    return [thumb, number_box(f"{label}, typed", path, value)]


def _is_logarithmic(quantity: Quantity) -> bool:
    """Whether a linear slider would squeeze the small values into a few pixels."""
    return quantity.slider is not None and 0 < 50 * quantity.slider[0] <= quantity.slider[1]


def row(label: str, help_text: str, *controls: Component, symbol: Any = None) -> Component:
    """A line of the panel: plain words, then the symbol, then the controls."""
    words = html.Span([label, html.Var(symbol) if symbol else None], title=help_text)
    return html.Div([words, *controls], className="row")
