"""Group dynamics on the Models page."""

import base64

from dash.development.base_component import Component

from socialfield.dashboard.models.view import (
    ModelView,
    edit_button,
    time_rows,
    upload_button,
)
from socialfield.dashboard.widgets import controls
from socialfield.dashboard.widgets.sections import parameter_row, section, setting_row
from socialfield.errors import ScenarioError
from socialfield.models.network import scenario as network
from socialfield.models.network.edge_list import read_edge_list
from socialfield.models.network.scenario import NetworkScenario
from socialfield.scenario.quantities import SEED, WIDTH

_SHAPES = {"complete": "Complete", "ring": "Ring", "two-cliques": "Two cliques", "random": "Random"}


def _ties(scenario: NetworkScenario) -> list[Component]:
    upload = upload_button("Open an edge list", "edges")
    if scenario.edges:
        return [upload, edit_button("Drop the edge list", "drop-edges", picture="close")]
    shape = controls.choice("Network", ("network",), scenario.network, _SHAPES)
    rows = [controls.row("Network", "Who meets whom.", shape)]
    if not scenario.preferred:
        rows.append(setting_row("people", network.PEOPLE))
    if scenario.network == "random":
        rows.append(setting_row("density", network.DENSITY))
    return [*rows, upload]


def _main(scenario: NetworkScenario) -> list[Component]:
    def rows(*symbols: str) -> list[Component]:
        return [parameter_row(scenario, symbol) for symbol in symbols]

    return [
        section("Sympathy", rows("tolerance", "adaptation")),
        section("Opinions", rows("L", "imitation", "avoidance")),
        section("Who meets whom", _ties(scenario)),
    ]


def _more(scenario: NetworkScenario) -> list[Component]:
    start = [setting_row("sympathy", network.FIRST_SYMPATHY), setting_row("width", WIDTH)]
    if not scenario.preferred:
        start.append(setting_row("diversity", network.DIVERSITY))
    return [
        section("The start", [*start, setting_row("seed", SEED)]),
        section("Changes of opinion", [parameter_row(scenario, s) for s in ("R", "spontaneous")]),
        section("The run", [*time_rows(), setting_row("points", network.POINTS)]),
    ]


def _with_upload(scenario: NetworkScenario, file: str) -> NetworkScenario:
    content = base64.b64decode(file, validate=True)
    try:
        edges, reading = read_edge_list(content)
    except ValueError as error:
        raise ScenarioError(str(error)) from None
    return scenario.with_values(edges=edges, reading=reading)


NETWORK = ModelView[NetworkScenario](
    "The general model with every person as a group of one, on a network. "
    "The rule that sympathy follows agreement is this project's own.",
    _main,
    _more,
    {
        "edges": _with_upload,
        "drop-edges": lambda scenario, _: scenario.with_values(network="complete"),
    },
)
