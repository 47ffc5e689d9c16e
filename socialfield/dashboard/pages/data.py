"""Data."""

import dash
from dash.development.base_component import Component

from socialfield.dashboard.components.frame import Query, export_button, frame, plain_query
from socialfield.dashboard.context import services
from socialfield.dashboard.data import page
from socialfield.dashboard.data.routes import data_routes


def layout(**query: Query) -> list[Component]:
    """The page for an address."""
    return frame(__name__, page.layout(plain_query(query)), [export_button()])


def setup(app: dash.Dash) -> None:
    """Add the page's callbacks and routes."""
    app.server.register_blueprint(data_routes(services(app.server).cache), url_prefix="/api/data")


dash.register_page(
    __name__, path="/data", name="Data", title="Data · Social Field", order=3, setup=setup
)
