"""The main picture: opinions above, and the social fields that they make below.

Individuals add their histogram, dots in the field, and one person's story.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures import scales, style
from socialfield.figures.animation import Animation
from socialfield.figures.pinned_run import pinned_line
from socialfield.figures.scales import SoftScale
from socialfield.models.line.figures.details import history
from socialfield.models.line.individuals.simulate import IndividualsResult
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import EQUATION_NAMES
from socialfield.scenario.timeline import segment_of_frames

OPINIONS, FIELDS = 0, 1
_MOST_VALLEYS = 4
_ROOM_BELOW = 0.08

_INK = "#e8474c"  # of the followed person; no group has it
_PILE = 0.2  # dots stand up to this part of the panel above their field, so that crowds show
_RAISED = 0.3  # the followed person stands clear of them
_LONGEST_ARROW = 0.14
_GOLDEN = (5**0.5 - 1) / 2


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
    places, depths = _valleys(result.x, result.V)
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
        animation.add_marks(
            FIELDS,
            places[:, a],
            v_scale.heights(depths[:, a]),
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
    v_scale = scales.inhabited_scale(result.V, result.P)
    if not pinned:
        return scales.density_scale(*densities), v_scale
    run = pinned.run
    # A field that is flat has a scale of no meaning.
    v_scales = [
        scales.inhabited_scale(each.V, each.P) for each in (result, run) if each.V.max() > 1e-200
    ]
    return scales.density_scale(*densities, run.P / run.dx), scales.common_scale(
        v_scales or [v_scale]
    )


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
    scenarios, index = segment_of_frames(result.scenario, result.t)
    animation.add_marks(
        OPINIONS,
        np.array([[each.groups[a].preferred] for each in scenarios])[index],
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


def _valleys(x: Floats, V: Floats) -> tuple[Floats, Floats]:
    """The places and values of the lowest minima, as [frame, group, valley], padded with NaN."""
    shape, V = (*V.shape[:2], _MOST_VALLEYS), V.reshape(-1, len(x))
    falls = np.append(V.ravel()[1:] < V.ravel()[:-1], False)
    falls[len(x) - 1 :: len(x)] = False
    is_reached = np.append(False, falls[:-1])
    is_reached[:: len(x)] = V.max(axis=1) > 0  # a flat field has no valley
    frames, points = np.divmod(np.flatnonzero(is_reached > falls), len(x))
    points = points[np.lexsort((V[frames, points], frames))]
    ranks = np.arange(len(frames)) - np.searchsorted(frames, frames)
    frames, points, ranks = (each[ranks < _MOST_VALLEYS] for each in (frames, points, ranks))
    places, depths = np.full((2, len(V), _MOST_VALLEYS), np.nan)
    places[frames, ranks], depths[frames, ranks] = x[points], V[frames, points]
    return places.reshape(shape), depths.reshape(shape)


def crowd_plot(
    result: IndividualsResult,
    smooth: LineResult | None,
    overlay: LineResult | None = None,
    pinned: PinnedRun | None = None,
) -> Animation:
    """The main plot, with the curves of `smooth` and the thin lines of `overlay`."""
    histogram, curves = result.P / result.dx, (smooth or result).P / result.dx
    thin = [overlay.P / result.dx] if overlay else []
    p_scale, v_scale = main_scales(result, [histogram, curves, *thin], pinned)
    key = f"bars: people \u2002lines: {EQUATION_NAMES[(smooth or result).scenario.equation]}"
    if overlay:
        key += f" \u2002thin: {EQUATION_NAMES[overlay.scenario.equation]}"
    animation = Animation(main_layout(p_scale, v_scale, f"Force on {_person(result)}"))
    animation.layout["annotations"][-1].update(font={"color": _INK}, opacity=1)
    animation.layout["annotations"].append(
        style.heading(key, x=1, xanchor="right", yanchor="top", opacity=0.75)
    )
    names = [style.plain(name) for name in result.scenario.names]
    # These come first and have a fill, by which the pencil finds the curve to draw on.
    for a, name in enumerate(names):
        look = {"name": name, "line": style.group_line(a, width=2)}
        clear = {"fill": "tozeroy", "fillcolor": style.translucent(style.COLOURS[a], 0)}
        animation.add_curve(OPINIONS, result.x, curves[:, a], p_scale, **look, **clear)
        animation.add_curve(FIELDS, result.x, result.V[:, a], v_scale, **look)
    edges = (result.x[:, None] + [-result.dx / 2, result.dx / 2]).ravel()
    for a, name in enumerate(names):
        colour = style.COLOURS[a]
        bars = {"fill": "tozeroy", "fillcolor": style.translucent(colour, 0.3)}
        outline = {"color": style.translucent(colour, 0.4), "width": 0.5}
        heights = histogram[:, a].repeat(2, axis=1)
        animation.add_curve(OPINIONS, edges, heights, p_scale, name=name, line=outline, **bars)
        for density in thin:
            line = {"color": colour, "width": 1}
            animation.add_curve(OPINIONS, result.x, density[:, a], p_scale, name=name, line=line)
        add_preferences(animation, result, a, p_scale)
    if pinned:
        add_pinned(animation, pinned, p_scale, v_scale)
    _add_people(animation, result, v_scale)
    return animation


def _person(result: IndividualsResult) -> str:
    group = result.scenario.names[result.path_groups[result.followed]]
    return f"Person {result.followed + 1} ({style.plain(group)})"


def _add_people(animation: Animation, result: IndividualsResult, scale: SoftScale) -> None:
    top, people = float(scale.heights(scale.top)), np.arange(len(result.path_groups))
    # Whoever is on a wall that leaves the plot stays in sight at its top.
    ground = np.minimum(result.along_paths(scale.heights(result.V)), (0.94 - _RAISED) * top)
    heights = ground + _PILE * top * ((people + 1) * _GOLDEN % 1)
    heights[:, result.followed] = ground[:, result.followed] + _RAISED * top
    last = len(style.COLOURS) - 1
    dots = animation.add_moving(
        FIELDS,
        x=result.paths,
        y=heights,
        mode="markers",
        marker={
            "size": 5,
            "color": result.path_groups / last,
            "colorscale": [[a / last, colour] for a, colour in enumerate(style.COLOURS)],
            "cmin": 0,
            "cmax": 1,
        },
        customdata=people + 1,
        hovertemplate="Person %{customdata} at %{x}<extra>Click to follow</extra>",
    )
    animation.allow_pointing("follow", FIELDS, handles=dots)
    x, y = result.paths[:, [result.followed]], heights[:, [result.followed]]
    force = result.path_forces[:, [result.followed]]
    force_scale = _force_scale(result)
    length = _LONGEST_ARROW * np.clip(
        force_scale.heights(force) / force_scale.heights(force_scale.top), -1, 1
    )
    barb = np.clip(length / 0.04, -1, 1)
    shaft, back, up = np.array([[0, 1, 1, 1, 1], [0, 0, 1, 0, 1], [0, 0, 1, 0, -1]])
    animation.add_moving(
        FIELDS,
        x=x + length * shaft - 0.012 * barb * back,
        y=y + 0.045 * top * np.abs(barb) * up,
        mode="lines",
        line={"color": _INK, "width": 2.5},
        hoverinfo="skip",
    )
    colour = style.COLOURS[result.path_groups[result.followed]]
    ringed = {"size": 13, "color": colour, "line": {"color": _INK, "width": 3}}
    animation.add_moving(FIELDS, x=x, y=y, mode="markers", marker=ringed, hoverinfo="skip")


def _force_scale(result: IndividualsResult) -> SoftScale:
    """Fitted to the forces that the followed person's group feels most of the time."""
    peers = result.path_groups == result.path_groups[result.followed]
    sizes = np.abs(result.path_forces[:, peers])
    if not len(felt := sizes[sizes > 1e-200]):
        return SoftScale(1.0, 1.0, signed=True)
    usual, large = np.quantile(felt, [0.5, 0.99]).tolist()
    knee = scales.round_up(usual)
    return SoftScale(knee, scales.round_up(min(max(large, knee), 1000 * knee)), signed=True)


