"""The phase portrait of the Weidlich-Haag model, in the shares of the first of two choices."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.animation import Animation, Track
from socialfield.figures.pinned_run import pairing_key
from socialfield.figures.scales import round_up
from socialfield.models.choices.figures import share_axis
from socialfield.models.weidlich_haag.equations import Flow, flow_of, rates_of, rest_points
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.theory.boltzmann import gain_minus_loss

RUN_COLOUR = style.CHOICE_COLOURS[0]
RUN_DOT = {"size": 13, "color": RUN_COLOUR, "line": {"width": 1.5, "color": "#ffffff"}}
_REST_MARKERS = {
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
_TANH_ARGUMENTS = np.sinh(np.linspace(-3.7, 3.7, 121))

Curve = tuple[Floats, Floats]


def share_title(scenario: WeidlichHaagScenario, a: int) -> str:
    """The title of an axis for a group's share of the first choice."""
    choice = style.short(scenario.labels[0])
    if len(scenario.groups) == 1:
        return f"Share of {choice}"
    return f"{choice} among {style.short(scenario.names[a])}"


def add_staged(
    animation: Animation, curves: Sequence[Curve], stage_at: Sequence[int], **trace: Any
) -> None:
    """Add a trace that has a curve for each stage. `stage_at` gives each frame's stage."""
    # A lone frame is a preview, which follows the pointer only with tracks.
    if len(curves) == 1 and len(stage_at) > 1:
        x, y = ([None if np.isnan(v) else round(v, 4) for v in c.tolist()] for c in curves[0])
        animation.add(0, x=x or [None], y=y or [None], **trace)
        return
    padded = np.full((2, len(curves), max(len(x) for x, _ in curves) + 1), np.nan)
    for k, curve in enumerate(curves):
        padded[:, k, : len(curve[0])] = curve
    index = animation.add(0, **trace)
    for key, values in zip("xy", padded, strict=True):
        animation.tracks.append(Track(index, key, values[list(stage_at)], smooth=False))


def portrait(
    timeline: Sequence[WeidlichHaagScenario], stage_at: Sequence[int], path: Floats, now: Floats
) -> Animation:
    """The flow of each stage, with a `path` [point, group] and the state `now` [frame, group]."""
    scenario = timeline[0]
    animation = Animation(style.base_layout(showlegend=True, legend=style.LEGEND))
    flows = [flow_of(stage) for stage in timeline]
    across = share_axis(1, share_title(scenario, 0)) | {"zeroline": False}
    if lone := len(scenario.groups) == 1:
        shares = np.linspace(0, 1, 81)
        curves = [(shares, _change(stage, shares[:, None])[:, 0]) for stage in timeline]
        reach = round_up(1.3 * max(np.abs(change[8:-8]).max() for _, change in curves))
        up = style.axis("Rate of change d<i>P</i>/d<i>t</i>", range=[-reach, reach])
        animation.add_panel("<b>Phase portrait</b>", across, up)
        add_staged(animation, curves, stage_at, mode="lines", line=style.group_line(0), **_UNNAMED)
        path, now = (np.column_stack([points, np.zeros(len(points))]) for points in (path, now))
    else:
        up = share_axis(1, share_title(scenario, 1)) | {"zeroline": False}
        animation.add_panel("<b>Phase portrait</b>", across, up)
        faint = {"color": style.translucent(style.NEUTRAL, 0.55), "width": 1}
        arrows = [_arrows(stage) for stage in timeline]
        add_staged(animation, arrows, stage_at, mode="lines", line=faint, **_UNNAMED)
        for a, name in enumerate(scenario.names):
            curves = [_nullcline(flow, a) for flow in flows]
            look = {"line": style.group_line(a, 1.5), "name": f"{style.short(name)} still"}
            add_staged(animation, curves, stage_at, mode="lines", hoverinfo="skip", **look)
    trail = {"color": style.translucent(RUN_COLOUR, 0.75), "width": 2}
    whole = [(path[:, 0], path[:, 1])]
    marked = _UNNAMED | pairing_key(f"path of {len(scenario.names)}", 0)
    add_staged(animation, whole, [0] * len(stage_at), mode="lines", line=trail, **marked)
    found = rest_points(flows)
    for name, marker in _REST_MARKERS.items():
        kept = [[p.leads for p in points if p.stable == (name == "stable")] for points in found]
        places = [(1 + np.reshape(leads, (-1, 2))) / 2 for leads in kept]
        marks = [(place[:, 0], place[:, 1] * (not lone)) for place in places]
        hover = "%{x:.1%}" if lone else "%{x:.1%}, %{y:.1%}"
        add_staged(
            animation,
            marks,
            stage_at,
            mode="markers",
            marker=marker,
            name=name,
            hovertemplate=hover,
        )
    marked = _UNNAMED | pairing_key(f"dot of {len(scenario.names)}", 0)
    animation.add_moving(0, x=now[:, :1], y=now[:, 1:], mode="markers", marker=RUN_DOT, **marked)
    return animation


def _change(scenario: WeidlichHaagScenario, shares: Floats) -> Floats:
    """The rate of change of shares [point, group] of the first choice."""
    rates = rates_of(scenario)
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


def _nullcline(flow: Flow, a: int) -> Curve:
    """Where group `a` stands still."""
    delta, own, other = (
        (flow.delta1, flow.kappa11, flow.kappa12),
        (flow.delta2, flow.kappa22, flow.kappa21),
    )[a]
    if abs(other) > 1e-6:
        mine = np.tanh(_TANH_ARGUMENTS)
        theirs = (_TANH_ARGUMENTS - delta - own * mine) / other
    else:
        (points,) = rest_points([Flow(1, 1, delta, 0, own, 0, 0, 0)])
        mine = np.repeat([point.leads[0] for point in points], 3)
        theirs = np.tile([-1, 1, np.nan], len(points))
    mine, theirs = (1 + mine) / 2, (1 + theirs) / 2
    return (theirs, mine) if a else (mine, theirs)
