"""What the figures of a fit share: numbers, colours, labels, and picking out a region.

The browser picks out a region by itself (`assets/js/data/figures.js`). A trace's `owners` say, for
each point, to which regions it belongs. The picked region's points are drawn once more, in the
look `picked`. A trace without a `text` gets the names of its owners.
"""

import json
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.style import Json

MAIN, PICKED = style.COLOURS[:2]
MOST_NAMED = 20  # regions, whose names still fit along an axis
ONLY_IF_PICKED = {"visible": False, "hoverinfo": "skip", "picked": {}}
_PALETTE = (*style.COLOURS[:5], *style.CHOICE_COLOURS)
_MOST_TICKS = 6
MOST_WRAPPED, _LINE_LETTERS = 7, 17
_LABEL_ROWS = 21  # so many names fit one above another


def numbers(values: ArrayLike, digits: int = 5) -> Any:
    """Lists, rounded to significant digits to be short. What is not finite leaves a gap."""
    given = np.asarray(values, dtype=np.float64)
    known = np.isfinite(given)
    finite = np.where(known, given, 0.0)
    scale = 10.0 ** (digits - np.ceil(np.log10(np.maximum(np.abs(finite), 1e-200))))
    return np.where(known, np.round(finite * scale) / scale, np.array(None)).tolist()


def figure(traces: list[Json], **layout: Any) -> Json:
    """Margins grow to hold the labels of the axes."""
    for key in layout:
        if key.startswith(("xaxis", "yaxis")):
            layout[key]["automargin"] = True
    usual = {"margin": {"l": 8, "r": 12, "t": 8, "b": 8}, "hoverlabel": {"namelength": 0}}
    return {"traces": traces, "layout": style.base_layout(**usual | layout)}


def figure_text(figure: Json, regions: Sequence[str] = ()) -> str:
    """As JSON, which a server can pass on without walking through a million numbers."""
    names = {"regions": regions, "labels": [style.plain(name) for name in regions]}
    return json.dumps(figure | names, allow_nan=False, separators=(",", ":"))


def named_axis(title: str, names: Sequence[str], most: int = _MOST_TICKS, **settings: Any) -> Json:
    """An axis with names at 0, 1, 2, ..., of which at most `most` are written."""
    places = list(range(0, len(names), -(-len(names) // most)))
    texts = [style.short(names[k], 21) for k in places]
    return style.axis(title, tickvals=places, ticktext=texts, zeroline=False, **settings)


def row_axis(names: Sequence[str], **settings: Any) -> Json:
    """An upright axis with every name. A few have room for two lines, so that their ends show."""
    axis = named_axis("", names, len(names), **settings)
    if len(names) <= MOST_WRAPPED:
        axis["ticktext"] = [_two_lines(name) for name in names]
    return axis


def _two_lines(name: str) -> str:
    first, *rest = textwrap.wrap(name, _LINE_LETTERS, break_long_words=False) or [""]
    if len(name) <= 20 or not rest or len(first) > _LINE_LETTERS:
        return style.short(name, 21)
    return f"{style.plain(first)}<br>{style.short(name.strip()[len(first) :].strip(), 21)}"


def region_colour(region: int, regions: int) -> str:
    """Too many regions for their names are too many for colours."""
    return _PALETTE[region % len(_PALETTE)] if regions <= MOST_NAMED else style.NEUTRAL


def strokes(x: ArrayLike, y: ArrayLike, owners: Sequence[int]) -> Json:
    """A line for each row of x and y, all in one trace, which draws much faster than many."""
    gap = np.full((len(owners), 1), np.nan)
    across, up = (np.hstack([part, gap]) for part in np.broadcast_arrays(x, y))
    return {
        "x": numbers(across.ravel()),
        "y": numbers(up.ravel()),
        "owners": [np.repeat(owners, up.shape[1]).tolist()],
        "mode": "lines",
    }


def region_lines(values: Floats, steps: Sequence[str], value_format: str) -> list[Json]:
    """A line for each region of `values`, which is [step, region]."""
    regions = values.shape[1]
    few, colours = regions <= MOST_NAMED, [region_colour(k, regions) for k in range(regions)]
    opacity, width = (0.8, 1.5) if few else (0.35, 1)
    traces = []
    for colour in dict.fromkeys(colours):
        owners = [k for k in range(regions) if colours[k] == colour]
        trace = strokes(np.arange(len(steps)), values.T[owners], owners) | {
            "line": {"color": style.translucent(colour, opacity), "width": width},
            "customdata": [*map(style.plain, steps), ""] * len(owners),
            "hovertemplate": f"%{{text}}, %{{customdata}}: %{{y:{value_format}}}",
            "picked": {"line": {"color": colour if few else PICKED, "width": 3.5}},
        }
        traces.append(trace)
    return traces


def period_figure(
    series: Mapping[str, Floats], periods: Sequence[str], title: str, value_format: str, up: Json
) -> Json:
    """A line for each series, with a dot for each period. `up` is the vertical axis."""
    traces = [
        {
            "y": numbers(values),
            "text": [style.plain(period) for period in periods],
            "name": name,
            "mode": "lines+markers",
            "line": style.group_line(k),
            "hovertemplate": f"{name}, %{{text}}: %{{y:{value_format}}}",
        }
        for k, (name, values) in enumerate(series.items())
    ]
    legend = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
    across = named_axis(title, periods)
    return figure(traces, xaxis=across, yaxis=up, showlegend=len(traces) > 1, legend=legend)


def end_labels(regions: Sequence[str], values: Floats, low: float, high: float) -> Json:
    """The layout that names a few lines at their right ends, on an axis from `low` to `high`.

    NaN is the value of a region without a line.
    """
    if len(regions) > MOST_NAMED:
        return {}
    order = np.argsort(values)[: np.isfinite(values).sum()]
    gaps = np.arange(len(order)) / _LABEL_ROWS
    wanted = (values[order] - low) / (high - low) - gaps
    # Pushed apart upwards and downwards; the mean of the two keeps a cluster centred.
    pushed = np.maximum.accumulate(wanted) + np.minimum.accumulate(wanted[::-1])[::-1]
    heights = np.clip(pushed / 2, 0.01, 0.99 - gaps[-1]) + gaps
    names = [style.short(regions[k], 19) for k in order]
    labels = [
        style.heading(name, x=1, y=y, yanchor="middle", xshift=2)
        | {"font": {"size": 11, "color": region_colour(k, len(regions))}}
        for name, k, y in zip(names, order.tolist(), heights.tolist(), strict=True)
    ]
    room = 14 + 6 * min(max(map(len, regions)), 19)
    return {"annotations": labels, "margin": {"l": 8, "r": room, "t": 8, "b": 8}}


def padded_range(values: Floats) -> list[float]:
    """The range of an axis that holds these values."""
    low, high = float(values.min()), float(values.max())
    room = 0.06 * (high - low) if high - low > 1e-9 else 0.01
    return [low - room, high + room]
