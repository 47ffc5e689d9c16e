"""The opinion plane of each group, and profiles for other numbers of dimensions."""

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.figures.contours import Points, arrows, contours
from socialfield.figures.scales import density_scale, round_up
from socialfield.models.plane.result import PlaneResult
from socialfield.scenario.timeline import segment_of_frames
from socialfield.theory.spaces import positions

_ARROWS, _LONGEST_ARROW = 8, 0.085  # on each axis
_LEVELS = 5
_MOST_CONTOUR_POINTS = 50  # on each axis; a finer grid is thinned for the contours
_FORCE = {"color": "#78828f", "width": 1.6}
_REMAINDER = {"color": "#e0315b", "width": 1.6}
_GROUP_SCALE = [[a / (len(style.COLOURS) - 1), colour] for a, colour in enumerate(style.COLOURS)]


def opinion_plane(result: PlaneResult, a: int, edit: str) -> Animation:
    """A group's density, field and force. Dragging a preferred position applies `edit`."""
    animation = Animation(style.base_layout(dragmode=False))
    animation.layout["margin"] = animation.layout["margin"] | {"l": 48, "r": 8, "b": 24}
    edges = [0.05 - result.dx / 2, 1 + result.dx / 2]
    square = {"range": edges, "constrain": "domain", "showgrid": False, "fixedrange": True}
    square |= {"zeroline": False, "showline": True, "mirror": True, "linecolor": style.NEUTRAL}
    names = result.scenario.names
    roomy = len(names) < 4  # or else the planes stand in two rows
    animation.add_panel(
        f"<b>{style.short(names[a])}</b>" + ": density, force, field contours" * roomy,
        style.axis("Opinion 1" * roomy, **square),
        style.axis("Opinion 2", **square, scaleanchor="x", domain=[0.28, 1]),
    )
    _add_density(animation, result, a)
    _add_field(animation, result, a)
    _add_forces(animation, result, a)
    animation.allow_pointing(edit, handles=_add_preferences(animation, result))
    _add_remainder_share(animation, result, a)
    return animation


def profile(result: PlaneResult, axis: int) -> Animation:
    """Each group's density along one axis, whatever the other opinions."""
    shares = result.lattice.lines(result.P, axis).sum(axis=2)
    density = shares.reshape(*result.P.shape[:2], -1, result.shape[axis]).sum(axis=2) / result.dx
    scale = density_scale(density)
    animation = Animation(style.base_layout(showlegend=True, legend={"orientation": "h"}))
    opinion = style.opinion_axis("")
    animation.add_panel(
        f"<b>Density</b> of opinion {axis + 1}", opinion, style.axis(**scale.axis_settings())
    )
    x = positions(result.scenario.points)
    for a, name in enumerate(result.scenario.names):
        line = style.group_line(a)
        animation.add_curve(0, x, density[:, a], scale, line=line, name=style.short(name))
    return animation


def _add_density(animation: Animation, result: PlaneResult, a: int) -> None:
    x = positions(result.scenario.points)
    density = result.P[:, a].reshape(-1, *result.shape).transpose(0, 2, 1) / result.dx**2
    scale = density_scale(density)
    shades = scale.heights(density) / scale.heights(scale.top)
    colours = [[place, style.translucent(style.COLOURS[a], 0.9 * place)] for place in (0, 1)]
    animation.add_image(0, x, x, shades, colorscale=colours, zsmooth="fast", hoverinfo="skip")


def _add_field(animation: Animation, result: PlaneResult, a: int) -> None:
    step = -(-result.scenario.points // _MOST_CONTOUR_POINTS)
    field = result.V[:, a].reshape(-1, *result.shape)[:, ::step, ::step]
    lines = contours(positions(result.scenario.points)[::step], field, _LEVELS)
    line = {"color": style.translucent(style.COLOURS[a], 0.9), "width": 1}
    # A contour's vertices are not the same ones from frame to frame, so they cannot be blended.
    animation.add_marks(0, lines.real, lines.imag, mode="lines", line=line, hoverinfo="skip")


def _add_forces(animation: Animation, result: PlaneResult, a: int) -> None:
    """Both kinds of arrow share a scale, which is set anew in each frame."""
    points = result.scenario.points
    chosen = np.unique(((np.arange(_ARROWS) + 0.5) * points / _ARROWS).astype(int))
    places = (chosen[:, None] * points + chosen).ravel()
    force, remainder = (_complex(part[:, a, places]) for part in (result.K, result.remainder))
    strong = np.quantile(np.abs(force), 0.8, axis=1, keepdims=True)
    full_length = np.maximum(np.maximum(np.abs(force), np.abs(remainder)), strong)
    for vectors, line in ((force, _FORCE), (remainder, _REMAINDER)):
        shown = _LONGEST_ARROW * vectors / np.maximum(full_length, 1e-300)
        lines = arrows(_complex(result.x[places]), shown)
        animation.add_moving(
            0, x=lines.real, y=lines.imag, mode="lines", line=line, hoverinfo="skip"
        )


def _complex(vectors: Floats) -> Points:
    return np.asarray(vectors[..., 0] + 1j * vectors[..., 1], np.complex128)


def _add_preferences(animation: Animation, result: PlaneResult) -> int:
    scenarios, index = segment_of_frames(result.scenario, result.t)
    now = np.array([[group.preferred for group in each.groups] for each in scenarios])[index]
    shades = np.tile(np.arange(now.shape[1]) / (len(style.COLOURS) - 1), (len(now), 1))
    marker = {"size": 15, "color": shades, "colorscale": _GROUP_SCALE}
    return animation.add_moving(
        0,
        x=now[..., 0],
        y=now[..., 1],
        mode="markers",
        marker=marker | {"line": {"color": "#ffffff", "width": 2}},
        text=[style.short(name) for name in result.scenario.names],
        hovertemplate="Preferred by %{text}: drag it<extra></extra>",
    )


def _add_remainder_share(animation: Animation, result: PlaneResult, a: int) -> None:
    top = min(round_up(max(1.05 * float(result.remainder_share.max()), 0.01)), 1)
    shares = style.axis(range=[0, top], tickvals=[0, top], tickformat=".1~%", domain=[0, 0.08])
    title = f"<span style='color:{_REMAINDER['color']}'><b>Force without a field</b></span>"
    time = style.time_axis(result.t[-1]) | {"title": None}
    animation.add_panel(f"{title} over time", time, shares)
    animation.add(
        1,
        x=result.t,
        y=result.remainder_share[:, a],
        mode="lines",
        line=_REMAINDER,
        hovertemplate="%{y:.1%} at t = %{x}<extra></extra>",
    )
    animation.add_cursor(1, result.t, [0, top])
