"""A game's states as a picture: the flow, the rest points, the path and the state now."""

from typing import Any

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.figures.pinned_run import pairing_key
from socialfield.models.choices.equations import ChoiceResult
from socialfield.models.game.equations import Stability, game_rest_points, rates_of, rhs
from socialfield.models.game.scenario import GameScenario
from socialfield.models.game.simplex import Polygon, Segments, Shape, Square, shape_of
from socialfield.scenario.timeline import segment_of_frames

_MOST_CHANGING_VALUES = 1_000_000  # of one trace; past that it shows the last segment throughout
_ARROW = 0.075
_FAINT = style.translucent(style.NEUTRAL, 0.75)
_MARKS: dict[Stability, tuple[str, str]] = {  # filling and rim
    "stable": (style.COLOURS[2], style.COLOURS[2]),
    "unstable": ("rgba(0,0,0,0)", style.COLOURS[1]),
    "neutral": (style.translucent(style.NEUTRAL, 0.35), style.NEUTRAL),
}
_HINT = ": click to set the start"


def simplex(result: ChoiceResult, scenario: GameScenario, edit: str) -> Animation:
    """A press in it applies `edit`."""
    shape = shape_of(*result.P.shape[1:])
    animation = Animation(style.base_layout(showlegend=True, legend=style.LEGEND))
    if isinstance(shape, Polygon):
        _add_polygon(animation, shape, scenario)
    else:
        (_add_square if isinstance(shape, Square) else _add_segments)(animation, scenario)
    if shape.lattice():
        _add_flow(animation, shape, scenario, result.t)
    _add_paths(animation, shape.places(result.P), scenario)
    animation.allow_pointing(edit)
    animation.layout["meta"]["hint"] = _HINT  # for files and notebooks to leave out
    return animation


def _title(words: str) -> str:
    return f"<b>{words}</b>{_HINT}"


def _hidden_axis(low: float, high: float, **settings: Any) -> style.Json:
    return {"range": [low, high], "visible": False, "fixedrange": True, **settings}


def _add_outline(animation: Animation, points: Floats) -> None:
    line = {"color": _FAINT, "width": 1.5}
    animation.add(0, **_xy(points), mode="lines", line=line, hoverinfo="skip", showlegend=False)


def _share_axis(title: str, **settings: Any) -> style.Json:
    settings |= {"tickformat": ".0%", "zeroline": False, "showgrid": False, "fixedrange": True}
    return style.axis(title, range=[-0.05, 1.05], **settings)


def _add_segments(animation: Animation, scenario: GameScenario) -> None:
    names, (first, second) = scenario.names, map(style.plain, scenario.labels)
    across = _share_axis(f"Share of {first}; the rest play {second}")
    if len(names) == 1:
        up = _hidden_axis(-1, 1)
    else:
        ticks: style.Json = {"tickvals": -np.arange(len(names)), "automargin": True}
        ticks["ticktext"] = [style.plain(name) for name in names]
        up = style.axis(range=[0.5 - len(names), 0.5], showgrid=False, zeroline=False, **ticks)
    animation.add_panel(_title("Flow" if len(names) == 1 else "States"), across, up)
    rows = [[(0, -a), (1, -a), (np.nan, np.nan)] for a in range(len(names))]
    _add_outline(animation, np.concatenate(rows))


def _add_square(animation: Animation, scenario: GameScenario) -> None:
    first = style.plain(scenario.labels[0])
    across, up = (
        _share_axis(f"{first} among {style.plain(name)}", constrain="domain")
        for name in scenario.names
    )
    animation.add_panel(_title("Flow"), across, up | {"scaleanchor": "x"})
    _add_outline(animation, np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)], dtype=float))


def _add_polygon(animation: Animation, shape: Polygon, scenario: GameScenario) -> None:
    corners = shape.corners
    (left, bottom), (right, top) = corners.min(axis=0), corners.max(axis=0)
    animation.layout["margin"] = animation.layout["margin"] | {"l": 16, "t": 34}
    animation.add_panel(
        _title("Flow" if shape.lattice() else "States" if shape.count == 3 else "Projection"),
        _hidden_axis(left - 0.12, right + 0.12, constrain="domain"),
        _hidden_axis(bottom - 0.12, top + 0.14, constrain="domain", scaleanchor="x"),
    )
    animation.layout["annotations"][0]["yshift"] = 12  # clear of the top corner's name
    _add_outline(animation, np.vstack([corners, corners[:1]]))
    for k, (label, (x, y)) in enumerate(zip(scenario.labels, corners, strict=True)):
        font = {"color": style.choice_line(k)["color"], "size": 13}
        place = {"x": x, "y": y, "yshift": 19 if y > -1e-9 else -19, "showarrow": False}
        place["xshift"] = 20 * x * (shape.count > 4)  # clear of the edges
        name = {"text": f"<b>{style.short(label)}</b>", "font": font}
        animation.layout["annotations"].append(name | place)


