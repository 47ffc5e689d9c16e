"""The figures of maps, of bifurcation diagrams and of sweeps, in the colours of any model."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from socialfield.figures import style
from socialfield.figures.style import INK, Json
from socialfield.models.sweeping import Measure, Span, Step, Sweeps, Undecided, value_of
from socialfield.phases.bifurcation import Transition
from socialfield.phases.cells import sweeps_of
from socialfield.phases.maps import SIDE, Window, maps_of
from socialfield.scenario.base import Scenario
from socialfield.scenario.labels import parameter_labels, printed_symbol

_UNDECIDED_COLOURS: dict[str, str] = {
    Undecided.STILL_MOVING: "#cfd3d8",
    Undecided.NOT_SETTLED: "#aab0b7",
    Undecided.OSCILLATING: "#ffaabb",
    Undecided.FAILED: "#777d85",
}
_MEASURE_COLOURS = [[0, "#fff8cf"], [0.35, "#a9ddb6"], [0.7, "#54b7cf"], [1, "#4a7fd4"]]
_MOST_CELLS = 200  # along an axis of a sweep's figure


def _span_title(span: Span, scenario: Scenario) -> str:
    """An axis title: plain words, then the symbol if there is one."""
    words, symbol = style.plain(parameter_labels(scenario)[span.name]), printed_symbol(span.name)
    return f"{words} ({symbol})" if symbol else words


def phase_map(window: Window, colour: str) -> Json:
    """The figure for `colour`, which is "regime" or a measure.

    A heat map's `meta` says what it shows. Under a measure, regimes mark only undecided cells.
    """
    sweeps = sweeps_of(window.scenario)
    measure = sweeps.measures.get(colour)
    regimes = dict(_UNDECIDED_COLOURS) if measure else {**sweeps.regimes, **_UNDECIDED_COLOURS}
    if measure and measure.of_cycles:
        del regimes[Undecided.OSCILLATING]
    grid = {"x": window.across.values(SIDE), "y": window.up.values(SIDE)}
    cells = grid | {"type": "heatmap", "hoverinfo": "none"}
    traces: list[Json] = []
    if measure:
        traces.append(cells | _measure_layer(colour, measure))
    traces.append(cells | _regime_layer(regimes) | {"opacity": 0.75 if measure else 1})
    traces += [_legend_entry(*entry) for entry in regimes.items()]
    spans = [(span.name, span.values(SIDE)) for span in window.spans]
    for k, (name, z) in enumerate(maps_of(window.scenario).boundaries(window.scenario, *spans)):
        traces.append(grid | _boundary_line(f"exact: {name}", k) | {"z": z})
    layout = style.base_layout(
        xaxis=_axis(window.across, window.scenario),
        yaxis=_axis(window.up, window.scenario),
        margin={"l": 56, "r": 16, "t": 8, "b": 42},
        shapes=_marker(window),
    )
    return {"traces": traces, "layout": layout, "ink": INK}


def _marker(window: Window) -> list[Json]:
    """The bifurcation diagram's line, and the scenario's place if that is on the map."""
    x, y = (value_of(window.scenario, name) for name in window.names)
    row = value_of(window.line, window.up.name)
    dotted = {"color": style.translucent(INK, 0.6), "width": 2, "dash": "2px,2px"}
    line = {
        "type": "line",
        "xref": "x domain",
        "x0": 0,
        "x1": 1,
        "y0": row,
        "y1": row,
        "line": dotted,
    }
    ring: Json = {"type": "circle", "fillcolor": "white", "line": {"color": INK, "width": 2}}
    for axis, value in ("x", x), ("y", y):
        ring |= {f"{axis}sizemode": "pixel", f"{axis}anchor": value, f"{axis}0": -6, f"{axis}1": 6}
    return [line, ring] if y == row and window.across.low <= x <= window.across.high else [line]


def _axis(span: Span, scenario: Scenario) -> Json:
    half_cell = (span.high - span.low) / (SIDE - 1) / 2
    ends = [span.low - half_cell, span.high + half_cell]
    return style.axis(_span_title(span, scenario), range=ends, showgrid=False, zeroline=False)


def _measure_layer(key: str, measure: Measure) -> Json:
    bar = {"title": {"text": measure.title, "side": "right"}, "thickness": 12, "outlinewidth": 0}
    return {
        "meta": {"measure": key, "logarithmic": measure.scale == "logarithmic"},
        "colorscale": _MEASURE_COLOURS,
        "colorbar": bar | ({"dtick": 1} if measure.scale == "whole" else {}),
        **dict(zip(("zmin", "zmax"), measure.limits or (), strict=False)),
    }


def _regime_layer(regimes: Mapping[str, str]) -> Json:
    """The look of a heat map whose values count into `regimes`."""
    bands = [
        [(k + edge) / len(regimes), colour]
        for k, colour in enumerate(regimes.values())
        for edge in (0, 1)
    ]
    limits = {"zmin": -0.5, "zmax": len(regimes) - 0.5}
    return {"meta": {"regimes": list(regimes)}, "colorscale": bands, "showscale": False, **limits}


def _legend_entry(regime: str, colour: str) -> Json:
    """A trace that only names a regime's colour."""
    marker = {"symbol": "square", "size": 13, "color": colour}
    return {"x": [None], "y": [None], "mode": "markers", "marker": marker, "name": regime}


