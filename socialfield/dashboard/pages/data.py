"""Data."""

import dash
from dash.development.base_component import Component

from socialfield.dashboard.components.frame import Query, export_button, frame, plain_query
from socialfield.dashboard.data import page


def layout(**query: Query) -> list[Component]:
    """The page for an address."""
    return frame(__name__, page.layout(plain_query(query)), [export_button("data/exports.js")])


dash.register_page(
    __name__, path="/data", name="Data", title="Data · Social Field", order=3, setup=page.setup
)
