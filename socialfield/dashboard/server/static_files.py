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


def digest_of(files: Iterable[Path]) -> str:
    """A short name for the content of these files."""
    digest = hashlib.sha256()
    for file in sorted(files):
        if file.is_file():
            digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest()[:12]


def accepts_gzip() -> bool:
    """Whether the present request does."""
    return bool(request.accept_encodings["gzip"])


def serve_compressed(server: Flask) -> None:
    """Look after the replies for static files, and compress the pages' layouts too."""
    # By content, so that made-up versions in addresses cannot fill the memory.
    compressed: dict[bytes, bytes] = {}
    lock = threading.Lock()

    @server.after_request
    def compress_layout(reply: Response) -> Response:
        if reply.status_code == 200 and request.path == _LAYOUTS and accepts_gzip():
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
        if accepts_gzip() and str(reply.mimetype).startswith(_WORTH_COMPRESSING):
            reply.direct_passthrough = False
            key = hashlib.sha256(content := reply.get_data()).digest()
            if key not in compressed:
                with lock:
                    compressed[key] = compressed.get(key) or gzip.compress(content, 6, mtime=0)
            reply.set_data(compressed[key])
            reply.content_encoding = "gzip"
            reply.headers.remove("Accept-Ranges")
        return reply