def _add_flow(animation: Animation, shape: Shape, scenario: GameScenario, t: Floats) -> None:
    # A change at the very end has no effect, so the last frame is taken just before it.
    scenarios, index = segment_of_frames(scenario, np.minimum(t, np.nextafter(t[-1], 0)))
    shown, of_frame = np.unique(index, return_inverse=True)
    games = [scenarios[k] for k in shown]

    def add(by_segment: list[Floats], **trace: Any) -> None:
        """Points [point, coordinate], which follow the timed changes if there are any."""
        if not (most := max(map(len, by_segment))):
            return
        if len(games) == 1 or 2 * most * len(t) > _MOST_CHANGING_VALUES:
            animation.add(0, **_xy(by_segment[-1]), **trace)
            return
        padded = np.full((len(games), most, 2), np.nan)
        for row, points in zip(padded, by_segment, strict=True):
            row[: len(points)] = points
        animation.add_moving(0, x=padded[of_frame, :, 0], y=padded[of_frame, :, 1], **trace)

    quiet = {"mode": "lines", "hoverinfo": "skip"}
    if isinstance(shape, Segments):
        add(
            [_growth_curve(game) for game in games],
            name="growth",
            line=style.choice_line(0),
            **quiet,
        )
    line = {"color": _FAINT, "width": 1.2}
    add([_arrows(shape, game) for game in games], line=line, showlegend=False, **quiet)
    found = [game_rest_points(game) for game in games]
    for stability, (filling, rim) in _MARKS.items():
        states = [[rest.P for rest in rests if rest.stability == stability] for rests in found]
        add(
            [shape.places(np.reshape(p, (-1, shape.groups, shape.count)))[:, 0] for p in states],
            mode="markers",
            name=stability,
            marker={"size": 17, "color": filling, "line": {"color": rim, "width": 2}},
            hovertemplate=f"{stability} rest point<extra></extra>",
        )


def _growth_curve(game: GameScenario) -> Floats:
    """dP/dt over the segment, scaled to fit."""
    rates, shares = rates_of(game), np.linspace(0, 1, 61)
    growth = np.array([rhs(rates, np.array([[p, 1 - p]]))[0, 0] for p in shares])
    return np.column_stack([shares, 0.85 * growth / (np.abs(growth).max() or 1)])


def _arrows(shape: Shape, game: GameScenario) -> Floats:
    """Strokes with gaps between them. A length goes with the root of the speed, to stay visible."""
    rates, states = rates_of(game), np.array(shape.lattice())
    middles = shape.places(states)[:, 0]
    flow = shape.places(np.array([rhs(rates, p) for p in states]))[:, 0]
    speed = np.linalg.norm(flow, axis=1, keepdims=True)
    along = _ARROW * flow / np.maximum(np.sqrt(speed * speed.max()), 1e-300)
    # The segment's picture is twice as high as it is wide, in its own units.
    across = along[:, ::-1] * (-1, 2 if isinstance(shape, Segments) else 1)
    tips = middles + along / 2
    barbs = [tips - 0.35 * along + side * 0.2 * across for side in (1, -1)]
    strokes = [tips - along, tips, barbs[0], tips, barbs[1], np.full_like(tips, np.nan)]
    return np.stack(strokes, axis=1).reshape(-1, 2)


def _add_paths(animation: Animation, places: Floats, scenario: GameScenario) -> None:
    """`places` is [frame, dot, coordinate]."""
    dots = places.shape[1]
    for a in range(dots):
        path, colour = places[:, a], style.COLOURS[a]
        key: style.Json = {"name": style.plain(scenario.names[a]), "showlegend": dots > 1}
        line, count = style.group_line(a, opacity=0.8), len(scenario.names)
        key |= pairing_key(f"path {a + 1} of {count}", a)
        animation.add(0, **_xy(path), mode="lines", line=line, hoverinfo="skip", **key)
        quiet = {"mode": "markers", "showlegend": False, "hoverinfo": "skip"}
        start = {"symbol": "diamond", "size": 9, "color": colour}
        animation.add(0, **_xy(path[:1]), marker=start, **quiet)
        now = {"size": 12, "color": colour, "line": {"color": "#ffffff", "width": 1.5}}
        key = pairing_key(f"dot {a + 1} of {count}", a)
        animation.add_moving(0, x=path[:, :1], y=path[:, 1:], marker=now, **quiet, **key)


def _xy(points: Floats) -> style.Json:
    """The coordinates of a trace that stands still, where None leaves a gap."""
    x, y = np.where(np.isnan(points), np.array(None), points.round(4)).T.tolist()
    return {"x": x, "y": y}
