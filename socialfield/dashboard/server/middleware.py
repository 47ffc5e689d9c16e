"""What happens around every request: compression, security headers and checks of callbacks."""

import gzip
import hashlib
import io
import json
import threading
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from dash import Dash
from dash.exceptions import UnsupportedRelativePath
from flask import Flask, Response, jsonify, request
from pydantic import BaseModel
from werkzeug.exceptions import UnsupportedMediaType
from werkzeug.wsgi import wrap_file

from socialfield.dashboard import packing

try:  # three times as fast on a run, which a full class notices
    from isal.isal_zlib import compress as deflate
except ImportError:
    from zlib import compress as deflate

_CALLBACKS = "/_dash-update-component"
_STATIC_FOLDERS = ("/assets/", "/vendor/", "/_dash-component-suites/")
_WORTH_COMPRESSING = ("text/", "application/javascript", "application/json", "image/svg")
_GZIP = 31  # zlib's code for the format
_YEAR = 365 * 24 * 3600
_SECURITY_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",  # an address holds a whole scenario
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
}
_POLICY = (
    "default-src 'self'; script-src 'self' 'unsafe-eval' {hashes}; "  # Plotly builds functions
    "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; "
    "base-uri 'self'; form-action 'self'; frame-ancestors {parents}"
)
_compressed: dict[bytes, bytes] = {}
_compressing = threading.Lock()


def install(app: Dash) -> None:
    """Add all of this module to an app."""
    serve_compressed(app.server)
    _add_security_headers(app)
    _check_callbacks(app)


def digest_of(files: Iterable[Path]) -> str:
    """A short name for the content of these files."""
    digest = hashlib.sha256()
    for file in sorted(files):
        if file.is_file():
            digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest()[:12]


def gzipped(content: bytes) -> bytes:
    """A static file, compressed once. Keys are digests, since anyone can make up addresses."""
    key = hashlib.sha256(content).digest()
    if key not in _compressed:
        with _compressing:
            _compressed[key] = _compressed.get(key) or gzip.compress(content, 6, mtime=0)
    return _compressed[key]


def serve_compressed(server: Flask) -> None:
    """Compress runs and callbacks each time, and static files once."""

    @server.after_request
    def compress(reply: Response) -> Response:
        is_static = request.path.startswith(_STATIC_FOLDERS)
        is_run = reply.mimetype == packing.MEDIA_TYPE
        if reply.status_code != 200 or not (is_static or is_run or request.path == _CALLBACKS):
            return reply
        # A static file's address holds its version, unless Dash gave it no max-age.
        is_versioned = "_dash-component-suites/" not in request.path or reply.cache_control.max_age
        if is_static and is_versioned:
            reply.headers["Cache-Control"] = f"public, max-age={_YEAR}, immutable"
        reply.vary.add("Accept-Encoding")
        is_worthwhile = is_run or str(reply.mimetype).startswith(_WORTH_COMPRESSING)
        if not (request.accept_encodings["gzip"] and is_worthwhile):
            return reply
        reply.direct_passthrough, reply.content_encoding = False, "gzip"
        if is_static:
            reply.set_data(content := gzipped(reply.get_data()))
            reply.headers.remove("Accept-Ranges")
            # As a file, all readers share the one copy, however slow they are.
            reply.response = wrap_file(request.environ, io.BytesIO(content))
            reply.direct_passthrough = True
        else:
            reply.set_data(deflate(reply.get_data(), level=1, wbits=_GZIP))
        return reply


def _add_security_headers(app: Dash) -> None:
    """Only a page with `embed` in its address may stand in another site's frame."""

    @cache
    def policy(parents: str) -> str:
        return _POLICY.format(hashes=" ".join(app.csp_hashes()), parents=parents)

    def secure(reply: Response) -> Response:
        embedded = "embed" in request.args
        reply.headers.update(_SECURITY_HEADERS)
        # The wildcard alone would leave out a course page that is opened as a file.
        reply.headers["Content-Security-Policy"] = policy("* file:" if embedded else "'self'")
        if not embedded:
            reply.headers["X-Frame-Options"] = "SAMEORIGIN"
        return reply

    app.server.after_request(secure)


class _Property(BaseModel):
    id: str | dict[str, str | float | bool]
    property: str
    value: Any = None


class _Call(BaseModel):
    """The body of a callback's request. A pattern with ALL has a list of properties."""

    output: str
    outputs: _Property | list[_Property | list[_Property]] = []
    inputs: list[_Property | list[_Property]] = []
    state: list[_Property | list[_Property]] = []
    changedPropIds: list[str] = []


def _check_callbacks(app: Dash) -> None:
    """Dash trusts the body of a callback's request, and answers a malformed one with a 500."""
    dispatch = app.server.view_functions[_CALLBACKS]

    def refusal() -> tuple[Response, int]:
        return jsonify(message="The request fits no callback of this app. Reload the page."), 400

    def checked_dispatch() -> Any:
        if request.content_encoding:  # Dash would inflate it past the limit on a body's size
            raise UnsupportedMediaType("A request must not be compressed.")
        try:
            call = _Call.model_validate(request.get_json())
        except (ValueError, RecursionError):
            return refusal()
        if call.output not in app.callback_map or not _fits(call, app.callback_map[call.output]):
            return refusal()
        try:
            return dispatch()
        except UnsupportedRelativePath:  # the router was given a path outside the prefix
            return refusal()

    app.server.view_functions[_CALLBACKS] = checked_dispatch


def _fits(call: _Call, callback: dict[str, Any]) -> bool:
    """Whether a call has the properties that a callback on the server declares."""
    if "callback" not in callback:
        return False
    pairs = [(call.inputs, callback["inputs"]), (call.state, callback["state"])]
    if not isinstance(outputs := callback["output"], list):
        pairs.append(([call.outputs], [outputs.to_dict()]))  # type: ignore[list-item]
    elif not isinstance(call.outputs, list):
        return False
    elif not callback.get("no_output"):
        pairs.append((call.outputs, [output.to_dict() for output in outputs]))
    return all(len(sent) == len(own) and all(map(_matches, sent, own)) for sent, own in pairs)


def _matches(sent: object, declared: dict[str, str]) -> bool:
    if not declared["id"].startswith("{"):
        return _is_property(sent, declared["id"], declared["property"])
    pattern = json.loads(declared["id"])
    is_many = any(part in (["ALL"], ["ALLSMALLER"]) for part in pattern.values())
    return is_many == isinstance(sent, list) and all(
        _is_property(each, pattern, declared["property"])
        for each in (sent if isinstance(sent, list) else [sent])
    )


def _is_property(sent: object, component: str | dict[str, Any], name: str) -> bool:
    if not isinstance(sent, _Property) or sent.property.partition("@")[0] != name.partition("@")[0]:
        return False
    if isinstance(component, dict) and isinstance(sent.id, dict):  # its wildcards are lists
        component = {k: sent.id.get(k) if isinstance(v, list) else v for k, v in component.items()}
    is_router = component == "_pages_location"  # which takes its values for text
    return sent.id == component and (not is_router or isinstance(sent.value, str | None))
