"""Models: every registered kind of scenario but the Lab's."""

import dash
from dash.development.base_component import Component

from socialfield.dashboard.components.frame import Query, plain_query
from socialfield.dashboard.components.live import Plots, Transport
from socialfield.dashboard.components.panel import part
from socialfield.dashboard.components.run_page import home_of, opening, pin_button, run_page
from socialfield.models.registry import MODELS


def layout(**query: Query) -> list[Component]:
    """The page for an address."""
    start = opening(plain_query(query), "transport")
    stage = [Plots(), Transport(children=pin_button())]
    return run_page(__name__, start, stage, part("setting", start.scenario), "models")


dash.register_page(
    __name__,
    path="/models",
    name="Models",
    title="Models · Social Field",
    order=2,
    models=" ".join(model for model in MODELS if home_of(model) == "/models"),
)
