"""The HTTP routes of a run: its animation, its arrays, and the files that it can be saved as."""

import json
import math
import pprint
import tempfile
import textwrap
from contextlib import ExitStack
from functools import partial
from typing import BinaryIO

from flask import Blueprint, Response, request, send_file

from socialfield import __version__
from socialfield.dashboard import packing
from socialfield.dashboard.animations.line import VIEWS
from socialfield.dashboard.animations.served import (
    cached_animation,
    failure_words,
    served_run,
    with_scenario,
)
from socialfield.dashboard.offline import offline_page
from socialfield.dashboard.server.admission import AdmissionQueue, Places
from socialfield.dashboard.server.api import (
    JSON,
    admitted,
    edited_scenario,
    new_blueprint,
    pinned_scenario,
    posted_scenario,
)
from socialfield.dashboard.server.cache import ReplyCache
from socialfield.errors import ScenarioError, SimulationError, StillCompilingError
from socialfield.formats.result_files import csv_pieces
from socialfield.formats.scenario_text import to_toml
from socialfield.models.line.figures.look import Look
from socialfield.scenario.base import Scenario
from socialfield.wording import quoted, suggestion

MOST_ROWS, MOST_NUMBERS = 500_000, 3_000_000  # in a table: about 70 MB, and 3 s of one core
FILES_AT_ONCE = 2
_SCRIPT = '''"""A run of Helbing's social field model, from socialfield {version}."""

import socialfield

scenario = socialfield.load(
{data}
)
result = socialfield.simulate(scenario)

print("Times:", result.t[0], "to", result.t[-1])
print("P as [frame, group, behaviour]:", result.P.shape)

# To plot it: result.figure().show()
# In a notebook, end a cell with: result
'''


def run_routes(cache: ReplyCache, queue: AdmissionQueue) -> Blueprint:
    """/run, and /export/table, /scenario, /script and /page."""
    routes = new_blueprint("run")
    places = Places(FILES_AT_ONCE)

    @routes.post("/run")
    def run() -> Response:
        media_type = request.accept_mimetypes.best_match([packing.MEDIA_TYPE, JSON])
        view, overlay = request.args.get("view", "stage"), request.args.get("overlay") == "1"
        look = Look.from_query(request.args)
        if view not in VIEWS:
            raise ScenarioError(f"Unknown view {quoted(view)}. {suggestion(view, VIEWS)}")

        def arrays() -> tuple[bytes, int, str]:
            scenario = posted_scenario()
            compute = partial(_arrays_as_json, scenario)
            return cache.fetch(f"arrays {scenario.model_dump_json()}", compute), 200, JSON

        def animation() -> tuple[bytes, int, str]:
            scenario = edited_scenario()
            try:
                packed = cached_animation(cache, scenario, view, overlay, pinned_scenario(), look)
            except StillCompilingError:
                raise
            except SimulationError as error:
                # The page's address, timed changes and exports follow even a scenario that fails.
                about = failure_words(cache, scenario, pinned_scenario())
                about["scenario"] = scenario.model_dump()
                return json.dumps({"message": str(error), **about}).encode(), 422, JSON
            content = with_scenario(packed, scenario) if request.args.get("edits") else packed
            return content, 200, packing.MEDIA_TYPE

        content, status, mimetype = admitted(queue, arrays if media_type == JSON else animation)
        return Response(content, status, mimetype=mimetype)

    @routes.post("/export/table")
    def table() -> Response:
        scenario = posted_scenario()
        with places.one():
            return send_file(_table_file(scenario, queue), mimetype="text/csv")

    @routes.post("/export/scenario")
    def scenario_file() -> Response:
        text = admitted(queue, lambda: to_toml(posted_scenario()))
        return Response(text, mimetype="application/toml")

    @routes.post("/export/script")
    def script() -> Response:
        text = admitted(queue, lambda: _to_python(posted_scenario()))
        return Response(text, mimetype="text/x-python")

    @routes.post("/export/page")
    def page() -> Response:
        with places.one(), queue.one():
            scenario, pinned = posted_scenario(), pinned_scenario()
            overlay, look = request.args.get("overlay") == "1", Look.from_query(request.args)
            packed = cached_animation(cache, scenario, "stage", overlay, pinned, look)
            content = offline_page(scenario, packed, pinned)
        return Response(content, headers={"Content-Disposition": "attachment"})

    return routes


def _table_file(scenario: Scenario, queue: AdmissionQueue) -> BinaryIO:
    """On disk, so that a slow reader holds neither memory nor a place."""
    rows = scenario.frames * math.prod(scenario.frame_shape.values())
    _check_table(rows, MOST_ROWS, "rows")
    with queue.one():
        result = served_run(scenario)
        places, fields = result.columns()
    _check_table(rows * (len(places) + len(fields)), MOST_NUMBERS, "numbers")
    with ExitStack() as on_failure:
        file = on_failure.enter_context(tempfile.TemporaryFile())
        file.writelines(queue.between(csv_pieces(result)))
        file.seek(0)
        on_failure.pop_all()
    return file


def _check_table(count: int, most: int, things: str) -> None:
    if count > most:
        raise ScenarioError(
            f"The table would have {count:,} {things}, and the server writes at most {most:,}. "
            "Use fewer frames, or export the scenario and give it to socialfield run."
        )


def _arrays_as_json(scenario: Scenario) -> bytes:
    arrays = {name: array.tolist() for name, array in served_run(scenario).arrays().items()}
    return json.dumps({"version": 1, "groups": scenario.names, **arrays}).encode()


def _to_python(scenario: Scenario) -> str:
    """Every key is written, so that the script does not depend on defaults."""
    data = scenario.model_dump(mode="json", exclude_none=True)
    literal = pprint.pformat(data, width=80, compact=True, sort_dicts=False)
    return _SCRIPT.format(version=__version__, data=textwrap.indent(literal, "    "))
