"""Bifurcation diagrams of the Weidlich-Haag model, with its stable and unstable branches."""

from collections.abc import Sequence

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.models.choices.figures import share_axis
from socialfield.models.weidlich_haag.branches import Branches, branches_of
from socialfield.models.weidlich_haag.phase_portrait import (
    RUN_COLOUR,
    RUN_DOT,
    Curve,
    add_staged,
    share_title,
)
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.phases.bifurcation import Step, Transition
from socialfield.phases.figures.bifurcation import DIRECTIONS, sweep_layout
from socialfield.phases.window import Span, usual_span, value_of
from socialfield.scenario.labels import parameter_labels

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


def run_on_branches(
    timeline: Sequence[WeidlichHaagScenario], stage_at: Sequence[int], shares: Floats
) -> Animation:
    """The first group's branches in each stage, with its `shares` [frame] as a dot and a trail."""
    scenario = timeline[0]
    values = np.array([value_of(stage, scenario.diagram) for stage in timeline])
    usual = usual_span(scenario.parameter(scenario.diagram))
    span = Span(usual.name, min(usual.low, values.min()), max(usual.high, values.max()))
    found = [branches_of(stage, span.name, span.low, span.high) for stage in timeline]
    if all(each == found[0] for each in found):
        found, diagram_at = found[:1], [0] * len(stage_at)
    else:
        diagram_at = list(stage_at)
    animation = Animation(style.base_layout(showlegend=True, legend=style.LEGEND))
    room = 0.03 * (span.high - span.low)
    title = style.plain(parameter_labels(scenario)[span.name])
    across = style.axis(title, range=[span.low - room, span.high + room], zeroline=False)
    up = share_axis(1, share_title(scenario, 0)) | {"zeroline": False}
    animation.add_panel("<b>Bifurcation diagram</b>", across, up)
    if any(each.restless for each in found):
        add_staged(animation, [_restless(each) for each in found], diagram_at, **_CYCLES)
    for name, line in _LINES.items():
        curves = [_curve(each, name == "stable", 0) for each in found]
        look: style.Json = {"line": line, "name": name, "hovertemplate": "%{y:.1%} at %{x:.3f}"}
        add_staged(animation, curves, diagram_at, mode="lines", **look)
    x, unnamed = values[list(stage_at)], {"showlegend": False, "hoverinfo": "skip"}
    trail = {"color": style.translucent(RUN_COLOUR, 0.75), "width": 2}
    animation.add(0, x=x, y=shares, mode="lines", line=trail, **unnamed)
    animation.add_moving(
        0, x=x[:, None], y=shares[:, None], mode="markers", marker=RUN_DOT, **unnamed
    )
    return animation


def sweep_on_branches(
    scenario: WeidlichHaagScenario, span: Span, found: Sequence[Step | Transition]
) -> style.Json:
    """Each group's share going up and coming down, above the first group's branches."""
    branches = branches_of(scenario, span.name, span.low, span.high)
    traces = [_CYCLES | _gapped(_restless(branches))] if branches.restless else []
    for name, line in _LINES.items():
        look: style.Json = {
            "mode": "lines",
            "line": line | {"width": 1.5},
            "name": name,
            "hoverinfo": "skip",
        }
        look["showlegend"] = name != "stable" or len(scenario.groups) == 1  # room for six entries
        traces.append(look | _gapped(_curve(branches, name == "stable", 0)))
    steps = [item for item in found if isinstance(item, Step)]
    for rising, direction in DIRECTIONS.items():
        rests = [
            (step.value, step.outcome.P)
            for step in steps
            if step.rising == rising and step.outcome and step.outcome.regime != "oscillating"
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
                    "x": [value for value, _ in rests],
                    "y": [float(P[a, 0]) for _, P in rests],
                    "mode": "markers",
                    "marker": marker,
                    "name": f"{style.short(name)}, {direction}",
                    "hovertemplate": "%{y:.1%} at %{x:.3f}",
                }
            )
    up = share_axis(1, style.short(scenario.labels[0]))
    up |= {"range": [-0.06, 1.06], "dtick": 0.25, "fixedrange": True, "zeroline": False}
    return {"traces": traces, "layout": sweep_layout(scenario, span, found, up)}


def _curve(branches: Branches, stable: bool, a: int) -> Curve:
    points = [
        point
        for line in branches.lines
        if line.stable == stable
        for point in [*((x, (1 + rest.leads[a]) / 2) for x, rest in line.nodes), (np.nan, np.nan)]
    ]
    x, y = np.reshape(points, (-1, 2)).T
    return x, y


def _restless(branches: Branches) -> Curve:
    x = [end for low, high in branches.restless for end in (low, high, high, low, low, np.nan)]
    return np.array(x), np.tile([0, 0, 1, 1, 0, np.nan], len(branches.restless))


def _gapped(curve: Curve) -> style.Json:
    x, y = ([None if np.isnan(value) else value for value in part.tolist()] for part in curve)
    return {"x": x, "y": y}
