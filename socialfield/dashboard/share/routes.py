"""The route that fills the Share dialog."""

from html import escape
from urllib.parse import SplitResult, parse_qsl, quote, urlencode, urlsplit

from flask import Blueprint, Response, jsonify, request

from socialfield.dashboard.server.admission import Turns
from socialfield.dashboard.server.reach import PUBLIC_SETTING, Reach, is_loopback
from socialfield.dashboard.service import new_blueprint, posted_object
from socialfield.dashboard.share.code import qr_code
from socialfield.dashboard.share.links import shortest
from socialfield.errors import ScenarioError

_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP", "Via")
_ONLY_HERE = "This link opens on this computer only."
# Each is a sentence, and a command to show after it.
_LOOPBACK = (
    "The server lets no other device in. For a code that phones can open, stop it and run:",
    "socialfield serve --host 0.0.0.0",
)
_NO_NETWORK = ("The computer is on no network. Join one or start a hotspot, and share again.", "")
_UNKNOWN = (
    "The server cannot tell how others reach it, as in Docker or behind a proxy. Open this page "
    "at the address that they use, or start the server with that address:",
    f"{PUBLIC_SETTING}=http://ADDRESS:PORT/",
)
_FRAME = (
    '<iframe src="{}" title="Social Field" width="700" height="520" '
    'style="max-width: 100%; border: 1px solid #ccc" loading="lazy"></iframe>'
)


def share_routes(reach: Reach, prefix: str, turns: Turns) -> Blueprint:
    """/share takes the page's `address`, and the `base` that the user chose among those offered."""
    routes = new_blueprint("share")

    @routes.post("/share")
    def share() -> Response:
        asked = posted_object()
        page = _page_address(asked.get("address"))
        own = f"{page.scheme}://{page.netloc}{prefix}"
        bases, advice = _bases(reach, prefix, page, own)
        base = chosen if (chosen := str(asked.get("base"))) in bases else next(iter(bases), own)
        path = base + quote(f"{page.path}/".removeprefix(prefix).strip("/"))
        with turns.one():
            query = shortest(dict(parse_qsl(page.query)))
            link = _link(path, query)
            code, note = qr_code(link) if bases else (None, f"{_ONLY_HERE} {advice[0]}")
        return jsonify(
            bases=list(bases.items()),
            base=base,
            link=link,
            code=code,
            note=note,
            command=advice[1],
            frame=_FRAME.format(escape(_link(path, query | {"embed": "1"}))),
        )

    return routes


def _page_address(address: object) -> SplitResult:
    try:
        page = urlsplit(str(address).encode().decode("ascii"))
        if page.scheme in ("http", "https") and page.hostname:
            return page
    except ValueError:
        pass
    raise ScenarioError("The address must be that of a page, as the browser gives it.")


def _bases(
    reach: Reach, prefix: str, page: SplitResult, own: str
) -> tuple[dict[str, str], tuple[str, str]]:
    """The addresses that others can open, with their names. If there is none, what to do."""
    if reach.public_url or not _names_this_computer(page):
        return {reach.public_url or own: ""}, ("", "")
    if not (reach.host and _asked_from_this_computer(page)):
        return {}, _UNKNOWN
    if is_loopback(reach.host):
        return {}, _LOOPBACK
    bases = reach.on_network(prefix)
    return bases, ("", "") if bases else _NO_NETWORK


def _names_this_computer(page: SplitResult) -> bool:
    return page.hostname in ("0.0.0.0", "::") or is_loopback(page.hostname or "")


def _asked_from_this_computer(page: SplitResult) -> bool:
    """A proxy on this computer connects from loopback too, but gives itself away."""
    return (
        is_loopback(request.remote_addr or "")
        and not any(header in request.headers for header in _PROXY_HEADERS)
        and request.headers.get("Host") == page.netloc
        and request.origin == f"{page.scheme}://{page.netloc}"
    )


def _link(path: str, query: dict[str, str]) -> str:
    return f"{path}?{urlencode(query, safe=',:')}" if query else path