def crowd_history(result: IndividualsResult) -> Animation:
    """The heat maps with the followed person's path, and beside them the force on that person."""
    groups = len(result.scenario.groups)
    *domains, beside = style.columns(groups + 1, 0.04)
    animation = history(result, domains)
    force: Floats = result.path_forces[:, result.followed]
    scale = _force_scale(result)
    scale = SoftScale(
        scale.knee,
        scales.round_up(min(max(1.05 * np.abs(force).max(), scale.knee), 1000 * scale.knee)),
        signed=True,
    )
    time = style.time_axis(result.t[-1], domain=beside)
    force_axis = style.axis(side="right", **scale.axis_settings())
    animation.layout["margin"]["r"] = 56
    animation.add_panel(f"Force on person {result.followed + 1}", time, force_axis)
    shape = "hv" if result.scenario.equation == "jumps" else "linear"
    line = {"color": _INK, "width": 1.5, "shape": shape}
    common = {"x": result.t, "mode": "lines", "line": line, "name": _person(result)}
    animation.add(
        int(result.path_groups[result.followed]),
        y=result.paths[:, result.followed],
        hovertemplate="At %{y} at t = %{x}",
        **common,
    )
    animation.add(
        groups,
        y=scale.heights(force),
        customdata=force,
        hovertemplate="Force %{customdata:.3g} at t = %{x}",
        **common,
    )
    animation.add_cursor(groups, result.t, force_axis["range"], result.scenario.changes)
    return animation
