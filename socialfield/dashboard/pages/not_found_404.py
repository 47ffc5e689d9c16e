"""What Dash shows at an unknown address."""

import dash
from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.components.frame import Query, frame


def layout(**_: Query) -> list[Component]:
    """A way back to the Lab."""
    home = html.A("Go to the Lab", href=dash.get_app().get_relative_path("/"))
    words = [html.H2("There is no page at this address."), home]
    return frame(__name__, html.Main(words, className="not-found"))


dash.register_page(__name__, name="")
