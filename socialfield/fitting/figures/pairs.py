"""The rates of single pairs over time, observed and fitted: the paper's figure 8.

The browser draws those that are chosen (`assets/js/data/figures.js`), each in one of the `looks`.
"""

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.style import Json
from socialfield.fitting.figures import marks
from socialfield.fitting.flows.fit import Fit

MOST_CHOSEN = len(style.COLOURS)
_MOST_PAIRS, _MOST_CELLS = 3_000, 60_000


def rates_of_pairs(fit: Fit, origins: list[int], destinations: list[int]) -> tuple[Floats, Floats]:
    """Observed and fitted, as [pair, period]. With no population, counts stand in for rates."""
    people = 1.0 if fit.counts.population is None else fit.at_risk[:, origins]
    observed, fitted = (it[:, origins, destinations] / people for it in (fit.observed, fit.fitted))
    return observed.T, fitted.T


def counted_pairs(fit: Fit) -> tuple[list[int], list[int]]:
    """The origins and destinations of all pairs with a count, the largest flow first."""
    origins, destinations = np.nonzero(np.isfinite(fit.observed).any(axis=0))
    order = np.argsort(-np.nansum(fit.observed, axis=0)[origins, destinations], kind="stable")
    return origins[order].tolist(), destinations[order].tolist()


def room_for_pairs(fit: Fit) -> int:
    """How many a page is sent."""
    return min(_MOST_PAIRS, _MOST_CELLS // len(fit.periods))


def pairs_over_time(fit: Fit, origins: list[int], destinations: list[int]) -> Json:
    """Marks for what was observed, and a line for the fit."""
    observed, fitted = rates_of_pairs(fit, origins, destinations)
    is_rate, periods = fit.counts.population is not None, [style.plain(t) for t in fit.periods]
    value = "%{y:.4~g}" if is_rate else "%{y:,.6~r}"

    def look(kind: str, **trace: object) -> Json:
        hover = f"%{{meta}}, %{{text}}<br>{kind} {value}<extra></extra>"
        return {"text": periods, "hovertemplate": hover, **trace}

    looks = [
        {
            "observed": look(
                "observed", mode="markers", marker={"color": colour, "symbol": symbol, "size": 7}
            ),
            "fitted": look(
                "fitted", mode="lines", line={"color": colour, "width": 1.5}, showlegend=False
            ),
        }
        for colour, symbol in zip(style.COLOURS, style.SYMBOLS, strict=True)
    ]
    up = style.axis("Moves per head" if is_rate else "Moves", rangemode="tozero")
    room = 0.03 * len(periods)
    figure = marks.figure(
        [],
        xaxis=marks.named_axis("Period", fit.periods, range=[-room, len(periods) - 1 + room]),
        yaxis=up,
        showlegend=True,
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": {"size": 11}}
        | {"itemclick": False, "itemdoubleclick": False, "maxheight": 0.5},
    )
    rates = {"observed": marks.numbers(observed, 7), "fitted": marks.numbers(fitted, 6)}
    short = [style.short(name, 19) for name in fit.regions]
    ends = list(zip(origins, destinations, strict=True))
    return figure | {"pairs": {"ends": ends, "short": short, "looks": looks, **rates}}
