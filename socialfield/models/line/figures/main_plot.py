"""The main picture: opinions above, and the social fields that they make below."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.figures.pinned_run import pinned_line
from socialfield.figures.scales import SoftScale, common_scale, density_scale, inhabited_scale
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import EQUATION_NAMES
from socialfield.scenario.timeline import segment_of_frames

OPINIONS, FIELDS = 0, 1
_MOST_VALLEYS = 4
_ROOM_BELOW = 0.08


class PinnedRun(NamedTuple):
    """A pinned run, at the times of the present one."""

    run: LineResult
    twins: Mapping[int, int]  # for its groups, those of the present run


def main_plot(
    result: LineResult, overlay: LineResult | None = None, pinned: PinnedRun | None = None
) -> Animation:
    """P and V of a run, as thin lines those of `overlay`, and as broad ones those of `pinned`."""
    runs = [result, overlay] if overlay else [result]
    densities = [run.P / run.dx for run in runs]
    p_scale, v_scale = main_scales(result, densities, pinned)
    key = "▲ preferred \u2002● valley"
    if overlay:
        key = f"thin lines: {EQUATION_NAMES[overlay.scenario.equation]}"
    animation = Animation(main_layout(p_scale, v_scale, key))
    for a, name in enumerate(map(style.plain, result.scenario.names)):
        colour, line = style.COLOURS[a], style.group_line(a)
        fill = {"fill": "tozeroy", "fillcolor": style.translucent(colour, 0.2)}
        animation.add_curve(
            OPINIONS, result.x, densities[0][:, a], p_scale, name=name, line=line, **fill
        )
        animation.add_curve(FIELDS, result.x, result.V[:, a], v_scale, name=name, line=line)
        if overlay:
            other = f"{name}, {EQUATION_NAMES[overlay.scenario.equation]}"
            thin = {"name": other, "line": {"color": colour, "width": 1.2}}
            animation.add_curve(OPINIONS, result.x, densities[1][:, a], p_scale, **thin)
            animation.add_curve(FIELDS, result.x, overlay.V[:, a], v_scale, **thin)
        add_preferences(animation, result, a, p_scale)
        places, depths = _valleys(result.x, result.V[:, a])
        animation.add_marks(
            FIELDS,
            places,
            v_scale.heights(depths),
            name=name,
            marker={"symbol": "circle", "size": 9, "color": colour},
            hovertemplate="Valley at %{x}",
        )
    if pinned:
        add_pinned(animation, pinned, p_scale, v_scale)
    return animation


def main_scales(
    result: LineResult, densities: Sequence[Floats], pinned: PinnedRun | None
) -> tuple[SoftScale, SoftScale]:
    """The scales of the opinions and of the fields."""
    v_scale = inhabited_scale(result.V, result.P)
    if not pinned:
        return density_scale(*densities), v_scale
    run = pinned.run
    # A field that is flat has a scale of no meaning.
    v_scales = [inhabited_scale(each.V, each.P) for each in (result, run) if each.V.max() > 1e-200]
    return density_scale(*densities, run.P / run.dx), common_scale(v_scales or [v_scale])


def add_pinned(
    animation: Animation, pinned: PinnedRun, p_scale: SoftScale, v_scale: SoftScale
) -> None:
    """Each group in the colour of its twin. One that is gone takes a colour that is free."""
    run, twins = pinned
    free = iter(range(len(twins), len(style.COLOURS)))
    for a, name in enumerate(run.scenario.names):
        line = pinned_line(style.group_line(twins[a] if a in twins else next(free)))
        look = {"name": f"{style.plain(name)}, pinned", "line": line}
        animation.add_curve(OPINIONS, run.x, run.P[:, a] / run.dx, p_scale, **look)
        animation.add_curve(FIELDS, run.x, run.V[:, a], v_scale, **look)


def add_preferences(animation: Animation, result: LineResult, a: int, scale: SoftScale) -> None:
    """Mark a group's preferred position under the opinions."""
    animation.add_marks(
        OPINIONS,
        _preferred_positions(result)[:, a, None],
        np.full((len(result.t), 1), -0.55 * _ROOM_BELOW * scale.heights(scale.top)),
        name=style.plain(result.scenario.names[a]),
        marker={"symbol": "triangle-up", "size": 12, "color": style.COLOURS[a]},
        hovertemplate="Preferred position %{x}",
    )


def main_layout(p_scale: SoftScale, v_scale: SoftScale, key: str) -> style.Json:
    """The two panels, with `key` above the right end of the lower one."""
    return style.base_layout(
        xaxis=style.opinion_axis("", anchor="y", matches="x2", showticklabels=False),
        yaxis=style.axis(domain=[0.47, 1], **p_scale.axis_settings(_ROOM_BELOW)),
        xaxis2=style.opinion_axis(anchor="y2"),
        yaxis2=style.axis(domain=[0, 0.38], anchor="x2", **v_scale.axis_settings(_ROOM_BELOW)),
        annotations=[
            style.heading("<b>Opinions</b> <i>P</i>(<i>x</i>,<i>t</i>)", font={"size": 14}),
            style.heading(
                "<b>Social field</b> <i>V</i>(<i>x</i>,<i>t</i>)", "x2", "y2", font={"size": 14}
            ),
            style.heading(key, "x2", "y2", x=1, xanchor="right", opacity=0.75),
        ],
    )


def _preferred_positions(result: LineResult) -> Floats:
    """The positions in force, as [frame, group]."""
    scenarios, index = segment_of_frames(result.scenario, result.t)
    positions: Floats = np.array([[group.preferred for group in each.groups] for each in scenarios])
    return positions[index]


def _valleys(x: Floats, V: Floats) -> tuple[Floats, Floats]:
    """The places and values of one group's lowest minima, as [frame, valley], padded with NaN."""
    is_valley = np.repeat(V.any(axis=1, keepdims=True), len(x), axis=1)
    is_valley[:, 1:] &= V[:, 1:] < V[:, :-1]
    is_valley[:, :-1] &= V[:, :-1] <= V[:, 1:]
    frames, points = np.divmod(np.flatnonzero(is_valley), len(x))
    points = points[np.lexsort((V[frames, points], frames))]
    ranks = np.arange(len(frames)) - np.searchsorted(frames, frames)
    frames, points, ranks = (each[ranks < _MOST_VALLEYS] for each in (frames, points, ranks))
    places, depths = np.full((2, len(V), _MOST_VALLEYS), np.nan)
    places[frames, ranks], depths[frames, ranks] = x[points], V[frames, points]
    return places, depths
