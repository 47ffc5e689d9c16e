"""How well a model does: on the cells that it saw, and on periods that it did not."""

import numpy as np

from socialfield.figures import style
from socialfield.figures.style import Json
from socialfield.fitting.figures import marks
from socialfield.fitting.flows.comparison import BackTest
from socialfield.fitting.flows.fit import Fit

MOST_DOTS = 2_500  # the browser draws each by itself
_MOST_PICKED = 300  # on average, for one region


def observed_against_fitted(fit: Fit) -> Json:
    """A dot for each cell with moves. Many cells are thinned out, evenly by size."""
    cells = np.argwhere((fit.observed > 0) & (fit.fitted > 0))
    cells = cells[np.argsort(fit.observed[*cells.T], kind="stable")]
    periods = [f", {style.short(name)}" * (len(fit.periods) > 1) for name in fit.periods]

    def dots(most: int) -> Json:
        t, i, j = cells[np.linspace(0, len(cells) - 1, min(most, len(cells))).astype(int)].T
        return {
            "x": marks.numbers(fit.fitted[t, i, j]),
            "y": marks.numbers(fit.observed[t, i, j], 9),
            "owners": [i.tolist(), j.tolist()],
            "customdata": [periods[period] for period in t],
            "hovertemplate": "%{text}%{customdata}<br>observed %{y:,}, fitted %{x:,.4~r}",
            "mode": "markers",
        }

    size = 7 if len(cells) < 300 else 4
    cloud: Json = dots(MOST_DOTS) | {"marker": {"color": marks.MAIN, "size": size, "opacity": 0.45}}
    diamond = {"color": marks.PICKED, "symbol": "diamond", "size": size + 2, "opacity": 0.85}
    look = {"marker": diamond}
    picked = dots(_MOST_PICKED * len(fit.regions) // 2) | {"visible": False, "picked": look}
    ends = [min(cloud["y"], default=1), max(cloud["y"], default=1)]
    line = {"color": style.NEUTRAL, "width": 1}
    diagonal = {"x": ends, "y": ends, "mode": "lines", "line": line, "hoverinfo": "skip"}
    scale = {"type": "log", "exponentformat": "none", "separatethousands": True}
    if ends[1] > 30 * ends[0]:
        scale["dtick"] = 1
    return marks.figure(
        [diagonal, cloud, picked],
        xaxis=style.axis("Fitted moves", **scale),
        yaxis=style.axis("Observed moves", **scale),
    )


def back_test_errors(test: BackTest) -> Json:
    """The errors of the flows one period ahead, for the model and for the naive rule."""
    rules = {"The model": test.model.moves, "Same rates as last period": test.same_rates.moves}
    up = style.axis("Error of the flows", rangemode="tozero", tickformat=".1~%")
    return marks.period_figure(rules, test.periods, "Period predicted", ".1%", up)
