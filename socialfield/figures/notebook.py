"""What lets a run, a fit or a sweep show itself in a notebook."""

import json
import textwrap
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from socialfield.figures import style
from socialfield.figures.style import INK, Json

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_LINE_LETTERS, _LINE_PIXELS = 95, 19


class Plottable(ABC):
    """As the value of a notebook's cell, it shows its figure."""

    @abstractmethod
    def figure(self) -> "Figure":
        """A new Plotly figure, to show, change or save."""

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, Any]:
        """Only the figure's data: the notebook has Plotly's script, and must not store a copy."""
        return {"application/vnd.plotly.v1+json": json.loads(self.figure().to_json())}


def notebook_figure(figure: Json, name: str, details: str) -> "Figure":
    """A figure's `traces`, `layout` and any `frames`, under the sentence "name: details".

    It is on white paper, which also reads in a dark notebook.
    """
    from plotly.graph_objects import Figure  # here, so that computing loads no Plotly

    lines = [style.plain(line) for line in textwrap.wrap(f"{name}: {details}", _LINE_LETTERS)]
    text = "<b>" + "<br>".join(lines).replace(":", ":</b>", 1)
    layout, room = figure["layout"], _LINE_PIXELS * len(lines) + 20
    place = {"x": 0, "y": 1, "yanchor": "top", "pad": {"l": 12, "t": 18 if lines[1:] else 12}}
    layout |= {
        "title": {"text": text, "font": {"size": 14}, **place},
        "height": layout.get("height", 440) + room,
        "margin": layout["margin"] | {"t": layout["margin"]["t"] + room},
        "font": layout["font"] | {"color": INK},
        "paper_bgcolor": "white",
        "template": {"layout": {}},  # or Plotly adds its own look
    }
    return Figure(figure["traces"], layout, figure.get("frames"))
