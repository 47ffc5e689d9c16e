"""A fit's figures beyond its utilities: its agreement with the data, distances, and the outlook."""

from collections.abc import Sequence

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage

from socialfield.arrays import Floats, Integers
from socialfield.figures import style
from socialfield.figures.style import Json
from socialfield.fitting.figures import marks
from socialfield.fitting.flows.comparison import BackTest
from socialfield.fitting.flows.field import Field
from socialfield.fitting.flows.fit import Fit
from socialfield.fitting.flows.forecast import Forecast
from socialfield.fitting.flows.psychical_map import Map

MOST_DOTS = 2_500  # the browser draws each by itself
_MOST_PICKED = 300  # on average, for one region

_MOST_WRITTEN = 11  # regions, whose distances fit into their cells
_FAINTEST = style.translucent(marks.MAIN, 0.05)  # like a blank pair, on a light or a dark page
_MAP_PIXELS = (380, 280)  # about the smallest that a map is drawn on a laptop
_PHONE_PIXELS = (260, 250)
_MAP_MARGIN = 24
_NAMED = {"mode": "markers+text", "textposition": "top center", "textfont": {"weight": 700}}
_LETTER = np.array([6.0, 13.0])
_SIDES = {
    "top center": (0, 1), "bottom center": (0, -1), "middle right": (1, 0), "middle left": (-1, 0),
    "top right": (1, 1), "bottom left": (-1, -1), "top left": (-1, 1), "bottom right": (1, -1),
}  # fmt: skip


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
    tiny: Json = {"exponentformat": "e", "dtick": None} if min(cloud["x"], default=1) < 1e-4 else {}
    return marks.figure(
        [diagonal, cloud, picked],
        xaxis=style.axis("Fitted moves", **scale | tiny),
        yaxis=style.axis("Observed moves", **scale),
    )


