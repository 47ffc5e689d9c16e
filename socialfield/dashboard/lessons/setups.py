"""Read what a step shows: a `simulation` block, or a `data` block."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from urllib.parse import parse_qsl

from socialfield.dashboard.data.cards import TITLES
from socialfield.dashboard.lessons.blocks import Block
from socialfield.dashboard.lessons.folder import file_in
from socialfield.dashboard.lessons.knobs import knobs_of, with_settings
from socialfield.dashboard.lessons.lesson import Fitted, Simulation
from socialfield.dashboard.service import servable
from socialfield.errors import LessonError, ScenarioError
from socialfield.fitting.examples import EXAMPLES, example_counts
from socialfield.fitting.examples.germany import table_2
from socialfield.formats.links import from_token
from socialfield.formats.presets import preset
from socialfield.formats.scenario_files import load
from socialfield.formats.short_links import from_short
from socialfield.models.line.scenario import LineScenario
from socialfield.models.registry import from_mapping
from socialfield.scenario.base import Scenario

_OF_DISTANCES = ("map", "distances")


def _simulation(block: Block, folder: Path) -> Simulation:
    block.allow("scenario", "set", "controls", "preview")
    block.need("scenario", '"compromise"')
    with block.blaming("scenario"):
        scenario = _scenario(block.values["scenario"], folder, block.line_of("scenario"))
    with block.blaming("set" if "set" in block.values else "scenario"):
        scenario = servable(with_settings(scenario, block.get("set", dict) or {}))
    preview = block.get("preview", bool)
    if preview is None:  # the other models draw their whole future at once
        preview = isinstance(scenario, LineScenario)
    return Simulation(scenario, block.names("controls", "control", knobs_of(scenario)), preview)


def _scenario(source: object, folder: Path, line: int) -> Scenario:
    """From a table of its keys, a shared link, a file, or the name of a preset."""
    if not isinstance(source, str):
        return from_mapping(source)
    if "?" in source:
        query = dict(parse_qsl(source.partition("?")[2]))
        if not query.keys() & {"s", "preset"}:
            raise ScenarioError("This link holds no scenario. Copy one with Share, in the Lab.")
        return from_token(query["s"]) if "s" in query else from_short(query["preset"])[1]
    if "." not in source:
        return preset(source)
    file = file_in(folder, source, line)
    try:
        return load(file)
    except ScenarioError as error:  # students see the message, and need not see the server's paths
        raise ScenarioError(str(error).replace(str(file), source)) from None


def _fitted(block: Block, _: Path) -> Fitted:
    block.allow("example", "cards", "preview", "pick")
    block.need("example", '"canada"')
    block.need("cards", '["utilities"]')
    example, pick = block.values["example"], block.get("pick", str)
    block.check_known("example", example, EXAMPLES, "example")
    known = TITLES if EXAMPLES[example].files else _OF_DISTANCES
    cards, preview = (block.names(key, "card", known) for key in ("cards", "preview"))
    if not cards:
        raise LessonError("cards must name at least one card.", block.line_of("cards"))
    if pick is not None:
        block.check_known("region", pick, _regions(example), "pick")
    return Fitted(example, cards, preview, pick)


@cache
def _regions(example: str) -> tuple[str, ...]:
    return example_counts(example).regions if EXAMPLES[example].files else table_2()[0]


SETUPS: dict[str, Callable[[Block, Path], Simulation | Fitted]] = {
    "simulation": _simulation,
    "data": _fitted,
}
