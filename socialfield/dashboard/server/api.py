"""What all routes share: reading a request, bounds on its size, and refusals as JSON."""

import json
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from flask import Blueprint, Response, jsonify, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from socialfield.dashboard.server.admission import AdmissionQueue
from socialfield.errors import DataError, ScenarioError, SimulationError, StillCompilingError
from socialfield.formats import scenario_text as text
from socialfield.formats.links import from_token
from socialfield.models.line.individuals.simulate import Allowance, budget_of
from socialfield.models.line.scenario import LineScenario
from socialfield.models.registry import model_of
from socialfield.scenario.base import Scenario, check_size
from socialfield.scenario.quantities import CHANGE_TIME, MAX_FILE_BYTES

T = TypeVar("T")

_MOST_EDITS = 20
JSON = "application/json"
MAX_SERVED_VALUES = 1_200_000  # frames x groups x points
# For a run of individuals, in the units of its budget. Each is about two seconds of one core.
MAX_SERVED_WORK = {"jumps": 3e7, "langevin": 1.5e8}
_OVERRUN = 1.5  # a run that was expected to fit may take so much more


def posted_bytes() -> bytes:
    """The body of the request."""
    if (request.content_length or 0) > MAX_FILE_BYTES:
        raise RequestEntityTooLarge(
            f"A scenario must be at most {MAX_FILE_BYTES:,} bytes; this is larger."
        )
    return request.get_data()


def posted_scenario() -> Scenario:
    """The body of the request, as a scenario that the server will run."""
    return servable(text.parse(posted_bytes()))


def edited_scenario() -> Scenario:
    """The posted one after the address's edits: of a drag, "from now on", or a typed text."""
    scenario, edits = posted_scenario(), request.args.get("edits")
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


def pinned_scenario() -> Scenario | None:
    """The run to compare with, if the request's address has its link."""
    return servable(from_token(token)) if (token := request.args.get("pin")) else None


def servable(scenario: Scenario) -> Scenario:
    """The same scenario, if its animation is small enough to send."""
    check_size(scenario, MAX_SERVED_VALUES)
    return scenario


def served_work(scenario: LineScenario) -> Allowance:
    """The work that the server gives a run of individuals."""
    bound = MAX_SERVED_WORK[scenario.equation]
    return Allowance(
        bound,
        min(_OVERRUN * bound, budget_of(scenario)),
        "the work that the server gives one run, which is about 2 seconds",
        " The library and the command line go further.",
    )


def admitted(queue: AdmissionQueue, work: Callable[[], T]) -> T:
    """Do a request's work in its turn. Identical requests share that place and result.

    `work` should parse the body too, which can be costly, and return something immutable.
    """
    return queue.shared((request.full_path, request.headers.get("Accept"), posted_bytes()), work)


def new_blueprint(name: str) -> Blueprint:
    """Routes whose every refusal is JSON with a `message`."""
    routes = Blueprint(name, __name__)
    statuses = {ScenarioError: 400, DataError: 400, SimulationError: 422, StillCompilingError: 503}
    for kind, status in statuses.items():
        routes.register_error_handler(kind, partial(_refusal, status))
    routes.register_error_handler(HTTPException, _http_refusal)
    return routes


def _refusal(status: int, message: object) -> Response:
    reply = jsonify(message=str(message))
    reply.status_code = status
    if isinstance(message, StillCompilingError):
        reply.headers["Retry-After"] = "5"
    return reply


def _http_refusal(error: HTTPException) -> Response:
    reply = _refusal(error.code or 500, error.description)
    reply.headers.extend(header for header in error.get_headers() if header[0] != "Content-Type")
    return reply
