"""The phase portrait and the bifurcation diagrams, in the shares of the first of two choices.

A diagram joins the steady states along its parameter into branches.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.animation import Animation, Track
from socialfield.figures.pinned_run import pairing_key
from socialfield.figures.scales import round_up
from socialfield.models.choices.figures import share_axis
from socialfield.models.sweeping import DIRECTIONS, Span, Step, usual_span, value_of
from socialfield.models.weidlich_haag import equations
from socialfield.models.weidlich_haag.equations import (
    Coefficients,
    SteadyState,
    coefficients_of,
    steady_states,
)
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.scenario.labels import parameter_labels
from socialfield.theory.boltzmann import gain_minus_loss

_STEPS, _FINER = 60, 12
_JUMP = 0.25  # the most that m moves along one branch in one step

Node = tuple[float, SteadyState]

USUAL_RANGES = {
    "kappa11": (0.0, 3.0),
    "kappa22": (0.0, 3.0),
    "delta1_": (-0.5, 0.5),
    "delta2_": (-0.5, 0.5),
}
_RUN_COLOUR = style.CHOICE_COLOURS[0]
_RUN_DOT = {"size": 13, "color": _RUN_COLOUR, "line": {"width": 1.5, "color": "#ffffff"}}
_TRAIL = {"color": style.translucent(_RUN_COLOUR, 0.75), "width": 2}
_STATE_MARKERS = {
    "stable": {"size": 12, "color": style.NEUTRAL},
    "unstable": {
        "size": 11,
        "color": style.translucent(style.NEUTRAL, 0),
        "line": {"width": 2, "color": style.NEUTRAL},
    },
}
_UNNAMED = {"showlegend": False, "hoverinfo": "skip"}
_ARROWS = 9  # on each side
_ARROW = 0.055 * np.array([-0.5, 0.5, 0.15 + 0.2j, 0.5, 0.15 - 0.2j, np.nan])
_LINES = {
    "stable": {"color": style.NEUTRAL, "width": 3},
    "unstable": {"color": style.NEUTRAL, "width": 1.5, "dash": style.dash_pattern((5, 4))},
}
_CYCLES = {
    "name": "cycles",
    "mode": "lines",
    "line": {"width": 0, "color": "rgba(0,0,0,0)"},
    "fill": "toself",
    "fillcolor": style.translucent("#ffaabb", 0.3),
    "hoverinfo": "skip",
}

Curve = tuple[Floats, Floats]


class Branch(NamedTuple):
    """Steady states of one kind, each paired with the parameter's value."""

    stable: bool
    nodes: list[Node]


class Branches(NamedTuple):
    """`cycles` holds the ranges of the parameter in which no steady state is stable."""

    lines: list[Branch]
    cycles: list[tuple[float, float]]


def branches_of(scenario: WeidlichHaagScenario, name: str, low: float, high: float) -> Branches:
    """The branches between two values of a parameter."""
    first, last = (coefficients_of(scenario.with_values(**{name: end})) for end in (low, high))
    return _between(first, last, low, high)


@lru_cache(maxsize=32)  # neither the start nor the diagram's own parameter moves the branches
def _between(first: Coefficients, last: Coefficients, low: float, high: float) -> Branches:
    def solved(values: list[float]) -> dict[float, list[SteadyState]]:
        parts = (np.array(values)[:, None] - low) / (high - low)
        rows = (np.array(first) + parts * np.subtract(last, first)).tolist()
        return dict(zip(values, steady_states([Coefficients(*row) for row in rows]), strict=True))

    def stabilities(value: float) -> list[bool]:
        return sorted(point.stable for point in columns[value])

    columns = solved(np.linspace(low, high, _STEPS + 1).tolist())
    # Branches are steep where they begin or end, so look closer there.
    for _ in range(4):
        gaps = [
            ends
            for ends in pairwise(sorted(columns))
            if stabilities(ends[0]) != stabilities(ends[1])
        ]
        if gaps:
            columns |= solved([x for ends in gaps for x in np.linspace(*ends, _FINER).tolist()])
    values = sorted(columns)
    runs = (list(run) for held, run in groupby(values, lambda x: any(stabilities(x))) if not held)
    return Branches(_joined(values, columns), [(run[0], run[-1]) for run in runs])


def _joined(values: list[float], columns: dict[float, list[SteadyState]]) -> list[Branch]:
    lines: list[Branch] = []
    open_ends: dict[Node, Branch] = {}
    for left, right in pairwise(values):
        for before, after in _pairs(columns[left], columns[right]):
            line = open_ends.pop((left, before), None)
            if not line or line.stable != after.stable:
                lines.append(line := Branch(after.stable, [(left, before)]))
            line.nodes.append((right, after))
            open_ends[right, after] = line
    return lines