def back_test_errors(test: BackTest) -> Json:
    """The errors of the flows one period ahead, for the model and for the naive rule."""
    rules = {"The model": test.model.moves, "Same rates as last period": test.same_rates.moves}
    up = style.axis("Error of the flows", rangemode="tozero", tickformat=".1~%")
    return marks.period_figure(rules, test.periods, "Period predicted", ".1%", up)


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
    cells: Json = {
        "type": "heatmap",
        "z": marks.numbers(levels, 3),
        "text": [[_written(d) for d in row] for row in D.tolist()],
        "texttemplate": "%{text}" if count <= _MOST_WRITTEN else "",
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
    sides: Json = {"showgrid": False, "tickfont": {"size": 11 if count <= _MOST_WRITTEN else 10}}
    if few:
        # Rows go by number, since the browser thins out their names by the distance of ticks.
        cells["customdata"] = [[f"{row} \u2013 {column}" for column in names] for row in names]
        cells["hovertemplate"] = "%{customdata}: %{text}"
        up = marks.row_axis(regions, **sides)
        across = marks.named_axis("", regions, count, tickangle=-40, **sides)
        across["ticktext"] = [style.short(name, 15) for name in regions]
        if count > marks.MOST_WRAPPED:  # the cells need the room
            up["ticktext"] = [style.short(name, 13) for name in regions]
    else:
        cells |= {"x": names, "y": names, "hovertemplate": "%{y} \u2013 %{x}: %{text}"}
        sides |= {"type": "category", "showticklabels": False, "tickvals": []}
        across, up = style.axis(**sides), style.axis(**sides)
    across["range"], up["range"] = [-0.5, count - 0.5], [count - 0.5, -0.5]
    frame = {"type": "rect", "xref": "x domain", "x0": 0, "x1": 1, "line": {"color": marks.PICKED}}
    frames = [frame | {"y0": row - 0.5, "y1": row + 0.5} for row in np.argsort(order).tolist()]
    return marks.figure([cells], xaxis=across, yaxis=up) | {"pickedShapes": frames}


def _written(distance: float) -> str:
    if distance != distance:
        return ""
    if not 1e-3 <= distance < 1e5:  # the longest text sets the size of all
        return f"{distance:.1e}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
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
    on_phone, on_laptop = (
        places / max((np.ptp(places, axis=0) / room).max(), 1e-12)
        for room in (_PHONE_PIXELS, _MAP_PIXELS)
    )
    pixels = on_phone if few else on_laptop
    off_centre = on_phone[:, 0] - (on_phone[:, 0].min() + on_phone[:, 0].max()) / 2
    centres, halves = pixels, np.full_like(pixels, 5.0)
    sides: dict[int, str] = {}
    for k in np.argsort(-sizes, kind="stable").tolist():
        half = _LETTER * (lengths[k], 1) / 2
        tries = pixels[k] + np.array(list(_SIDES.values())) * (half + 5.01)
        overlaps = np.maximum(half + halves - np.abs(tries[:, None] - centres), 0)
        covered = overlaps.prod(axis=2).sum(axis=1)
        reach = np.abs(off_centre[k] + tries[:, 0] - pixels[k, 0]) + half[0]
        covered[reach > _PHONE_PIXELS[0] / 2 + _MAP_MARGIN] = np.inf  # the edge would cut it off
        best = int(covered.argmin())
        if few or (covered[best] == 0 and len(sides) < marks.MOST_NAMED):
            sides[k] = list(_SIDES)[best]
            centres, halves = np.vstack([centres, tries[best]]), np.vstack([halves, half])
    return sides


def forecast_lines(regions: Sequence[str], usual: Forecast, changed: Forecast) -> Json:
    """Each share against its start, so that small regions show too. Dotted: with no what-if.

    A region that starts empty has no line.
    """
    start = np.where(usual.P[0] > 0, usual.P[0], np.nan)
    before, growth = ((each.P - each.P[0]) / start for each in (usual, changed))
    unchanged = marks.strokes(usual.t, before.T, range(len(regions))) | marks.ONLY_IF_PICKED
    unchanged["line"] = {"color": style.NEUTRAL, "width": 2, "dash": "dot"}
    lines = marks.region_lines(growth, [f"after {t:g}" for t in usual.t], "+.1%")
    span = marks.padded_range(np.nan_to_num([before, growth]))
    return marks.figure(
        [unchanged, *lines],
        xaxis=style.axis("Periods ahead", range=[0, float(usual.t[-1])], zeroline=False),
        yaxis=style.axis("Change of share", range=span, tickformat=".1~%"),
        **marks.end_labels(regions, growth[-1], *span),
    )


def force_and_field(field: Field, periods: Sequence[str]) -> Json:
    """Three panels over the choices. The last period is bold, and the earlier ones faint."""
    panels = {"Field <i>V</i>": field.V, "Force <i>K</i>": field.K, "Diffusion <i>Q</i>": field.Q}
    choices = [style.plain(name) for name in field.choices]
    traces, axes = [], {}
    for k, ((title, values), domain) in enumerate(
        zip(panels.items(), reversed(style.columns(len(panels), 0.07)), strict=True)
    ):
        suffix = style.axis_suffix(k)
        axes[f"yaxis{suffix}"] = style.axis(title, domain=domain, rangemode="tozero", nticks=4)
        for t, period in enumerate(periods):
            last = t == len(periods) - 1
            colour = style.translucent(style.COLOURS[k], 1 if last else 0.3)
            trace = {
                "y": marks.numbers(values[t]),
                "yaxis": f"y{suffix}",
                "text": choices,
                "mode": "lines+markers" if last else "lines",
                "line": {"color": colour, "width": 2.5 if last else 1.2},
                "hovertemplate": f"%{{text}}, {style.plain(period)}: %{{y:.3~g}}",
            }
            traces.append(trace)
    across = marks.named_axis("", field.choices, 10, anchor="y3", tickfont={"size": 11})
    across["ticklabeloverflow"] = "allow"
    return marks.figure(traces, xaxis=across, **axes)


def rates_over_time(fit: Fit) -> Json:
    """The spontaneous rate, and the full model's others, summed over the groups met."""
    rates = {"Spontaneous": fit.rate}
    if fit.interactions:
        rates |= {key.title(): fit.interactions[key].sum(1) for key in ("imitation", "avoidance")}
    up = style.axis("Rate per period", rangemode="tozero")
    return marks.period_figure(rates, fit.periods, "Period", ".3~g", up)
