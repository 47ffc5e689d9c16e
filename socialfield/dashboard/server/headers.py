"""The security headers of every reply."""

from functools import cache

from dash import Dash
from flask import Response, request

_FIXED = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",  # an address holds a whole scenario
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
}
_POLICY = (
    "default-src 'self'; script-src 'self' 'unsafe-eval' {hashes}; "  # Plotly builds functions
    "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; "
    "base-uri 'self'; form-action 'self'; frame-ancestors {parents}"
)


def add_security_headers(app: Dash) -> None:
    """Only a page with `embed` in its address may stand in another site's frame."""

    @cache
    def policy(parents: str) -> str:
        return _POLICY.format(hashes=" ".join(app.csp_hashes()), parents=parents)

    def secure(reply: Response) -> Response:
        embedded = "embed" in request.args
        reply.headers.update(_FIXED)
        # The wildcard alone would leave out a course page that is opened as a file.
        reply.headers["Content-Security-Policy"] = policy("* file:" if embedded else "'self'")
        if not embedded:
            reply.headers["X-Frame-Options"] = "SAMEORIGIN"
        return reply

    app.server.after_request(secure)
