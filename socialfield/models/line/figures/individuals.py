"""Individuals: their histogram over the smooth curve, dots in the field, and one person's story."""

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.figures.scales import SoftScale, round_up
from socialfield.models.line.figures.details import history
from socialfield.models.line.figures.main_plot import (
    FIELDS,
    OPINIONS,
    PinnedRun,
    add_pinned,
    add_preferences,
    main_layout,
    main_scales,
)
from socialfield.models.line.individuals.simulate import IndividualsResult
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import EQUATION_NAMES

_INK = "#e8474c"  # of the followed person; no group has it
_PILE = 0.2  # dots stand up to this part of the panel above their field, so that crowds show
_RAISED = 0.3  # the followed person stands clear of them
_LONGEST_ARROW = 0.14
_GOLDEN = (5**0.5 - 1) / 2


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
    return f"Person {result.followed + 1} ({style.short(group)})"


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
    knee = round_up(usual)
    return SoftScale(knee, round_up(min(max(large, knee), 1000 * knee)), signed=True)


def crowd_history(result: IndividualsResult) -> Animation:
    """The heat maps with the followed person's path, and beside them the force on that person."""
    groups = len(result.scenario.groups)
    *domains, beside = style.columns(groups + 1, 0.04)
    animation = history(result, domains)
    force: Floats = result.path_forces[:, result.followed]
    scale = _force_scale(result)
    scale = SoftScale(
        scale.knee,
        round_up(min(max(1.05 * np.abs(force).max(), scale.knee), 1000 * scale.knee)),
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
    animation.add_cursor(groups, result.t, force_axis["range"])
    return animation
