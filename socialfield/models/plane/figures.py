"""The opinion plane of each group, and profiles for other numbers of dimensions.

Contours and arrows are made for every frame at once, as polylines in which NaN leaves a gap.
Points are complex numbers: across + 1j * up.
"""

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.figures.scales import density_scale, round_up
from socialfield.models.plane.result import PlaneResult
from socialfield.scenario.timeline import segment_of_frames
from socialfield.theory.spaces import positions

Points = NDArray[np.complex128]

GAP = complex(np.nan, np.nan)
_CORNERS = np.array([0, 1, 1 + 1j, 1j])  # of a square, in order around it
_BARB = 0.36 * np.exp(0.45j)


def contours(x: Floats, heights: Floats, count: int) -> Points:
    """Marching squares at `count` levels, evenly spaced between each frame's extremes.

    `heights` is [frame, across, up] on the even grid `x`, and the result is [frame, vertex].
    """
    above = heights - heights.min(axis=(1, 2), keepdims=True)
    top = above.max(axis=(1, 2), keepdims=True)
    z = above / np.where(top > 0, top, 1) * count + 0.5  # the levels are the whole numbers
    corners = np.array([z[:, :-1, :-1], z[:, 1:, :-1], z[:, 1:, 1:], z[:, :-1, 1:]])
    lowest, highest = corners.min(axis=0), corners.max(axis=0)
    levels = np.arange(1, count + 1)[:, None, None]
    frame, level, i, j = np.nonzero((lowest[:, None] < levels) & (highest[:, None] >= levels))
    here = corners[:, frame, i, j].T - (level + 1)[:, None]
    ahead = np.roll(here, -1, axis=1)
    # A square has two or four crossings, so in this order they pair up into segments.
    square, side = np.nonzero((here < 0) != (ahead < 0))
    part = here[square, side] / (here - ahead)[square, side]
    within = _CORNERS[side] + part * (_CORNERS[(side + 1) % 4] - _CORNERS[side])
    ends = x[i[square]] + 1j * x[j[square]] + (x[1] - x[0]) * within
    owner = frame[square[::2]]
    rank = np.arange(len(owner)) - np.searchsorted(owner, owner)
    lines = np.full((len(heights), rank.max(initial=0) + 1, 3), GAP)
    lines[owner, rank, :2] = ends.reshape(-1, 2)
    return lines.reshape(len(heights), -1)


def arrows(tails: Points, vectors: Points) -> Points:
    """`vectors` is [frame, arrow], and the result is [frame, vertex]."""
    tips = tails + vectors
    left, right = tips - vectors * _BARB, tips - vectors * np.conj(_BARB)
    strokes = [np.broadcast_to(tails, tips.shape), tips, left, tips, right, tips * GAP]
    return np.stack(strokes, axis=-1).reshape(len(vectors), -1)


_ARROWS, _LONGEST_ARROW = 8, 0.085  # on each axis
_LEVELS = 5
_MOST_CONTOUR_POINTS = 50  # on each axis; a finer grid is thinned for the contours
_FORCE = {"color": "#78828f", "width": 1.6}
_REMAINDER = {"color": "#e0315b", "width": 1.6}
# On a low, wide screen the square needs the whole height; see assets/js/labels.js.
_SIDE_BY_SIDE = {
    "margin": {"t": 36, "b": 38},
    "xaxis": {"domain": [0, 0.52]},
    "yaxis": {"domain": [0, 1]},
    "xaxis2": {"domain": [0.66, 1]},
    "yaxis2": {"domain": [0, 1]},
}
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
        f"<b>{style.plain(names[a])}</b>" + ": density, force, field contours" * roomy,
        style.axis("Opinion 1" * roomy, **square),
        style.axis("Opinion 2", **square, scaleanchor="x", domain=[0.28, 1]),
    )
    _add_density(animation, result, a)
    _add_field(animation, result, a)
    _add_forces(animation, result, a)
    animation.allow_pointing(edit, handles=_add_preferences(animation, result))
    _add_remainder_share(animation, result, a)
    animation.layout["meta"]["low"] = _SIDE_BY_SIDE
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
        animation.add_curve(0, x, density[:, a], scale, line=line, name=style.plain(name))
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
        text=[style.plain(name) for name in result.scenario.names],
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
    animation.add_cursor(1, result.t, [0, top], result.scenario.changes)
