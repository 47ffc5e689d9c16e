"""Scripts and styles: compressed once, and kept by the browser for a year.

That is safe because every address of such a file holds its version.
"""

import gzip
import hashlib
import threading
from collections.abc import Iterable
from pathlib import Path

from flask import Flask, Response, request

_YEAR = 365 * 24 * 3600
_FOLDERS = ("/assets/", "/vendor/", "/_dash-component-suites/")
_LAYOUTS = "/_dash-update-component"
_WORTH_COMPRESSING = ("text/", "application/javascript", "application/json", "image/svg")
_compressed: dict[bytes, bytes] = {}
_compressing = threading.Lock()


def digest_of(files: Iterable[Path]) -> str:
    """A short name for the content of these files."""
    digest = hashlib.sha256()
    for file in sorted(files):
        if file.is_file():
            digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest()[:12]


def gzipped(content: bytes) -> bytes:
    """Kept by content, so that made-up versions in addresses cannot fill the memory."""
    key = hashlib.sha256(content).digest()
    if key not in _compressed:
        with _compressing:
            _compressed[key] = _compressed.get(key) or gzip.compress(content, 6, mtime=0)
    return _compressed[key]


def _accepts_gzip() -> bool:
    return bool(request.accept_encodings["gzip"])


def serve_compressed(server: Flask) -> None:
    """Look after the replies for static files, and compress the pages' layouts too."""

    @server.after_request
    def compress_layout(reply: Response) -> Response:
        if reply.status_code == 200 and request.path == _LAYOUTS and _accepts_gzip():
            reply.set_data(gzip.compress(reply.get_data(), 1))
            reply.content_encoding = "gzip"
        return reply

    @server.after_request
    def compress(reply: Response) -> Response:
        if reply.status_code != 200 or not request.path.startswith(_FOLDERS):
            return reply
        if "_dash-component-suites/" not in request.path or reply.cache_control.max_age:
            reply.headers["Cache-Control"] = f"public, max-age={_YEAR}, immutable"
        reply.vary.add("Accept-Encoding")
        if _accepts_gzip() and str(reply.mimetype).startswith(_WORTH_COMPRESSING):
            reply.direct_passthrough = False
            reply.set_data(gzipped(reply.get_data()))
            reply.content_encoding = "gzip"
            reply.headers.remove("Accept-Ranges")
        return reply
