"""Put the dashboard together."""

import mimetypes
import os
from functools import partial

import dash
import dash_mantine_components as dmc
import plotly
from dash import Dash, html
from flask import Response, request, send_file

from socialfield.dashboard.asset_files import ASSETS, PLOTLY_SCRIPT, icon_styles
from socialfield.dashboard.components import frame, message, panel, run_page, share
from socialfield.dashboard.context import Services
from socialfield.dashboard.routes import run_routes
from socialfield.dashboard.server import addresses, middleware
from socialfield.dashboard.server.addresses import Reach
from socialfield.dashboard.server.admission import AdmissionQueue
from socialfield.dashboard.server.cache import ReplyCache
from socialfield.figures.style import FONT
from socialfield.solvers.allowance import sparingly

MAX_BODY_BYTES = 1_000_000
_PLOTLY_PATH = f"vendor/plotly-{plotly.__version__}.min.js"
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="{%assets%}logo.svg">
<script src="{%assets%}js/boot.js"></script>
{%css%}
<style>{%icons%}</style>
<script type="module" src="{%assets%}main.mjs"></script>
</head>
<body>
<noscript>Social Field needs JavaScript.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""


def create_app(
    prefix: str | None = None, reach: Reach | None = None, lessons: str | None = None
) -> Dash:
    """A new dashboard. Its `server` is the WSGI app. `prefix` is its path behind a proxy."""
    outside = addresses.checked_prefix(
        os.environ.get(addresses.PREFIX_SETTING, "") if prefix is None else prefix
    )
    reach = reach or Reach(
        addresses.checked_public_url(os.environ.get(addresses.PUBLIC_SETTING, ""), outside)
    )
    # Windows may register scripts as plain text, and browsers then refuse to import them.
    for suffix in (".js", ".mjs"):
        mimetypes.add_type("text/javascript", suffix)
    app = Dash(
        __package__,
        use_pages=True,
        include_pages_meta=False,
        title="Social Field",
        update_title=None,
        requests_pathname_prefix=outside,
        routes_pathname_prefix="/",
        assets_folder=str(ASSETS),
        assets_url_path=f"assets/{middleware.digest_of(ASSETS.rglob('*'))}",
        assets_path_ignore=["^js$"],  # modules, which main.mjs imports
        assets_ignore=r"main\.mjs",  # in the head, so that its imports load beside Dash's scripts
        health_endpoint="health",
        suppress_callback_exceptions=True,
        add_log_handler=False,
    )
    index = _INDEX.replace("{%assets%}", app.get_asset_url(""))
    app.index_string = index.replace("{%icons%}", icon_styles())
    # Modules run before this event, and main.mjs defines components that the renderer needs.
    app.renderer = 'addEventListener("DOMContentLoaded", () => new DashRenderer());'
    server = app.server
    app.config.external_scripts.append(app.get_relative_path(f"/{_PLOTLY_PATH}"))
    server.config.update(DEBUG=False, PREFIX=outside, MAX_CONTENT_LENGTH=MAX_BODY_BYTES)
    cache, queue = ReplyCache(server), AdmissionQueue()
    server.extensions["socialfield"] = Services(cache, queue, reach, lessons)
    server.register_blueprint(run_routes(cache, queue), url_prefix="/api")
    server.add_url_rule(f"/{_PLOTLY_PATH}", "plotly", lambda: send_file(PLOTLY_SCRIPT))
    middleware.install(app)
    server.after_request(_mark_unknown_page)  # the last to be added runs first
    server.wsgi_app = partial(sparingly, server.wsgi_app)
    if outside != "/":
        server.wsgi_app = addresses.under_prefix(server.wsgi_app, outside)
    app.layout = dmc.MantineProvider(
        [
            html.Div(dash.page_container, id="page"),
            message.message_line(),
            frame.list_of_keys(),
            share.share_dialog(),
        ],
        defaultColorScheme="auto",
        theme={"fontFamily": FONT, "defaultRadius": "md", "primaryShade": 8},
    )
    for part in (message, frame, share, panel, run_page):
        part.setup(app)
    # Not `@dash.callback`: the first app to get a request would take those of all apps.
    for page in dash.page_registry.values():
        if "setup" in page:
            page["setup"](app)
    return app


def _mark_unknown_page(reply: Response) -> Response:
    """Dash answers every unknown path with the page and status 200."""
    is_catch_all = str(request.url_rule).endswith("/<path:path>")
    known = (page["path"] for page in frame.listed_pages())
    if is_catch_all and f"/{(request.view_args or {})['path'].strip('/')}" not in known:
        reply.status_code = 404
    return reply
