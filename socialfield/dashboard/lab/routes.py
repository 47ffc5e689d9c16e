"""The routes that run, open and save a scenario."""

import json
from functools import partial

from flask import Blueprint, Response, request

from socialfield.dashboard import packing
from socialfield.dashboard.cache import ReplyCache
from socialfield.dashboard.lab.film import VIEWS, film
from socialfield.dashboard.service import JSON, Places, new_blueprint, posted_bytes, servable
from socialfield.errors import ScenarioError
from socialfield.scenario import text
from socialfield.scenario.schema import Scenario
from socialfield.scenario.wording import quoted, suggestion
from socialfield.solvers.simulate import simulate

MAX_RUNS_AT_ONCE = 16


def lab_routes(cache: ReplyCache) -> Blueprint:
    """/run, /open and /save."""
    routes, places = new_blueprint("lab"), Places(MAX_RUNS_AT_ONCE)

    @routes.post("/run")
    def run() -> Response:
        scenario = _posted_scenario()
        media_type = request.accept_mimetypes.best_match([packing.MEDIA_TYPE, JSON])
        view, overlay = request.args.get("view", "stage"), request.args.get("overlay") == "1"
        if view not in VIEWS:
            raise ScenarioError(f"Unknown view {quoted(view)}. {suggestion(view, VIEWS)}")
        if media_type == JSON:
            compute = partial(_arrays_as_json, scenario)
        else:
            media_type, compute = packing.MEDIA_TYPE, partial(film, scenario, view, overlay)
        question = f"run {media_type} {view} {overlay} {scenario.model_dump_json()}"
        with places.one():
            return Response(cache.fetch(question, compute), mimetype=media_type)

    @routes.post("/open")
    def open_file() -> Response:
        return Response(_posted_scenario().model_dump_json(), mimetype=JSON)

    @routes.post("/save")
    def save_file() -> Response:
        return Response(text.to_toml(_posted_scenario()), mimetype="application/toml")

    return routes


def _posted_scenario() -> Scenario:
    return servable(text.parse(posted_bytes()))


def _arrays_as_json(scenario: Scenario) -> bytes:
    result = simulate(scenario)
    arrays = {name: getattr(result, name).tolist() for name in ("t", "x", "P", "K", "Q", "V")}
    return json.dumps({"version": 1, "groups": scenario.names, **arrays}).encode()
