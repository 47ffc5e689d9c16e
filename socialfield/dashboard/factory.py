"""Put the dashboard together."""

import mimetypes
from pathlib import Path

import plotly
from dash import Dash
from flask import Response, request, send_file

from socialfield.dashboard.cache import ReplyCache
from socialfield.dashboard.controls import connect_controls
from socialfield.dashboard.data.routes import data_routes
from socialfield.dashboard.phases.routes import phases_routes
from socialfield.dashboard.routes import run_routes
from socialfield.dashboard.shell import PAGES, install_shell

MAX_BODY_BYTES = 1_000_000
_PLOTLY_SCRIPT = f"vendor/plotly-{plotly.__version__}.min.js"
_YEAR = 365 * 24 * 3600
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="assets/logo.svg">
{%css%}
</head>
<body>
<noscript>Social Field needs JavaScript.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""


def create_app() -> Dash:
    """A new dashboard, with a cache of its own. Its `server` is the WSGI app."""
    # Windows may register scripts as plain text, and browsers then refuse to import them.
    for suffix in (".js", ".mjs"):
        mimetypes.add_type("text/javascript", suffix)
    app = Dash(
        __name__,
        title="Social Field",
        update_title=None,
        index_string=_INDEX,
        assets_folder=str(_assets_folder()),
        assets_path_ignore=["^js$"],  # modules, which main.mjs imports
        health_endpoint="health",
        suppress_callback_exceptions=True,
        add_log_handler=False,
    )
    server, prefix = app.server, app.config.routes_pathname_prefix
    app.config.external_scripts.append(app.get_relative_path(f"/{_PLOTLY_SCRIPT}"))
    server.config["MAX_CONTENT_LENGTH"] = MAX_BODY_BYTES
    cache = ReplyCache(server)
    server.register_blueprint(run_routes(cache), url_prefix=f"{prefix}api")
    server.register_blueprint(phases_routes(cache), url_prefix=f"{prefix}api/phases")
    server.register_blueprint(data_routes(cache), url_prefix=f"{prefix}api/data")
    server.add_url_rule(f"{prefix}{_PLOTLY_SCRIPT}", view_func=_plotly_script)
    server.after_request(_mark_unknown_page)
    install_shell(app)
    connect_controls(app)
    return app


def _assets_folder() -> Path:
    """A wheel holds the assets inside the package, and a clone beside it."""
    package = Path(__file__).parent.parent
    return package / "_assets" if (package / "_assets").is_dir() else package.parent / "assets"


def _plotly_script() -> Response:
    return send_file(Path(plotly.__file__).parent / "package_data/plotly.min.js", max_age=_YEAR)


def _mark_unknown_page(reply: Response) -> Response:
    """Dash answers every unknown path with the page and status 200."""
    is_catch_all = str(request.url_rule).endswith("/<path:path>")
    if is_catch_all and (request.view_args or {})["path"].strip("/") not in PAGES:
        reply.status_code = 404
    return reply