def _pairs(
    left: list[SteadyState], right: list[SteadyState]
) -> list[tuple[SteadyState, SteadyState]]:
    """Match the points of two steps one to one, the nearest first."""
    pairs: list[tuple[SteadyState, SteadyState]] = []
    for distance, before, after in sorted((math.dist(a.m, b.m), a, b) for a in left for b in right):
        # With as many points as before none has vanished, however steep its branch.
        is_near = distance < _JUMP or len(left) == len(right)
        if is_near and all(before != a and after != b for a, b in pairs):
            pairs.append((before, after))
    return pairs


def _share_title(scenario: WeidlichHaagScenario, a: int) -> str:
    """The title of an axis for a group's share of the first choice."""
    choice = style.plain(scenario.labels[0])
    if len(scenario.groups) == 1:
        return f"Share of {choice}"
    return f"{choice} among {style.plain(scenario.names[a])}"


def _add_curves(
    animation: Animation, curves: Sequence[Curve], segment_at: Sequence[int], **trace: Any
) -> None:
    """Add a trace that has a curve for each segment. `segment_at` gives each frame's segment."""
    # A preview has one frame. It needs tracks, which the player redraws as the pointer moves.
    if len(curves) == 1 and len(segment_at) > 1:
        x, y = ([None if np.isnan(v) else round(v, 4) for v in c.tolist()] for c in curves[0])
        animation.add(0, x=x or [None], y=y or [None], **trace)
        return
    padded = np.full((2, len(curves), max(len(x) for x, _ in curves) + 1), np.nan)
    for k, curve in enumerate(curves):
        padded[:, k, : len(curve[0])] = curve
    index = animation.add(0, **trace)
    for key, values in zip("xy", padded, strict=True):
        animation.tracks.append(Track(index, key, values[list(segment_at)], smooth=False))


def portrait(
    timeline: Sequence[WeidlichHaagScenario], segment_at: Sequence[int], path: Floats, now: Floats
) -> Animation:
    """The flow of each segment, with a `path` [point, group] and the state `now` [frame, group]."""
    scenario = timeline[0]
    animation = Animation(style.base_layout(showlegend=True, legend=style.LEGEND))
    flows = [equations.coefficients_of(segment) for segment in timeline]
    across = share_axis(1, _share_title(scenario, 0)) | {"zeroline": False}
    if lone := len(scenario.groups) == 1:
        shares = np.linspace(0, 1, 81)
        curves = [(shares, _change(segment, shares[:, None])[:, 0]) for segment in timeline]
        reach = round_up(1.3 * max(np.abs(change[8:-8]).max() for _, change in curves))
        up = style.axis("Rate of change d<i>P</i>/d<i>t</i>", range=[-reach, reach])
        animation.add_panel("<b>Phase portrait</b>", across, up)
        _add_curves(
            animation, curves, segment_at, mode="lines", line=style.group_line(0), **_UNNAMED
        )
        path, now = (np.column_stack([points, np.zeros(len(points))]) for points in (path, now))
    else:
        up = share_axis(1, _share_title(scenario, 1)) | {"zeroline": False}
        animation.add_panel("<b>Phase portrait</b>", across, up)
        faint = {"color": style.translucent(style.NEUTRAL, 0.55), "width": 1}
        arrows = [_arrows(segment) for segment in timeline]
        _add_curves(animation, arrows, segment_at, mode="lines", line=faint, **_UNNAMED)
        for a, name in enumerate(scenario.names):
            curves = [tuple((1 + equations.nullcline(flow, a)) / 2) for flow in flows]
            look = {"line": style.group_line(a, 1.5), "name": f"{style.plain(name)} still"}
            _add_curves(animation, curves, segment_at, mode="lines", hoverinfo="skip", **look)
    whole = [(path[:, 0], path[:, 1])]
    marked = _UNNAMED | pairing_key(f"path of {len(scenario.names)}", 0)
    _add_curves(animation, whole, [0] * len(segment_at), mode="lines", line=_TRAIL, **marked)
    found = equations.steady_states(flows)
    for name, marker in _STATE_MARKERS.items():
        kept = [[p.m for p in points if p.stable == (name == "stable")] for points in found]
        places = [(1 + np.reshape(each, (-1, 2))) / 2 for each in kept]
        marks = [(place[:, 0], place[:, 1] * (not lone)) for place in places]
        hover = "%{x:.1%}" if lone else "%{x:.1%}, %{y:.1%}"
        _add_curves(
            animation,
            marks,
            segment_at,
            mode="markers",
            marker=marker,
            name=name,
            hovertemplate=hover,
        )
    marked = _UNNAMED | pairing_key(f"dot of {len(scenario.names)}", 0)
    animation.add_moving(0, x=now[:, :1], y=now[:, 1:], mode="markers", marker=_RUN_DOT, **marked)
    return animation


def _change(scenario: WeidlichHaagScenario, shares: Floats) -> Floats:
    """The rate of change of shares [point, group] of the first choice."""
    rates = equations.rates_of(scenario)
    states = np.stack([shares, 1 - shares], axis=-1)
    return np.array([gain_minus_loss(rates.matrix(p), p)[:, 0] for p in states])


