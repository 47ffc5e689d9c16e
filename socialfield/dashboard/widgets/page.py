"""What every page's layout has."""

import json
from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.widgets.controls import attributes, button
from socialfield.figures.style import Json


def page_root(
    name: str, children: Sequence[Component], settings: Json, look: str = ""
) -> Component:
    """`assets/main.mjs` hands the settings to the script of this name. `look` is its class."""
    data = attributes(data_page=name, data_settings=json.dumps(settings))
    return html.Main(children, className=look or name, **data)


def export_action() -> list[Component]:
    """For the masthead. `assets/js/export/button.js` works it."""
    return [button("Export", "export", "save")]
