"""The controls of group dynamics."""

import base64

from socialfield.errors import ScenarioError
from socialfield.models import controls as c
from socialfield.models.network import scenario as network
from socialfield.models.network.edge_list import read_edge_list
from socialfield.models.network.scenario import NetworkScenario
from socialfield.scenario.quantities import SEED, WIDTH

_SHAPES = {"complete": "Complete", "ring": "Ring", "two-cliques": "Two cliques", "random": "Random"}


def _ties(scenario: NetworkScenario) -> list[c.Control]:
    upload = c.Button("Open an edge list", "edges", icon="open", upload=True)
    if scenario.edges:
        return [upload, c.Button("Drop the edge list", "drop-edges", icon="close")]
    shape = c.Menu("Network", scenario.network, _SHAPES, ("network",))
    rows = [c.Row("Network", "Who meets whom.", shape)]
    if not scenario.preferred:
        rows.append(c.setting_row("people", network.PEOPLE))
    if scenario.network == "random":
        rows.append(c.setting_row("density", network.DENSITY))
    return [*rows, upload]


def _rows(scenario: NetworkScenario, *symbols: str) -> list[c.Row]:
    return [c.parameter_row(scenario, symbol) for symbol in symbols]


def _main(scenario: NetworkScenario) -> list[c.Control]:
    return [
        c.Section("Sympathy", _rows(scenario, "tolerance", "adaptation")),
        c.Section("Opinions", _rows(scenario, "L", "imitation", "avoidance")),
        c.Section("Who meets whom", _ties(scenario)),
    ]


def _more(scenario: NetworkScenario) -> list[c.Control]:
    start = [c.setting_row("sympathy", network.FIRST_SYMPATHY), c.setting_row("width", WIDTH)]
    if not scenario.preferred:
        start.append(c.setting_row("diversity", network.DIVERSITY))
    return [
        c.Section("The start", [*start, c.setting_row("seed", SEED)]),
        c.Section("Changes of opinion", _rows(scenario, "R", "spontaneous")),
        c.Section("The run", [*c.time_rows(), c.setting_row("points", network.POINTS)]),
    ]


def _with_upload(scenario: NetworkScenario, file: str) -> NetworkScenario:
    content = base64.b64decode(file, validate=True)
    try:
        edges, reading = read_edge_list(content)
    except ValueError as error:
        raise ScenarioError(str(error)) from None
    return scenario.with_values(edges=edges, reading=reading)


NETWORK_CONTROLS = c.Controls[NetworkScenario](
    "The general model with every person as a group of one, on a network. "
    "The rule that sympathy follows agreement is this project's own.",
    _main,
    _more,
    {
        "edges": _with_upload,
        "drop-edges": lambda scenario, _: scenario.with_values(network="complete"),
    },
)
