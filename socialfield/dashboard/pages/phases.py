"""Phases."""

import dash
from dash.development.base_component import Component

from socialfield.dashboard.components.frame import Query, export_button, frame, plain_query
from socialfield.dashboard.context import services
from socialfield.dashboard.phases import page
from socialfield.dashboard.phases.routes import phases_routes
from socialfield.dashboard.phases.views import MAP_VIEWS


def layout(**query: Query) -> list[Component]:
    """The page for an address."""
    return frame(__name__, page.layout(plain_query(query)), [export_button()])


def setup(app: dash.Dash) -> None:
    """Add the page's callbacks and routes."""
    shared = services(app.server)
    app.server.register_blueprint(
        phases_routes(shared.cache, shared.queue), url_prefix="/api/phases"
    )
    page.connect(app)


dash.register_page(
    __name__,
    path="/phases",
    name="Phases",
    title="Phases · Social Field",
    order=1,
    setup=setup,
    models=" ".join(MAP_VIEWS),
)
