"""The figure of a fit."""

from plotly.graph_objects import Figure

from socialfield.figures import style
from socialfield.figures.notebook import notebook_figure
from socialfield.figures.style import Json
from socialfield.fitting.examples import EXAMPLES
from socialfield.fitting.figures.utilities import utilities_at_once, utilities_over_time
from socialfield.fitting.result import Fit


def figure_of(subject: object) -> Figure:
    """Of a fit."""
    assert isinstance(subject, Fit)
    details = f"people move towards a higher one. From the {subject.model} model."
    credits = {example.credit for example in EXAMPLES.values()}
    details = " ".join([details, *(note for note in subject.counts.notes if note in credits)])
    return notebook_figure(_utilities(subject), "Utilities", details)


def _utilities(fit: Fit) -> Json:
    """As on the Data page, with no region picked out."""
    figure = (utilities_over_time if len(fit.periods) > 1 else utilities_at_once)(fit)
    figure["traces"] = [trace for trace in figure["traces"] if trace.get("visible", True)]
    for trace in figure["traces"]:
        trace["text"] = [style.plain(fit.regions[k]) for k in trace.pop("owners")[0]]
        del trace["picked"]
    return figure
