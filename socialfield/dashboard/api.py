"""The HTTP routes that the pages call. Every refusal is JSON with a `message`."""

import json
import threading
from collections.abc import Callable
from functools import partial

from flask import Blueprint, Response, jsonify, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge, ServiceUnavailable

from socialfield import __version__
from socialfield.compiled.jit import ENGINE_VERSION
from socialfield.dashboard import packing
from socialfield.dashboard.cache import ReplyCache
from socialfield.dashboard.lab.film import VIEWS, film
from socialfield.errors import ScenarioError, SimulationError
from socialfield.scenario import text
from socialfield.scenario.quantities import MAX_FILE_BYTES
from socialfield.scenario.schema import Scenario, check_size
from socialfield.scenario.wording import quoted, suggestion
from socialfield.solvers.simulate import simulate

MAX_RUNS_AT_ONCE = 16
MAX_SERVED_VALUES = 1_200_000  # frames x groups x points
_JSON = "application/json"
_FAILED = b"!"  # marks a cached failure, which took longer to find than most results


def create_api(cache: ReplyCache) -> Blueprint:
    """The routes under /api."""
    api = Blueprint("api", __name__)
    places = threading.BoundedSemaphore(MAX_RUNS_AT_ONCE)

    @api.post("/run")
    def run() -> Response:
        scenario = _posted_scenario()
        media_type = request.accept_mimetypes.best_match([packing.MEDIA_TYPE, _JSON])
        view, overlay = request.args.get("view", "stage"), request.args.get("overlay") == "1"
        if view not in VIEWS:
            raise ScenarioError(f"Unknown view {quoted(view)}. {suggestion(view, VIEWS)}")
        if media_type == _JSON:
            compute = partial(_arrays_as_json, scenario)
        else:
            media_type, compute = packing.MEDIA_TYPE, partial(film, scenario, view, overlay)
        if not places.acquire(blocking=False):
            raise ServiceUnavailable("The server is busy. Try again in a moment.", retry_after=1)
        try:
            question = (__version__, ENGINE_VERSION, media_type, view, overlay)
            content = cache.fetch(
                f"{question} {scenario.model_dump_json()}", partial(_or_failure, compute)
            )
        finally:
            places.release()
        if content.startswith(_FAILED):
            raise SimulationError(content.removeprefix(_FAILED).decode())
        return Response(content, mimetype=media_type)

    @api.post("/open")
    def open_file() -> Response:
        return Response(_posted_scenario().model_dump_json(), mimetype=_JSON)

    @api.post("/save")
    def save_file() -> Response:
        return Response(text.to_toml(_posted_scenario()), mimetype="application/toml")

    api.register_error_handler(ScenarioError, partial(_refusal, 400))
    api.register_error_handler(SimulationError, partial(_refusal, 422))
    api.register_error_handler(HTTPException, _http_refusal)
    return api


def _posted_scenario() -> Scenario:
    if (request.content_length or 0) > MAX_FILE_BYTES:
        raise RequestEntityTooLarge(
            f"A scenario must be at most {MAX_FILE_BYTES:,} bytes; this is larger."
        )
    scenario = text.parse(request.get_data())
    check_size(scenario, MAX_SERVED_VALUES)
    return scenario


def _arrays_as_json(scenario: Scenario) -> bytes:
    result = simulate(scenario)
    arrays = {name: getattr(result, name).tolist() for name in ("t", "x", "P", "K", "Q", "V")}
    return json.dumps({"version": 1, "groups": scenario.names, **arrays}).encode()


def _or_failure(compute: Callable[[], bytes]) -> bytes:
    try:
        return compute()
    except SimulationError as error:
        return _FAILED + str(error).encode()


def _refusal(status: int, error: Exception) -> tuple[Response, int]:
    return jsonify(message=str(error)), status


def _http_refusal(error: HTTPException) -> Response:
    reply = jsonify(message=error.description)
    reply.status_code = error.code or 500
    reply.headers.extend(header for header in error.get_headers() if header[0] != "Content-Type")
    return reply
