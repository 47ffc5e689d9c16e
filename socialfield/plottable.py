"""What lets a result plot itself."""

import json
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Plottable:
    """As the value of a notebook's cell, it shows its figure."""

    def figure(self) -> "Figure":
        """A new Plotly figure, to show, change or save."""
        # The one import against the layers. It is made here, so that computing loads no Plotly.
        from socialfield.fitting_figure_alias import figure_of

        return figure_of(self)

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, Any]:
        """Only the figure's data: the notebook has Plotly's script, and must not store a copy."""
        return {"application/vnd.plotly.v1+json": json.loads(self.figure().to_json())}