def _arrows(scenario: WeidlichHaagScenario) -> Curve:
    ticks = (np.arange(_ARROWS) + 0.5) / _ARROWS
    places = np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)
    change = _change(scenario, places) @ [1, 1j]
    moves = np.abs(change) > 1e-9
    heading = change[moves] / np.abs(change[moves])
    outline = ((places[moves] @ [1, 1j])[:, None] + heading[:, None] * _ARROW).ravel()
    return outline.real, outline.imag


def run_on_branches(
    timeline: Sequence[WeidlichHaagScenario], segment_at: Sequence[int], shares: Floats
) -> Animation:
    """The first group's branches in each segment, with its `shares` as a dot and a trail."""
    scenario = timeline[0]
    values = np.array([value_of(segment, scenario.diagram) for segment in timeline])
    usual = usual_span(scenario.parameter(scenario.diagram), USUAL_RANGES)
    span = Span(usual.name, min(usual.low, values.min()), max(usual.high, values.max()))
    found = [branches_of(segment, span.name, span.low, span.high) for segment in timeline]
    if all(each == found[0] for each in found):
        found, diagram_at = found[:1], [0] * len(segment_at)
    else:
        diagram_at = list(segment_at)
    animation = Animation(style.base_layout(showlegend=True, legend=style.LEGEND))
    room = 0.03 * (span.high - span.low)
    title = style.plain(parameter_labels(scenario)[span.name])
    across = style.axis(title, range=[span.low - room, span.high + room], zeroline=False)
    up = share_axis(1, _share_title(scenario, 0)) | {"zeroline": False}
    animation.add_panel("<b>Bifurcation diagram</b>", across, up)
    if any(each.cycles for each in found):
        _add_curves(animation, [_cycle_bands(each) for each in found], diagram_at, **_CYCLES)
    for name, line in _LINES.items():
        curves = [_curve(each, name == "stable", 0) for each in found]
        look: style.Json = {"line": line, "name": name, "hovertemplate": "%{y:.1%} at %{x:.3f}"}
        _add_curves(animation, curves, diagram_at, mode="lines", **look)
    x = values[list(segment_at)]
    animation.add(0, x=x, y=shares, mode="lines", line=_TRAIL, **_UNNAMED)
    animation.add_moving(
        0, x=x[:, None], y=shares[:, None], mode="markers", marker=_RUN_DOT, **_UNNAMED
    )
    return animation


def sweep_on_branches(
    scenario: WeidlichHaagScenario, span: Span, steps: Sequence[Step]
) -> tuple[list[style.Json], style.Json]:
    """Each group's share going up and coming down, above the first group's branches."""
    branches = branches_of(scenario, span.name, span.low, span.high)
    traces = [_CYCLES | _gapped(_cycle_bands(branches))] if branches.cycles else []
    for name, line in _LINES.items():
        look: style.Json = {
            "mode": "lines",
            "line": line | {"width": 1.5},
            "name": name,
            "hoverinfo": "skip",
        }
        look["showlegend"] = name != "stable" or len(scenario.groups) == 1  # room for six entries
        traces.append(look | _gapped(_curve(branches, name == "stable", 0)))
    for rising, direction in DIRECTIONS.items():
        settled = [
            (step.value, step.state.P)
            for step in steps
            if step.rising == rising and step.state and step.state.regime != "oscillating"
        ]
        for a, name in enumerate(scenario.names):
            marker = {
                "symbol": style.SYMBOLS[a],
                "size": 7 if rising else 11,
                "color": style.translucent(style.COLOURS[a], 0.8 if rising else 0),
                "line": {"width": 0 if rising else 1.2, "color": style.COLOURS[a]},
            }
            traces.append(
                {
                    "x": [value for value, _ in settled],
                    "y": [float(P[a, 0]) for _, P in settled],
                    "mode": "markers",
                    "marker": marker,
                    "name": f"{style.short(name)}, {direction}",
                    "hovertemplate": "%{y:.1%} at %{x:.3f}",
                }
            )
    up = share_axis(1, style.short(scenario.labels[0]))
    up |= {"range": [-0.06, 1.06], "dtick": 0.25, "fixedrange": True, "zeroline": False}
    return traces, up


def _curve(branches: Branches, stable: bool, a: int) -> Curve:
    points = [
        point
        for line in branches.lines
        if line.stable == stable
        for point in [*((x, (1 + state.m[a]) / 2) for x, state in line.nodes), (np.nan, np.nan)]
    ]
    x, y = np.reshape(points, (-1, 2)).T
    return x, y


def _cycle_bands(branches: Branches) -> Curve:
    x = [end for low, high in branches.cycles for end in (low, high, high, low, low, np.nan)]
    return np.array(x), np.tile([0, 0, 1, 1, 0, np.nan], len(branches.cycles))


def _gapped(curve: Curve) -> style.Json:
    x, y = ([None if np.isnan(value) else value for value in part.tolist()] for part in curve)
    return {"x": x, "y": y}
