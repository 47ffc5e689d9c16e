"""Serve under a path such as /course/, behind a reverse proxy."""

import re
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from socialfield.errors import SocialFieldError

PREFIX_SETTING = "SOCIALFIELD_PREFIX"


def checked_prefix(prefix: str) -> str:
    """With a slash at both ends."""
    parts = [part for part in prefix.strip().split("/") if part]
    if not all(re.fullmatch(r"[A-Za-z0-9_~-][A-Za-z0-9._~-]*", part) for part in parts):
        raise SocialFieldError(
            f"The prefix must be a plain path, such as /course/, not {prefix!r}."
        )
    return "/".join(["", *parts, ""])


def under_prefix(application: WSGIApplication, prefix: str) -> WSGIApplication:
    """Some proxies cut the prefix off a request and some leave it on, so both are answered."""

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if f"{environ['PATH_INFO']}/".startswith(prefix):
            environ["PATH_INFO"] = f"/{environ['PATH_INFO'][len(prefix) :]}"
        return application(environ, start_response)

    return answer
