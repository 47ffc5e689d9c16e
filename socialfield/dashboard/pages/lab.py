"""Lab."""

import dash
from dash.development.base_component import Component

from socialfield.dashboard import bench
from socialfield.dashboard.components.frame import Query, frame, plain_query
from socialfield.dashboard.lab import page


def layout(**query: Query) -> list[Component]:
    """The page for an address."""
    return frame(__name__, page.layout(plain_query(query)), bench.actions())


def setup(app: dash.Dash) -> None:
    """Add the page's callbacks and routes."""
    page.connect(app)


dash.register_page(
    __name__, path="/", name="Lab", title="Lab · Social Field", order=0, setup=setup, models="line"
)