def _boundary_line(name: str, index: int) -> Json:
    return {
        "type": "contour",
        "name": name,
        "contours": {"coloring": "none", "start": 0, "end": 0, "size": 1},
        "line": {"color": INK, "width": 2, "dash": style.dash_pattern(style.DASHES[index])},
        "hoverinfo": "skip",
        "showlegend": True,
    }


def bifurcation_diagram(scenario: Scenario, span: Span, found: Sequence[Step | Transition]) -> Json:
    """The model's diagram of the steps, with an upright line at each sharp transition."""
    steps = [item for item in found if isinstance(item, Step)]
    traces, up = maps_of(scenario).diagram(scenario, span, steps)
    room = 0.015 * (span.high - span.low)
    layout = style.base_layout(
        xaxis=style.axis(
            _span_title(span, scenario), range=[span.low - room, span.high + room], zeroline=False
        ),
        yaxis=up,
        shapes=[
            _upright(item) for item in found if isinstance(item, Transition) and not item.gradual
        ],
        margin={"l": 56, "r": 16, "t": 4, "b": 42},
        showlegend=True,
        legend={"itemsizing": "constant", "y": 0.5},
    )
    return {"traces": traces, "layout": layout}


def _upright(transition: Transition) -> Json:
    line = {"color": style.NEUTRAL, "width": 1.5, "dash": "solid" if transition.rising else "dot"}
    place = {"x0": transition.value, "x1": transition.value, "y0": 0, "y1": 1, "yref": "y domain"}
    return {"type": "line", "line": line, "layer": "below", **place}


def sweep_figure(
    table: Mapping[str, NDArray[Any]], shape: tuple[int, ...], sweeps: Sweeps[Any]
) -> tuple[Json, str]:
    """The figure, and words on what it shows. Further parameters keep their first values."""
    names = list(table)[: len(shape)]
    drawn = sorted(sorted(range(len(names)), key=lambda k: shape[k] == 1)[:2])
    drawn = [k for k in drawn if shape[k] > 1] or [0]
    cells = np.arange(len(table["regime"])).reshape(shape)
    cells = cells[tuple(slice(None) if k in drawn else 0 for k in range(len(names)))]
    words = "over " + " and ".join(names[k] for k in drawn)
    words += "".join(f", at {n} = {table[n][0]:g}" for k, n in enumerate(names) if k not in drawn)
    axes = []
    for axis, k in enumerate(drawn):
        first = np.moveaxis(cells, axis, 0).reshape(cells.shape[axis], -1)[:, 0]
        values, order = np.unique(table[names[k]][first], return_index=True)
        step = -(-len(values) // _MOST_CELLS)
        words += f", with one in {step} values of {names[k]}" * (step > 1)
        cells = cells.take(order[::step], axis)
        axes.append(values[::step])
    regimes = table["regime"][cells]
    colours = {**sweeps.regimes, **_UNDECIDED_COLOURS}
    present = {str(name): colour for name, colour in colours.items() if (regimes == name).any()}
    if len(drawn) == 2:
        z = sum(k * (regime == regimes.T) for k, regime in enumerate(present))
        grid = {"type": "heatmap", "x": axes[0], "y": axes[1], "z": np.asarray(z, np.uint8)}
        traces = [grid | _regime_layer(present) | {"hoverinfo": "x+y"}]
        traces += [_legend_entry(*entry) for entry in present.items()]
        up = names[drawn[1]]
    else:
        measure = next(iter(sweeps.measures))
        traces = []
        for regime, colour in present.items():
            dots = _legend_entry(regime, colour)
            dots["marker"] |= {"size": 9, "line": {"color": INK, "width": 1}}
            own = regimes == regime
            traces.append(dots | {"x": axes[0][own], "y": table[measure][cells[own]]})
        up = sweeps.measures[measure].title
    layout = style.base_layout(
        xaxis=style.axis(names[drawn[0]], zeroline=False),
        yaxis=style.axis(up, zeroline=False),
        showlegend=True,
    )
    return {"traces": traces, "layout": layout}, f"{words}."
