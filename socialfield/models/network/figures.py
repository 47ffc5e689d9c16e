"""People and their ties on the scale of opinions, and the matrix of their sympathies."""

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import reverse_cuthill_mckee

from socialfield.arrays import Floats, Integers
from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.models.network.equations import NetworkResult
from socialfield.models.network.outcome import FRIENDLY, cliques
from socialfield.theory.spaces import HIGHEST, LOWEST

# Together these keep an animation below 3 MB.
_MOST_LINES, _MOST_FRAMES, _MOST_CELLS = 500, 51, 520_000
_MOST_NAMED, _MOST_NUMBERED = 36, 20
_OPINIONS = [[0, "#1f4fd1"], [0.3, "#22b1d6"], [0.5, "#8fbf5a"], [0.7, "#f0b000"], [1, "#d6321a"]]
_SYMPATHIES = [[0, "#e4dcf7"], [0.5, "#a382ee"], [1, "#5b21c4"]]
_MARGIN = {"l": 32, "r": 16, "t": 24, "b": 46}
_KEY, _ABOVE_KEY = [0, 0.03], [0.06, 1]


def people_and_ties(result: NetworkResult) -> Animation:
    """Each person keeps a row, near those they meet, and moves along it with their opinion."""
    names, count = result.scenario.names, len(result.adjacency)
    order = reverse_cuthill_mckee(csr_matrix(result.adjacency), True)[::-1].astype(np.int64)
    rows, t = np.argsort(order), _moments(result, result.t, _MOST_FRAMES)
    opinions = _at(t, result.t, result.opinions)
    a, b = np.nonzero(np.triu(result.adjacency))
    title = "<b>The network</b>: strong lines join friends"
    if len(a) > _MOST_LINES:
        title += f" ({_MOST_LINES} of {len(a):,} ties)"
        sample = np.random.default_rng(0).choice(len(a), _MOST_LINES, replace=False)
        a, b = a[sample], b[sample]

    animation = Animation(style.base_layout(margin=_MARGIN))
    across = style.opinion_axis("", showticklabels=False, fixedrange=True)
    animation.add_panel(title, across, _people_axis(result, order, margin=0.025 * count))
    lines = np.stack([opinions[:, a], opinions[:, b], np.full((len(t), len(a)), np.nan)], axis=2)
    friends = _at(t, result.t_S, np.minimum(result.S[:, a, b], result.S[:, b, a])) >= FRIENDLY
    boldness = float(np.clip(8 / np.sqrt(len(a) + 1), 0.4, 0.9))
    for shown, opacity, width in ((~friends, 0.25, 0.6), (friends, 1.0, 1.2)) if len(a) else ():
        animation.add_moving(
            0,
            x=np.where(shown[..., None], lines, np.nan).reshape(len(t), -1),
            y=np.column_stack([rows[a], rows[b], rows[b]]).ravel(),
            mode="lines",
            line={"color": style.translucent(style.NEUTRAL, opacity * boldness), "width": width},
            hoverinfo="skip",
        )
    marker = {
        "size": float(np.clip(90 / np.sqrt(count), 7, 18)),
        "color": (opinions - LOWEST) / (HIGHEST - LOWEST),
        "colorscale": _OPINIONS,
        "line": {"color": "#ffffff", "width": 1},
    }
    animation.add_moving(
        0,
        x=opinions,
        y=rows,
        mode="markers",
        marker=marker,
        text=[style.plain(name) for name in names],
        hovertemplate="%{text}: %{x:.2f}<extra></extra>",
    )
    scale = style.opinion_axis("Mean opinion <i>x</i>", fixedrange=True)
    _add_key(animation, scale, np.linspace(LOWEST, HIGHEST, 64), _OPINIONS, len(t))
    return animation


def sympathy_image(result: NetworkResult) -> Animation:
    """The people stand in the order of the cliques at the end, so that those are blocks."""
    order = np.concatenate(cliques(result))
    count, places = len(order), np.arange(len(order), dtype=np.float64)
    t = _moments(result, result.t_S, min(_MOST_FRAMES, _MOST_CELLS // count**2))
    frames = np.where(result.adjacency > 0, _at(t, result.t_S, result.S), np.nan)
    animation = Animation(style.base_layout(margin=_MARGIN))
    up = _people_axis(result, order)
    # The hover label takes a column's name from its tick, which a hidden axis would not have.
    ticks = {key: up[key] for key in ("tickvals", "ticktext", "showgrid", "zeroline")}
    across = style.axis(range=[-0.5, count - 0.5], showticklabels=False, fixedrange=True, **ticks)
    title = "<b>Sympathy</b> of row for column; blank if they never meet"
    animation.add_panel(title, across, up)
    animation.add_image(
        0,
        places,
        places,
        frames[:, order][:, :, order],
        colorscale=_SYMPATHIES,
        hoverongaps=False,
        hovertemplate="%{y} for %{x}: " * bool(up["tickvals"]) + "%{z:.2f}<extra></extra>",
    )
    scale = style.axis("Sympathy <i>s</i>", range=[0, 1], zeroline=False, fixedrange=True)
    _add_key(animation, scale, np.linspace(0, 1, 64), _SYMPATHIES, len(t))
    return animation


def _people_axis(result: NetworkResult, order: Integers, margin: float = 0) -> style.Json:
    names, count = result.scenario.names, len(order)
    most = _MOST_NAMED if result.scenario.edges else _MOST_NUMBERED
    named = order.tolist() if count <= most else []
    return style.axis(
        "" if named and result.scenario.edges else "People",
        range=[count - 0.5 + margin, -0.5 - margin],
        domain=_ABOVE_KEY,
        tickvals=list(range(len(named))),
        ticktext=[style.plain(names[a]) if result.scenario.edges else str(a + 1) for a in named],
        tickfont={"size": 10},
        automargin=True,
        showgrid=False,
        zeroline=False,
    )


def _add_key(
    animation: Animation, scale: style.Json, x: Floats, colours: object, frames: int
) -> None:
    """A strip of colours. It is a track, since a screen hides still images while others move."""
    animation.add_panel("", scale, style.axis(range=[0, 1], domain=_KEY, visible=False))
    shades = np.broadcast_to(np.linspace(0, 1, len(x)), (frames, 2, len(x)))
    animation.add_image(1, x, np.array([0.0, 1.0]), shades, colorscale=colours, hoverinfo="skip")


def _moments(result: NetworkResult, t: Floats, most: int) -> Floats:
    return np.linspace(0, t[-1], min(len(t), most)) if result.is_thinned else t


def _at(times: Floats, t: Floats, frames: Floats) -> Floats:
    """Frames at other times, along straight lines."""
    place = np.interp(times, t, np.arange(len(t)))
    before = np.minimum(place.astype(int), len(t) - 2)
    part = (place - before).reshape(-1, *[1] * (frames.ndim - 1))
    blended: Floats = (1 - part) * frames[before] + part * frames[before + 1]
    return blended
