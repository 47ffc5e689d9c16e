"""Lessons."""

import dash
from dash.development.base_component import Component

from socialfield.dashboard.components.frame import Query, frame, plain_query
from socialfield.dashboard.context import services
from socialfield.dashboard.lessons import page
from socialfield.dashboard.lessons.routes import lessons_routes


def layout(**query: Query) -> list[Component]:
    """The page for an address."""
    return frame(__name__, page.layout(plain_query(query)))


def setup(app: dash.Dash) -> None:
    """Add the page's callbacks and routes."""
    routes = lessons_routes(app.server, services(app.server).lessons)
    app.server.register_blueprint(routes, url_prefix="/api/lessons")


dash.register_page(
    __name__, path="/lessons", name="Lessons", title="Lessons · Social Field", order=4, setup=setup
)
