"""The distances as a matrix, and as a map."""

from collections.abc import Sequence

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage

from socialfield.arrays import Floats, Integers
from socialfield.figures import style
from socialfield.figures.style import Json
from socialfield.fitting.figures import marks
from socialfield.fitting.flows.psychical_map import Map

_MOST_WRITTEN = 11  # regions, whose distances fit into their cells
_FAINTEST = style.translucent(marks.MAIN, 0.05)  # like a blank pair, on a light or a dark page
_MAP_PIXELS = (380, 280)  # about the smallest that a map is drawn
_MAP_MARGIN = 24
_NAMED = {"mode": "markers+text", "textposition": "top center", "textfont": {"weight": 700}}
_LETTER = np.array([6.0, 13.0])
_SIDES = {
    "top center": (0, 1), "bottom center": (0, -1), "middle right": (1, 0), "middle left": (-1, 0),
    "top right": (1, 1), "bottom left": (-1, -1), "top left": (-1, 1), "bottom right": (1, -1),
}  # fmt: skip


def distance_matrix(regions: Sequence[str], distances: Floats) -> Json:
    """On a logarithmic scale. Many regions are sorted so that near ones stand together."""
    count, few = len(regions), len(regions) <= marks.MOST_NAMED
    known = np.isfinite(distances) & (distances > 0)
    order = np.arange(count) if few else _near_together(distances)
    D = np.where(known, distances, np.nan)[order][:, order]
    names, levels = [style.plain(regions[k]) for k in order], np.log10(D)
    low, high = np.nanmin(levels), np.nanmax(levels)
    steps = (1,) if high - low > 3 else (1, 3) if high - low > 1.5 else (1, 2, 5)
    ticks = [m * 10.0**power for power in range(int(low) - 1, int(high) + 1) for m in steps]
    strongest = 0.8 if count <= _MOST_WRITTEN else 1  # text must stay legible on it
    cells = {
        "type": "heatmap",
        "x": names,
        "y": names,
        "z": marks.numbers(levels, 3),
        "text": [[_written(d) for d in row] for row in D.tolist()],
        "texttemplate": "%{text}" if count <= _MOST_WRITTEN else "",
        "hovertemplate": "%{y} \u2013 %{x}: %{text}",
        "hoverongaps": False,
        "colorscale": [[0, style.translucent(marks.MAIN, strongest)], [1, _FAINTEST]],
        "xgap": int(few),
        "ygap": int(few),
        "showscale": count > _MOST_WRITTEN,
        "colorbar": {
            "tickvals": np.log10(ticks).tolist(),
            "ticktext": [f"{tick:g}" for tick in ticks],
            "thickness": 10,
            "outlinewidth": 0,
        },
    }
    sides: Json = {
        "type": "category",
        "showgrid": False,
        "showticklabels": few,
        "tickvals": names if few else [],
        "ticktext": [style.short(regions[k], 13) for k in order] if few else [],
        "tickfont": {"size": 11 if count <= _MOST_WRITTEN else 10},
    }
    across = style.axis(**sides, tickangle=-40, range=[-0.5, count - 0.5])
    up = style.axis(**sides, range=[count - 0.5, -0.5])
    frame = {"type": "rect", "xref": "x domain", "x0": 0, "x1": 1, "line": {"color": marks.PICKED}}
    frames = [frame | {"y0": row - 0.5, "y1": row + 0.5} for row in np.argsort(order).tolist()]
    return marks.figure([cells], xaxis=across, yaxis=up) | {"pickedShapes": frames}


def _written(distance: float) -> str:
    if distance != distance:
        return ""
    return f"{distance:,.0f}" if distance >= 100 else f"{distance:.{3 if distance >= 1 else 2}g}"


def _near_together(distances: Floats) -> Integers:
    pairs = distances[np.triu_indices(len(distances), 1)]
    finite = np.isfinite(pairs)
    tree = linkage(np.log1p(np.where(finite, pairs, pairs[finite].max())), "average")
    return np.asarray(leaves_list(tree), dtype=np.int64)


def region_map(regions: Sequence[str], found: Map, sizes: Floats) -> Json:
    """A dot for each region, with as many names as find room, the largest regions' first."""
    few, (x, y) = len(regions) <= marks.MOST_NAMED, found.places.T
    sides = _label_sides([min(len(name), 21) for name in regions], found.places, sizes)
    labels = {
        "x": marks.numbers(x[list(sides)]),
        "y": marks.numbers(y[list(sides)]),
        "text": [style.short(regions[k], 21) for k in sides],
        "textposition": list(sides.values()),
        "textfont": {"size": 11},
        "mode": "markers+text",
        "marker": {"size": 7, "opacity": 0},  # a name keeps clear of its own marker
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    dots = {
        "x": marks.numbers(x),
        "y": marks.numbers(y),
        "owners": [list(range(len(regions)))],
        "mode": "markers",
        "marker": {"color": marks.MAIN, "size": 9 if few else 6, "opacity": 1 if few else 0.5},
        "hovertemplate": "%{text}",
        "cliponaxis": False,
        "picked": {"marker": {"color": marks.PICKED, "size": 11}} | ({} if few else _NAMED),
    }
    bare: Json = {"showticklabels": False, "zeroline": False}
    return marks.figure(
        [dots, labels],
        xaxis=style.axis(**bare),
        yaxis=style.axis(**bare, scaleanchor="x"),
        margin={"l": _MAP_MARGIN, "r": _MAP_MARGIN, "t": 10, "b": 10},
    )


def _label_sides(lengths: Sequence[int], places: Floats, sizes: Floats) -> dict[int, str]:
    """Each name takes the side on which it covers least. Of many, only those with room stay."""
    few = len(places) <= marks.MOST_NAMED
    pixels = places / max((np.ptp(places, axis=0) / _MAP_PIXELS).max(), 1e-12)
    middle = (pixels[:, 0].min() + pixels[:, 0].max()) / 2
    centres, halves = pixels, np.full_like(pixels, 5.0)
    sides: dict[int, str] = {}
    for k in np.argsort(-sizes, kind="stable").tolist():
        half = _LETTER * (lengths[k], 1) / 2
        tries = pixels[k] + np.array(list(_SIDES.values())) * (half + 5.01)
        overlaps = np.maximum(half + halves - np.abs(tries[:, None] - centres), 0)
        covered = overlaps.prod(axis=2).sum(axis=1)
        beyond = np.abs(tries[:, 0] - middle) + half[0] - _MAP_PIXELS[0] / 2 - _MAP_MARGIN
        covered += _LETTER[1] * np.maximum(beyond, 0)  # the figure's edge would cut that off
        best = int(covered.argmin())
        if few or (covered[best] == 0 and len(sides) < marks.MOST_NAMED):
            sides[k] = list(_SIDES)[best]
            centres, halves = np.vstack([centres, tries[best]]), np.vstack([halves, half])
    return sides
