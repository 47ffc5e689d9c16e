"""The routes that run, open, save and edit a scenario."""

import json
from functools import partial

from flask import Blueprint, Response, request

from socialfield.dashboard import packing
from socialfield.dashboard.cache import ReplyCache
from socialfield.dashboard.films import cached_film, served_run
from socialfield.dashboard.lab.film import VIEWS
from socialfield.dashboard.models import catalogue as models
from socialfield.dashboard.server.admission import Turns
from socialfield.dashboard.service import (
    JSON,
    new_blueprint,
    pinned_scenario,
    posted_object,
    posted_scenario,
    servable,
)
from socialfield.errors import ScenarioError
from socialfield.formats import scenario_text as text
from socialfield.formats.links import to_token
from socialfield.models.registry import from_mapping
from socialfield.scenario.base import Scenario
from socialfield.scenario.wording import quoted, suggestion


def run_routes(cache: ReplyCache, turns: Turns) -> Blueprint:
    """/run, /open, /link, /save and /edit."""
    routes = new_blueprint("run")

    @routes.post("/run")
    def run() -> Response:
        media_type = request.accept_mimetypes.best_match([packing.MEDIA_TYPE, JSON])
        view, overlay = request.args.get("view", "stage"), request.args.get("overlay") == "1"
        if view not in VIEWS:
            raise ScenarioError(f"Unknown view {quoted(view)}. {suggestion(view, VIEWS)}")
        with turns.one():  # first, so that a refusal costs little
            scenario = posted_scenario()
            if media_type == JSON:
                compute = partial(_arrays_as_json, scenario)
                content = cache.fetch(f"arrays {scenario.model_dump_json()}", compute)
                return Response(content, mimetype=JSON)
            compact = "compact" in request.args
            film = cached_film(cache, scenario, view, overlay, compact, pinned_scenario())
        return Response(film, mimetype=packing.MEDIA_TYPE)

    @routes.post("/open")
    def open_file() -> Response:
        return Response(posted_scenario().model_dump_json(), mimetype=JSON)

    @routes.post("/save")
    def save_file() -> Response:
        return Response(text.to_toml(posted_scenario()), mimetype="application/toml")

    @routes.post("/link")
    def link() -> Response:
        return Response(to_token(posted_scenario()), mimetype="text/plain")

    @routes.post("/edit")
    def edit() -> Response:
        data = posted_object()
        scenario = servable(from_mapping(data.get("scenario")))
        with turns.one():
            edited = models.edit(scenario, str(data.get("edit")), data.get("argument"))
        return Response(servable(edited).model_dump_json(), mimetype=JSON)

    return routes


def _arrays_as_json(scenario: Scenario) -> bytes:
    arrays = {name: array.tolist() for name, array in served_run(scenario).arrays().items()}
    return json.dumps({"version": 1, "groups": scenario.names, **arrays}).encode()
