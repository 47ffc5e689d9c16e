"""A map over two parameters, without its cells: the page fills those in as they come."""

from typing import NamedTuple

from socialfield.figures import style
from socialfield.figures.style import INK
from socialfield.models.line.outcome.regimes import Regime
from socialfield.models.line.steady_states.boundaries import exact_boundaries
from socialfield.models.weidlich_haag.attractors import Verdict
from socialfield.phases.window import SIDE, Span, Window
from socialfield.scenario.base import Scenario
from socialfield.scenario.labels import parameter_labels, printed_symbol

# From Paul Tol's light and muted schemes for colour-blind readers. Greys are for no verdict.
REGIME_COLOURS: dict[str, str] = {
    Regime.COMPROMISE: "#5cc4a6",
    Regime.CONSENSUS: "#44bb99",
    Regime.TWO_CAMPS: "#eedd88",
    Regime.SEVERAL_CAMPS: "#bbcc33",
    Regime.FOLLOWING: "#99ddff",
    Regime.POLARIZATION: "#ee8866",
    Regime.OVERLAPPING: "#c3b1e8",
    Verdict.BALANCE: "#5cc4a6",
    Verdict.MAJORITY: "#99ddff",
    Verdict.LOCKED_IN: "#77aadd",
    Verdict.OPPOSED: "#eedd88",
    Verdict.UNSTABLE: "#c3b1e8",
    Regime.STILL_MOVING: "#cfd3d8",
    Regime.NOT_SETTLED: "#aab0b7",
    Regime.OSCILLATING: "#ffaabb",
    Regime.FAILED: "#777d85",
}
_UNDECIDED = (Regime.STILL_MOVING, Regime.NOT_SETTLED, Regime.OSCILLATING, Regime.FAILED)
_MEASURE_COLOURS = [[0, "#fff8cf"], [0.35, "#a9ddb6"], [0.7, "#54b7cf"], [1, "#4a7fd4"]]


class Measure(NamedTuple):
    """A field of `Cell` that can colour a map."""

    title: str
    limits: tuple[float, float] | None = None
    logarithmic: bool = False


MEASURES = {
    "overlap": Measure("Overlap", (0, 1)),
    "peaks": Measure("Number of peaks"),
    "distance_of_means": Measure("Distance of means"),
    "left_home": Measure("Share that left home", (0, 1)),
    "time_to_settle": Measure("Time to settle", logarithmic=True),
    "share": Measure("Share of the first choice", (0, 1)),
    "stable_states": Measure("Stable states"),
    "period": Measure("Period of the cycle", logarithmic=True),
}


def span_title(span: Span, scenario: Scenario) -> str:
    """An axis title: plain words, then the symbol if there is one."""
    words, symbol = style.plain(parameter_labels(scenario)[span.name]), printed_symbol(span.name)
    return f"{words} ({symbol})" if symbol else words


def phase_map(window: Window, colour: str) -> style.Json:
    """The figure for `colour`, which is "regime" or a measure.

    A heat map's `meta` says what it shows. Under a measure, regimes mark only undecided cells.
    """
    measure = MEASURES.get(colour)
    regimes: list[str] = list(_UNDECIDED if measure else REGIME_COLOURS)
    if colour in ("period", "stable_states"):  # a cycle has these, and must not hide them
        regimes.remove(Regime.OSCILLATING)
    grid = {"x": window.across.values(), "y": window.up.values()}
    cells = grid | {"type": "heatmap", "hoverinfo": "none"}
    traces: list[style.Json] = []
    if measure:
        traces.append(cells | _measure_layer(colour, measure))
    traces.append(cells | regime_layer(regimes) | {"opacity": 0.75 if measure else 1})
    traces += [legend_entry(regime) for regime in regimes]
    spans = [(span.name, span.values()) for span in (window.across, window.up)]
    for k, boundary in enumerate(exact_boundaries(window.scenario, *spans)):
        traces.append(grid | _boundary_line(f"exact: {boundary.name}", k) | {"z": boundary.margin})
    layout = style.base_layout(
        xaxis=_axis(window.across, window.scenario),
        yaxis=_axis(window.up, window.scenario),
        margin={"l": 56, "r": 16, "t": 8, "b": 42},
    )
    return {"traces": traces, "layout": layout, "ink": INK}


def _axis(span: Span, scenario: Scenario) -> style.Json:
    half_cell = (span.high - span.low) / (SIDE - 1) / 2
    ends = [span.low - half_cell, span.high + half_cell]
    return style.axis(span_title(span, scenario), range=ends, showgrid=False, zeroline=False)


def _measure_layer(key: str, measure: Measure) -> style.Json:
    bar = {"title": {"text": measure.title, "side": "right"}, "thickness": 12, "outlinewidth": 0}
    return {
        "meta": {"measure": key, "logarithmic": measure.logarithmic},
        "colorscale": _MEASURE_COLOURS,
        "colorbar": bar | ({"dtick": 1} if key in ("peaks", "stable_states") else {}),
        **dict(zip(("zmin", "zmax"), measure.limits or (), strict=False)),
    }


def regime_layer(regimes: list[str]) -> style.Json:
    """The look of a heat map whose values count into `regimes`."""
    bands = [
        [(k + edge) / len(regimes), REGIME_COLOURS[regime]]
        for k, regime in enumerate(regimes)
        for edge in (0, 1)
    ]
    limits = {"zmin": -0.5, "zmax": len(regimes) - 0.5}
    return {"meta": {"regimes": regimes}, "colorscale": bands, "showscale": False, **limits}


def legend_entry(regime: str) -> style.Json:
    """A trace that only names a regime's colour."""
    marker = {"symbol": "square", "size": 13, "color": REGIME_COLOURS[regime]}
    return {"x": [None], "y": [None], "mode": "markers", "marker": marker, "name": regime}


def _boundary_line(name: str, index: int) -> style.Json:
    return {
        "type": "contour",
        "name": name,
        "contours": {"coloring": "none", "start": 0, "end": 0, "size": 1},
        "line": {"color": INK, "width": 2, "dash": style.dash_pattern(style.DASHES[index])},
        "hoverinfo": "skip",
        "showlegend": True,
    }
