"""The routes that run, open, save and edit a scenario."""

import json
from functools import partial

from flask import Blueprint, Response, request

from socialfield.dashboard import packing
from socialfield.dashboard.cache import ReplyCache
from socialfield.dashboard.compact import compacted
from socialfield.dashboard.lab.film import VIEWS, film
from socialfield.dashboard.lab.individuals import crowd_run
from socialfield.dashboard.models import catalogue as models
from socialfield.dashboard.server.admission import Turns
from socialfield.dashboard.server.static_files import accepts_gzip
from socialfield.dashboard.service import (
    JSON,
    new_blueprint,
    posted_bytes,
    posted_object,
    servable,
)
from socialfield.errors import ScenarioError
from socialfield.scenario import text
from socialfield.scenario.base import Scenario
from socialfield.scenario.kinds import from_mapping
from socialfield.scenario.line import LineScenario
from socialfield.scenario.links import to_token
from socialfield.scenario.wording import quoted, suggestion
from socialfield.solvers.result import Result
from socialfield.solvers.simulate import simulate


def run_routes(cache: ReplyCache, turns: Turns) -> Blueprint:
    """/run, /open, /link, /save and /edit."""
    routes = new_blueprint("run")

    @routes.post("/run")
    def run() -> Response:
        scenario = _posted_scenario()
        media_type = request.accept_mimetypes.best_match([packing.MEDIA_TYPE, JSON])
        view, overlay = request.args.get("view", "stage"), request.args.get("overlay") == "1"
        if view not in VIEWS:
            raise ScenarioError(f"Unknown view {quoted(view)}. {suggestion(view, VIEWS)}")
        if media_type == JSON:
            compute = partial(_arrays_as_json, scenario)
        elif isinstance(scenario, LineScenario):
            media_type, compute = packing.MEDIA_TYPE, partial(film, scenario, view, overlay)
        else:
            media_type, compute = packing.MEDIA_TYPE, partial(models.film, scenario)
        question = f"run {media_type} {view} {overlay} {scenario.model_dump_json()}"
        with turns.one():
            if media_type != JSON and "compact" in request.args and accepts_gzip():
                content = cache.fetch(f"compact {question}", lambda: compacted(compute()))
                return Response(content, mimetype=media_type, headers={"Content-Encoding": "gzip"})
            return Response(cache.fetch(question, compute), mimetype=media_type)

    @routes.post("/open")
    def open_file() -> Response:
        return Response(_posted_scenario().model_dump_json(), mimetype=JSON)

    @routes.post("/save")
    def save_file() -> Response:
        return Response(text.to_toml(_posted_scenario()), mimetype="application/toml")

    @routes.post("/link")
    def link() -> Response:
        return Response(to_token(_posted_scenario()), mimetype="text/plain")

    @routes.post("/edit")
    def edit() -> Response:
        data = posted_object()
        scenario = servable(from_mapping(data.get("scenario")))
        with turns.one():
            edited = models.edit(scenario, str(data.get("edit")), data.get("argument"))
        return Response(servable(edited).model_dump_json(), mimetype=JSON)

    return routes


def _posted_scenario() -> Scenario:
    return servable(text.parse(posted_bytes()))


def _arrays_as_json(scenario: Scenario) -> bytes:
    result: Result
    if isinstance(scenario, LineScenario) and scenario.has_individuals:
        result = crowd_run(scenario)
    else:
        result = simulate(scenario)
    arrays = {name: array.tolist() for name, array in result.arrays().items()}
    return json.dumps({"version": 1, "groups": scenario.names, **arrays}).encode()
