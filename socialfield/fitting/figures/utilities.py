"""The utilities with their intervals."""

from typing import Protocol

import numpy as np

from socialfield.arrays import Floats, Integers
from socialfield.figures import style
from socialfield.figures.style import Json
from socialfield.fitting.figures import marks

_TITLE = "Utility <i>U</i>"
_WITHOUT_INTERVAL = {  # by the end that is open
    -1: ("triangle-left-open", "(no lower bound)"),
    0: ("circle-open", "(no interval)"),
    1: ("triangle-right-open", "(no upper bound)"),
}


class Fitted(Protocol):
    """What these figures need of a `Fit`, which imports them."""

    @property
    def regions(self) -> tuple[str, ...]: ...
    @property
    def periods(self) -> tuple[str, ...]: ...
    @property
    def utilities(self) -> Floats: ...
    @property
    def margins(self) -> Floats: ...
    @property
    def open_ends(self) -> Integers: ...
    @property
    def noun(self) -> str: ...


def utilities_figure(fit: Fitted) -> Json:
    """The Data page's figure for a notebook: `traces` and a `layout`, with no region picked out."""
    figure = (utilities_over_time if len(fit.periods) > 1 else utilities_at_once)(fit)
    figure["traces"] = [trace for trace in figure["traces"] if trace.get("visible", True)]
    for trace in figure["traces"]:
        trace["text"] = [style.plain(fit.regions[k]) for k in trace.pop("owners")[0]]
        del trace["picked"]
    return figure


def utilities_over_time(fit: Fitted) -> Json:
    """A line for each region, and a band for the picked one."""
    U, count = fit.utilities, len(fit.regions)
    # A period with no bound gets a band beyond both ends of the axis.
    margins = np.minimum(fit.margins, 2 * np.ptp(U) + 1)
    t = np.arange(len(fit.periods))
    outline = np.vstack([U - margins, (U + margins)[::-1]]).T
    band = marks.strokes(np.r_[t, t[::-1]], outline, range(count)) | marks.ONLY_IF_PICKED
    grey = style.translucent(style.NEUTRAL, 0.25)
    band |= {"fill": "toself", "fillcolor": grey, "line": {"width": 0}}
    usual = float(np.median(margins)) if np.isfinite(fit.margins).all() else 0.0
    span = marks.padded_range(np.stack([U - usual, U + usual]))
    return marks.figure(
        [band, *marks.region_lines(U, fit.periods, ".3f")],
        xaxis=marks.named_axis("Period", fit.periods, range=[0, len(t) - 1]),
        yaxis=style.axis(_TITLE, range=span, zeroline=False),
        **marks.end_labels(fit.regions, U[-1], *span),
    )


def utilities_at_once(fit: Fitted) -> Json:
    """Dots and whiskers for a single period, the highest on top. An open mark has no interval."""
    order = np.argsort(fit.utilities[0]).tolist()
    U, margins, ranks = fit.utilities[0, order], fit.margins[0, order], np.arange(len(order))
    few, bounded = len(order) <= marks.MOST_NAMED, np.isfinite(margins)
    ends = np.column_stack([U - margins, U + margins])
    whiskers = marks.strokes(ends, ranks[:, None], order) | {
        "line": {"color": style.translucent(marks.MAIN, 1 if few else 0.3), "width": 1 + few},
        "hoverinfo": "skip",
        "picked": {"line": {"color": marks.PICKED, "width": 3}},
    }
    symbols, spreads = zip(
        *(
            ("circle", f"± {margin:.3f}") if np.isfinite(margin) else _WITHOUT_INTERVAL[end]
            for margin, end in zip(margins, fit.open_ends[0, order], strict=True)
        ),
        strict=True,
    )
    dots = {
        "x": marks.numbers(U),
        "y": ranks.tolist(),
        "owners": [order],
        "customdata": spreads,
        "hovertemplate": "%{text}: %{x:.3f} %{customdata}",
        "mode": "markers",
        "marker": {
            "color": marks.MAIN,
            "size": 7 if few else 4,
            "symbol": symbols,
        },
        "picked": {"marker": {"color": marks.PICKED, "size": 9, "symbol": symbols}},
    }
    if few:
        up = marks.row_axis([fit.regions[k] for k in order])
    else:
        title = f"{fit.noun.capitalize()}s, by utility"
        up = style.axis(title, showticklabels=False, showgrid=False, zeroline=False)
        dots["picked"] |= {"mode": "markers+text", "textposition": "top left", "cliponaxis": False}
    span = marks.padded_range(np.r_[U, np.clip(ends[bounded].ravel(), U[0] - 1, U[-1] + 1)])
    return marks.figure([whiskers, dots], xaxis=style.axis(_TITLE, range=span), yaxis=up)
