"""The routes that give a run as a table, a script or a page."""

import math
import tempfile
from contextlib import ExitStack
from typing import BinaryIO

from flask import Blueprint, Response, request, send_file

from socialfield.dashboard.animations.served import cached_animation, served_run
from socialfield.dashboard.exports.offline import offline_page
from socialfield.dashboard.exports.script import to_python
from socialfield.dashboard.server.admission import AdmissionQueue, Places
from socialfield.dashboard.server.api import (
    admitted,
    new_blueprint,
    pinned_scenario,
    posted_scenario,
)
from socialfield.dashboard.server.cache import ReplyCache
from socialfield.errors import ScenarioError
from socialfield.formats.result_files import csv_pieces
from socialfield.formats.scenario_text import to_toml
from socialfield.scenario.base import Scenario

MOST_ROWS, MOST_NUMBERS = 500_000, 3_000_000  # in a table: about 70 MB, and 3 s of one core
FILES_AT_ONCE = 2


def export_routes(cache: ReplyCache, queue: AdmissionQueue) -> Blueprint:
    """/table, /scenario, /script and /page."""
    routes = new_blueprint("export")
    places = Places(FILES_AT_ONCE)

    @routes.post("/table")
    def table() -> Response:
        scenario = posted_scenario()
        with places.one():
            return send_file(_table_file(scenario, queue), mimetype="text/csv")

    @routes.post("/scenario")
    def scenario_file() -> Response:
        text = admitted(queue, lambda: to_toml(posted_scenario()))
        return Response(text, mimetype="application/toml")

    @routes.post("/script")
    def script() -> Response:
        text = admitted(queue, lambda: to_python(posted_scenario()))
        return Response(text, mimetype="text/x-python")

    @routes.post("/page")
    def page() -> Response:
        with places.one(), queue.one():
            scenario, pinned = posted_scenario(), pinned_scenario()
            overlay = request.args.get("overlay") == "1"
            packed = cached_animation(cache, scenario, "stage", overlay, pinned)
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
