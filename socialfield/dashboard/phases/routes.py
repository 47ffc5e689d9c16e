"""The routes of the Phases page.

The page asks for a map a few cells at a time. So the server runs no job that could outlive a tab.
"""

from functools import partial

from flask import Blueprint, Response

from socialfield.dashboard import packing
from socialfield.dashboard.cache import ReplyCache
from socialfield.dashboard.phases import replies
from socialfield.dashboard.phases.question import Question, from_data
from socialfield.dashboard.server.admission import Places, Turns
from socialfield.dashboard.service import JSON, new_blueprint, posted_object, streamed_reply
from socialfield.errors import ScenarioError
from socialfield.phases.maps import SIDE
from socialfield.scenario.wording import quoted

MAX_SWEEPS_AT_ONCE = 6


def phases_routes(cache: ReplyCache, turns: Turns) -> Blueprint:
    """/map, /cells, /preview and /bifurcation. Each takes a `Question`."""
    routes, places = new_blueprint("phases"), Places(MAX_SWEEPS_AT_ONCE)

    @routes.post("/map")
    def map_frame() -> Response:
        return Response(replies.frame(_question()), mimetype=packing.MEDIA_TYPE)

    @routes.post("/cells")
    def cells() -> Response:
        data = posted_object()
        indices = data.get("indices")
        if not isinstance(indices, list) or not all(map(_is_index, indices)):
            raise ScenarioError(
                f"indices must be whole numbers from 0 to {SIDE**2 - 1}, not {quoted(indices)}."
            )
        with places.one():
            found = replies.cells(from_data(data), turns.between(indices), cache)
        return Response(found, mimetype=JSON)

    @routes.post("/preview")
    def preview() -> Response:
        question = _question()
        scenario = question.window.scenario
        compute = partial(replies.preview, scenario, question.long_time)
        with places.one():
            film = cache.fetch(f"preview {question.moment} {scenario.model_dump_json()}", compute)
        return Response(film, mimetype=packing.MEDIA_TYPE)

    @routes.post("/bifurcation")
    def bifurcation() -> Response:
        window = _question().window
        lines = turns.between(replies.bifurcation(window.scenario, window.across, cache))
        return streamed_reply(lines, places)

    return routes


def _is_index(value: object) -> bool:
    return isinstance(value, int) and 0 <= value < SIDE**2


def _question() -> Question:
    return from_data(posted_object())
