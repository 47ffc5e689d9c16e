"""The routes of the Data page. Only answers about examples are cached."""

from collections.abc import Iterator
from contextlib import closing

from flask import Blueprint, Response, request
from werkzeug.exceptions import NotFound, RequestEntityTooLarge

from socialfield.dashboard.cache import ReplyCache
from socialfield.dashboard.data import limits
from socialfield.dashboard.data.answer import answer
from socialfield.dashboard.data.question import LONGEST_HEAD, Question, head_of
from socialfield.dashboard.data.what_if import changed_card
from socialfield.dashboard.data.workers import Workers
from socialfield.dashboard.server.admission import Places
from socialfield.dashboard.service import JSON, JSON_LINES, new_blueprint, streamed_reply
from socialfield.fitting.examples import EXAMPLES, example_files

MAX_FITS_AT_ONCE = 4
MAX_COMPARISONS_AT_ONCE = 2  # they take long, and must leave room for fits
MAX_FORECASTS_AT_ONCE = 4


def data_routes(cache: ReplyCache) -> Blueprint:
    """/fit, /what-if, and the files of the examples."""
    routes = new_blueprint("data")
    fits, comparisons = Places(MAX_FITS_AT_ONCE), Places(MAX_COMPARISONS_AT_ONCE)
    forecasts, workers = Places(MAX_FORECASTS_AT_ONCE), Workers()

    @routes.post("/fit")
    def fit() -> Response:
        body = _posted_body()
        question = head_of(body, Question)
        if question.example and not (question.flows or question.population or question.options):
            key = f"data {question.model_dump_json()}"
            if known := cache.peek(key):
                return Response(known, mimetype=JSON_LINES)
            lines = _kept(body, key, cache)
        else:
            lines = workers.answer(body)
        return streamed_reply(lines, comparisons if question.want == "comparison" else fits)

    @routes.post("/what-if")
    def what_if() -> Response:
        with forecasts.one():
            return Response(changed_card(_posted_body()), mimetype=JSON)

    @routes.get("/examples/<name>/<any(flows, population):role>")
    def example_file(name: str, role: str) -> Response:
        if not (file := example_files(name)[role == "population"]):
            raise NotFound("This example has no population file.")
        credit = f'"{EXAMPLES[name].credit}"\n'.encode()
        saved_as = {"Content-Disposition": f"attachment; filename={file.name}"}
        return Response(credit + file.content, mimetype="text/csv", headers=saved_as)

    @routes.after_request
    def keep_private(reply: Response) -> Response:
        reply.cache_control.no_store = True
        return reply

    return routes


def _posted_body() -> bytes:
    request.max_content_length = limits.MOST_BYTES + LONGEST_HEAD
    try:
        return request.get_data(cache=False)
    except RequestEntityTooLarge:
        raise RequestEntityTooLarge(limits.TOO_LARGE) from None


def _kept(body: bytes, key: str, cache: ReplyCache) -> Iterator[bytes]:
    said = []
    with closing(answer(body)) as lines:
        for line in lines:
            said.append(line)
            yield line
    cache.fetch(key, lambda: b"".join(said))
