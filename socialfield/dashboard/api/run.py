"""POST /api/run: a scenario's animation for the pages, or its arrays for programs."""

import json
from functools import partial

from flask import Blueprint, Response, request

from socialfield.dashboard import packing
from socialfield.dashboard.animations.line import VIEWS
from socialfield.dashboard.animations.served import cached_animation, served_run, with_scenario
from socialfield.dashboard.server.admission import AdmissionQueue
from socialfield.dashboard.server.api import (
    JSON,
    admitted,
    new_blueprint,
    pinned_scenario,
    posted_scenario,
    servable,
)
from socialfield.dashboard.server.cache import ReplyCache
from socialfield.errors import ScenarioError, SimulationError
from socialfield.formats.links import to_token
from socialfield.models.registry import model_of
from socialfield.scenario.base import Scenario
from socialfield.scenario.quantities import CHANGE_TIME
from socialfield.wording import quoted, suggestion

_MOST_EDITS = 20


def run_routes(cache: ReplyCache, queue: AdmissionQueue) -> Blueprint:
    """/run."""
    routes = new_blueprint("run")

    @routes.post("/run")
    def run() -> Response:
        media_type = request.accept_mimetypes.best_match([packing.MEDIA_TYPE, JSON])
        view, overlay = request.args.get("view", "stage"), request.args.get("overlay") == "1"
        if view not in VIEWS:
            raise ScenarioError(f"Unknown view {quoted(view)}. {suggestion(view, VIEWS)}")

        def arrays() -> tuple[bytes, int, str]:
            scenario = posted_scenario()
            compute = partial(_arrays_as_json, scenario)
            return cache.fetch(f"arrays {scenario.model_dump_json()}", compute), 200, JSON

        def animation() -> tuple[bytes, int, str]:
            scenario = _edited(posted_scenario(), edits := request.args.get("edits"))
            try:
                packed = cached_animation(cache, scenario, view, overlay, pinned_scenario())
            except SimulationError as error:
                # The page's address and exports follow the scenario, even one that fails.
                about = {"scenario": scenario.model_dump(), "link": to_token(scenario)}
                return json.dumps({"message": str(error), **about}).encode(), 422, JSON
            return with_scenario(packed, scenario) if edits else packed, 200, packing.MEDIA_TYPE

        content, status, mimetype = admitted(queue, arrays if media_type == JSON else animation)
        return Response(content, status, mimetype=mimetype)

    return routes


def _edited(scenario: Scenario, edits: str | None) -> Scenario:
    """Make the edits of a drag, in the plot or "from now on", which cannot wait for a callback."""
    try:
        listed = [
            (str(edit["name"]), edit["argument"], CHANGE_TIME.check(edit.get("at", 0)))
            for edit in json.loads(edits or "[]")[-_MOST_EDITS:]
        ]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise ScenarioError(
            "Each edit needs a name and an argument, and may have a time."
        ) from None
    for name, argument, at in listed:
        controls = model_of(scenario).controls
        edit = partial(controls.edited_from, at) if at else controls.edited
        scenario = servable(edit(scenario, name, argument))
    return scenario


def _arrays_as_json(scenario: Scenario) -> bytes:
    arrays = {name: array.tolist() for name, array in served_run(scenario).arrays().items()}
    return json.dumps({"version": 1, "groups": scenario.names, **arrays}).encode()
