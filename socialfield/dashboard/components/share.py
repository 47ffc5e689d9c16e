"""The Share dialog: the shortest link that other devices can open, its QR code, and a snippet."""

from contextlib import suppress
from html import escape
from typing import NamedTuple
from urllib.parse import SplitResult, parse_qsl, quote, urlencode, urlsplit

import dash
import dash_mantine_components as dmc
import segno
from dash import Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from flask import request

from socialfield.dashboard.components.basics import attributes, button, clientside, dialog, select
from socialfield.dashboard.context import services
from socialfield.dashboard.phases.question import from_query, ready_question
from socialfield.dashboard.server.addresses import PUBLIC_SETTING, Reach, is_loopback
from socialfield.errors import ScenarioError
from socialfield.figures.style import Json
from socialfield.formats.links import from_token, to_short

_MODES = ("present", "embed")
_TOKENS = {"s": "preset", "pin": "pinned"}  # each with the key that names its preset
# In bytes, at the lowest level of error correction, which is enough for a screen.
_EASY = 271  # 57 modules a side
_LONGEST = 1273  # 117; phones do not read finer codes from a projector
_DENSE = "The link is long, so the code is dense. Phones may have to zoom in."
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


class SharedLink(NamedTuple):
    """What the Share dialog shows."""

    link: str
    snippet: str  # of HTML, for a course page
    code: str | None  # the address of a picture
    note: str
    command: str  # to show after the note
    base: str
    bases: dict[str, str]  # the addresses of the server that others can open, with their names


def shared_link(address: object, chosen: object, reach: Reach, prefix: str) -> SharedLink:
    """For a page's address, and the base chosen among those offered. It reads the request."""
    page = _page_address(address)
    own = f"{page.scheme}://{page.netloc}{prefix}"
    bases, (advice, command) = _bases(reach, prefix, page, own)
    base = str(chosen) if str(chosen) in bases else next(iter(bases), own)
    path = base + quote(f"{page.path}/".removeprefix(prefix).strip("/"))
    query = shortest(dict(parse_qsl(page.query)))
    link = _link(path, query)
    code, note = qr_code(link) if bases else (None, f"{_ONLY_HERE} {advice}")
    snippet = _FRAME.format(escape(_link(path, query | {"embed": "1"})))
    return SharedLink(link, snippet, code, note, command, base, bases)


def shortest(query: dict[str, str]) -> dict[str, str]:
    """Without the modes of this browser, and without what a preset or a ready-made map implies."""
    query = {key: value for key, value in query.items() if key not in _MODES}
    with suppress(ScenarioError):  # whoever opens a damaged link is told
        ready = ready_question(query.get("map", ""))
        if ready and "v" in query and from_query(query) == ready:
            return {"map": query["map"]}
        for token, name in _TOKENS.items():
            if token in query and name in query:
                short = to_short(from_token(query[token]), query[name])
                if short and len(short) < len(query[token]):
                    query[name] = short
                    del query[token]
    return query


def qr_code(link: str) -> tuple[str | None, str]:
    """The address of a picture, or None, and what the lecturer should know about it."""
    size = len(link.encode())
    if size > _LONGEST:
        return None, (
            f"This link has {size:,} characters, too many for a code that phones can read. "
            "Send the link itself."
        )
    picture = segno.make_qr(link, error="l").svg_data_uri(light="#fff", omitsize=True)
    return picture, _DENSE if size > _EASY else ""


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


def share_dialog() -> Component:
    """For the app's layout."""
    network = html.Label(["Network", select("Network", "share-network", None, {}, size="sm")])
    words = [
        *_copyable("Link", "share-link", "link", "filled"),
        html.Div(network, id="share-networks", hidden=True),
        html.P(id="share-note", role="status"),
        html.P(id="share-left-out"),
        html.Details([html.Summary("Embed in a course page"), *_copyable("Snippet", "snippet")]),
    ]
    code = html.Img(id="share-code", alt="QR code of the link", hidden=True)
    return html.Div(
        [
            dialog("Share", "share-dialog", html.Div([code, html.Div(words)], className="share")),
            dcc.Store(id="share-address"),
            dcc.Store(id="share-base", storage_type="session"),  # it outlasts a change of page
        ]
    )


def _copyable(label: str, id: str, picture: str = "", look: str = "outlined") -> list[Component]:
    first = attributes(data_autofocus="") if picture else {}
    return [
        dmc.Textarea(
            id=id, readOnly=True, autosize=True, maxRows=7, **attributes(aria_label=label)
        ),
        button(f"Copy the {label.lower()}", "copy", picture, look, data_box=id, **first),
        html.Span(className="copied", role="status"),
    ]


def setup(app: Dash) -> None:
    """The server fills the dialog in, since it knows which address others can open."""
    app.clientside_callback(
        clientside("openShare"),
        Output("share-dialog", "opened"),
        Output("share-left-out", "children"),
        Output("share-link", "value", allow_duplicate=True),
        Output("snippet", "value", allow_duplicate=True),
        Output("share-code", "hidden", allow_duplicate=True),
        Input("share", "n_clicks"),
        prevent_initial_call=True,
    )

    @app.callback(
        output={
            "link": Output("share-link", "value"),
            "snippet": Output("snippet", "value"),
            "code": [Output("share-code", "src"), Output("share-code", "hidden")],
            "note": Output("share-note", "children"),
            "base": [Output("share-network", "value"), Output("share-base", "data")],
            "bases": [Output("share-network", "data"), Output("share-networks", "hidden")],
        },
        inputs=[Input("share-address", "data"), Input("share-network", "value")],
        state=[State("share-base", "data")],
        prevent_initial_call=True,
    )
    def fill(page: Json | None, chosen: str | None, kept: str | None) -> Json:
        shared, prefix = services(), dash.get_app().get_relative_path("/")
        base = kept
        if ctx.triggered_id == "share-network":
            if chosen in (None, kept):  # the menu reports what this callback set, too
                raise PreventUpdate
            base = chosen
        try:
            with shared.queue.one():
                it = shared_link(page and page["address"], base, shared.reach, prefix)
        except ScenarioError:
            raise PreventUpdate from None  # no browser gives such an address
        options = [
            {"value": url, "label": f"{urlsplit(url).netloc} ({name})"}
            for url, name in it.bases.items()
        ]
        return {
            "link": it.link,
            "snippet": it.snippet,
            "code": [it.code, not it.code],
            "note": [it.note, html.Code(it.command) if it.command else None] if it.note else None,
            "base": [it.base if it.bases else None, it.base],
            "bases": [options, len(options) < 2],
        }
