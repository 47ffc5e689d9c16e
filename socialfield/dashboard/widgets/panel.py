"""The parts of a page that depend on a scenario's outline, and are built anew when it changes."""

from collections.abc import Callable
from typing import Any

from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from socialfield.errors import ScenarioError
from socialfield.models.registry import from_mapping
from socialfield.scenario.base import Scenario

Parts = dict[str, Callable[[Any], list[Component]]]


def render(page: str, parts: Parts, scenario: Scenario) -> dict[str, Component]:
    """A container for each part, and the "store" in which the script reports a new outline."""
    return {"store": dcc.Store(id=f"{page}-outline")} | {
        name: html.Div(build(scenario), id=f"{page}-{name}", className=f"part-{name}")
        for name, build in parts.items()
    }


def connect(app: Dash, page: str, parts: Parts) -> None:
    """Fill the containers anew when the store changes."""

    @app.callback(
        [Output(f"{page}-{name}", "children") for name in parts],
        Input(f"{page}-outline", "data"),
        prevent_initial_call=True,
    )
    def rebuild(data: object) -> list[list[Component]]:
        try:
            scenario = from_mapping(data)
        except ScenarioError:
            raise PreventUpdate from None  # the request for its results gives the message
        return [build(scenario) for build in parts.values()]
