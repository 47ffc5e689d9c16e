"""The routes that give a run as a table, a script or a page."""

import math
import tempfile
from contextlib import ExitStack
from typing import BinaryIO

from flask import Blueprint, Response, request, send_file

from socialfield.dashboard.cache import ReplyCache
from socialfield.dashboard.exports.offline import offline_page
from socialfield.dashboard.exports.script import to_python
from socialfield.dashboard.films import cached_film, served_run
from socialfield.dashboard.server.admission import Places, Turns
from socialfield.dashboard.service import new_blueprint, pinned_scenario, posted_scenario
from socialfield.errors import ScenarioError
from socialfield.formats.result_files import csv_pieces
from socialfield.formats.scenario_text import to_toml
from socialfield.scenario.base import Scenario

MOST_ROWS, MOST_NUMBERS = 500_000, 3_000_000  # in a table: about 70 MB, and 3 s of one core
FILES_AT_ONCE = 2


def export_routes(cache: ReplyCache, turns: Turns) -> Blueprint:
    """/table, /scenario, /script and /page."""
    routes = new_blueprint("export")
    places = Places(FILES_AT_ONCE)

    @routes.post("/table")
    def table() -> Response:
        scenario = posted_scenario()
        with places.one():
            return send_file(_table_file(scenario, turns), mimetype="text/csv")

    @routes.post("/scenario")
    def scenario_file() -> Response:
        with turns.one():
            return Response(to_toml(posted_scenario()), mimetype="application/toml")

    @routes.post("/script")
    def script() -> Response:
        scenario = posted_scenario()
        with turns.one():
            return Response(to_python(scenario), mimetype="text/x-python")

    @routes.post("/page")
    def page() -> Response:
        scenario, overlay = posted_scenario(), request.args.get("overlay") == "1"
        with places.one(), turns.one():
            pinned = pinned_scenario()
            film = cached_film(cache, scenario, "stage", overlay, pinned=pinned)
            content = offline_page(scenario, film, pinned)
        return Response(content, headers={"Content-Disposition": "attachment"})

    return routes


def _table_file(scenario: Scenario, turns: Turns) -> BinaryIO:
    """On disk, so that a slow reader holds neither memory nor a place."""
    rows = scenario.frames * math.prod(scenario.frame_shape.values())
    _check_table(rows, MOST_ROWS, "rows")
    with turns.one():
        result = served_run(scenario)
        places, fields = result.columns()
    _check_table(rows * (len(places) + len(fields)), MOST_NUMBERS, "numbers")
    with ExitStack() as on_failure:
        file = on_failure.enter_context(tempfile.TemporaryFile())
        file.writelines(turns.between(csv_pieces(result)))
        file.seek(0)
        on_failure.pop_all()
    return file


def _check_table(count: int, most: int, things: str) -> None:
    if count > most:
        raise ScenarioError(
            f"The table would have {count:,} {things}, and the server writes at most {most:,}. "
            "Use fewer frames, or export the scenario and give it to socialfield run."
        )
