"""The Plotly figure of a run, a fit or a sweep."""

import textwrap

from plotly.graph_objects import Figure

from socialfield.figures import style
from socialfield.figures.notebook.run import run_figure
from socialfield.figures.style import Json
from socialfield.fitting.examples import EXAMPLES
from socialfield.fitting.figures.utilities import utilities_at_once, utilities_over_time
from socialfield.fitting.result import Fit
from socialfield.models.display import showing
from socialfield.models.result import Result
from socialfield.phases.figures.phase_map import INK
from socialfield.phases.figures.sweep import sweep_figure
from socialfield.phases.sweep import SweepTable

_LINE_LETTERS, _LINE_PIXELS = 95, 19


def figure_of(subject: object) -> Figure:
    """On white paper, which also reads in a dark notebook, and under a sentence."""
    if isinstance(subject, Result):
        shown = showing(subject)
        figure, (name, details) = run_figure(shown, subject.scenario), shown.summary
    elif isinstance(subject, Fit):
        figure, name = _utilities(subject), "Utilities"
        details = f"people move towards a higher one. From the {subject.model} model."
        credits = {example.credit for example in EXAMPLES.values()}
        details = " ".join([details, *(note for note in subject.counts.notes if note in credits)])
    elif isinstance(subject, SweepTable):
        name, (figure, details) = "Outcomes", sweep_figure(subject)
    else:
        raise TypeError(f"There is no figure for a {type(subject).__name__}.")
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


def _utilities(fit: Fit) -> Json:
    """As on the Data page, with no region picked out."""
    figure = (utilities_over_time if len(fit.periods) > 1 else utilities_at_once)(fit)
    figure["traces"] = [trace for trace in figure["traces"] if trace.get("visible", True)]
    for trace in figure["traces"]:
        trace["text"] = [style.plain(fit.regions[k]) for k in trace.pop("owners")[0]]
        del trace["picked"]
    return figure
