"""Answer the page's questions within the server's limits, and keep nothing of them.

A job lives as long as the callback that asked for it, whose reply is complete. Meanwhile the
browser polls for early parts, or to stop the job. A poll that reaches another server finds nothing,
which does no harm. Dash's background and streaming callbacks would leave results in a store.
"""

import json
import logging
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from flask import Response, after_this_request, request
from werkzeug.exceptions import RequestEntityTooLarge

from socialfield.dashboard.data import answer
from socialfield.dashboard.data.question import MOST_BYTES, TOO_LARGE, Question
from socialfield.dashboard.server.admission import Places
from socialfield.dashboard.server.cache import ReplyCache
from socialfield.figures.style import Json
from socialfield.parallel.pool import Pool
from socialfield.parallel.worker import WorkerLostError

MAX_FITS_AT_ONCE = 4
MAX_COMPARISONS_AT_ONCE = 2  # they take long, and must leave room for fits
MAX_FORECASTS_AT_ONCE = 4
MAX_BODY_BYTES = MOST_BYTES * 4 // 3 + 500_000  # Base64, and the rest of the question
_MOST_JSON_VALUES = 10_000  # a large body is a few long strings; millions of values parse slowly
_CRASH = "The work on these files ended abruptly. They may be damaged, or too large."

_log = logging.getLogger(__name__)


@dataclass
class Job:
    """The parts of an answer that the browser does not have yet."""

    disconnected: Callable[[], bool]
    parts: Json = field(default_factory=dict)
    stopped: bool = False

    def abandoned(self) -> bool:
        """Whether nobody waits for the answer any more."""
        return self.stopped or self.disconnected()


class _AbandonedError(Exception):
    """Ends a fit that runs in the server's own process."""


class Jobs:
    """Examples are fitted here and cached. Uploads go to workers of low priority.

    So a long fit does not slow the class, a file that crashes a parser does not end the server, and
    the memory goes back to the system.
    """

    def __init__(self, cache: ReplyCache) -> None:
        self.fits, self.comparisons = Places(MAX_FITS_AT_ONCE), Places(MAX_COMPARISONS_AT_ONCE)
        self.forecasts = Places(MAX_FORECASTS_AT_ONCE)
        size = MAX_FITS_AT_ONCE + MAX_COMPARISONS_AT_ONCE
        self.pool = Pool(size, answer.prepare, low_priority=True, idle_seconds=120)
        self._cache = cache
        self._running: dict[str, Job] = {}

    def run(self, ticket: str, question: Question) -> Json:
        """The parts that no poll has delivered. Raises `ServiceUnavailable` if there is no room."""
        key = f"data {question.model_dump_json()}" if question.is_public else None
        if key and (known := self._cache.peek(key)):
            return dict(json.loads(known))
        job = Job(request.environ.get("waitress.client_disconnected", lambda: False))
        with (self.comparisons if question.want == "comparison" else self.fits).one():
            self._running[ticket] = job
            try:
                if key:
                    self._answer_here(question, job, key)
                else:
                    task = partial(answer.parts, question)
                    for name, data in self.pool.stream(task, abandoned=job.abandoned):
                        job.parts[name] = data
            except (WorkerLostError, _AbandonedError):
                job.parts["problem"] = _CRASH
            except Exception as error:  # its message might quote the visitor's file
                _log.error("A fit failed with %s.", type(error).__name__, exc_info=bool(key))
                job.parts["problem"] = _CRASH
            finally:
                self._running.pop(ticket, None)
        return dict(job.parts)

    def poll(self, ticket: str, received: Collection[str], stop: bool) -> Json:
        """The parts that are ready and not yet `received`."""
        if (job := self._running.get(ticket)) is None:
            return {}
        job.stopped |= stop
        for name in received:
            job.parts.pop(name, None)
        return {} if stop else dict(job.parts)

    def _answer_here(self, question: Question, job: Job, key: str) -> None:
        whole: Json = {}

        def say(name: str, data: Any) -> None:
            if job.abandoned():
                raise _AbandonedError
            whole[name] = job.parts[name] = data

        answer.answer(question, say)
        self._cache.fetch(key, lambda: json.dumps(whole, allow_nan=False).encode())


def admit_large_body(output: str) -> None:
    """Before a request: lift the app's limit on bodies, only for the callback of `output`."""
    usual = request.max_content_length
    if not request.path.endswith("/_dash-update-component") or usual is None:
        return
    if (request.content_length or 0) <= usual:
        return
    request.max_content_length = MAX_BODY_BYTES
    try:
        body = request.get_data()
    except RequestEntityTooLarge:
        raise RequestEntityTooLarge(TOO_LARGE) from None
    is_flat = sum(map(body.count, (b",", b"[", b"{"))) < _MOST_JSON_VALUES
    call = request.get_json(silent=True) if is_flat else None
    if not (isinstance(call, dict) and call.get("output") == output):
        raise RequestEntityTooLarge


def keep_private() -> None:
    """Tell proxies and the browser not to store the reply to this request."""

    @after_this_request
    def mark(reply: Response) -> Response:
        reply.cache_control.no_store = True
        return reply
