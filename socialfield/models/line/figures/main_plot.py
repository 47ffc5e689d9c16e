"""The main picture: opinions, the social fields that they make, and the utilities that are given.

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
from socialfield.models.line.figures import given, paper
from socialfield.models.line.figures.axes import at_time, end_words, opinions_across, time_across
from socialfield.models.line.figures.details import history
from socialfield.models.line.figures.given import people
from socialfield.models.line.figures.look import USUAL, Look
from socialfield.models.line.individuals.simulate import IndividualsResult
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import EQUATION_NAMES

OPINIONS, FIELDS, UTILITIES = range(3)
_MOST_RINGS = 100
_EMPTY = 0.02  # where curve and formula are both below this density, rings would only clutter
_MOST_VALLEYS = 4
_ROOM_BELOW = 0.08

_INK = "#e8474c"  # of the followed person; no group has it
_PILE = 0.2  # dots stand up to this part of the panel above their field, so that crowds show
_RAISED = 0.3  # the followed person stands clear of them
_FINEST_X, _FINEST_Y = 0.001, 200  # for the dots: a step in x, and the steps in a panel's height
_LONGEST_ARROW = 0.14
_GOLDEN = (5**0.5 - 1) / 2


class PinnedRun(NamedTuple):
    """A pinned run, at the times of the present one."""

    run: LineResult
    twins: Mapping[int, int]  # for its groups, those of the present run


def main_plot(
    result: LineResult,
    overlay: LineResult | None = None,
    pinned: PinnedRun | None = None,
    look: Look = USUAL,
) -> Animation:
    """P and V of a run, as thin lines those of `overlay`, and as broad ones those of `pinned`."""
    scenario, runs = result.scenario, [result, overlay] if overlay else [result]
    p_scale, v_scale = _scales(runs, pinned, look)
    key = "▲ preferred \u2002● valley"
    if overlay:
        key = f"thin lines: {EQUATION_NAMES[overlay.scenario.equation]}"
    animation = _panels(result, p_scale, v_scale, {"text": key, "opacity": 0.75})
    places, depths = _valleys(result.x, result.V)
    for a, name in enumerate(map(style.plain, scenario.names)):
        if scenario.groups[a].broadcaster:
            _add_broadcaster(animation, result, a, p_scale)
            continue
        colour, line = style.COLOURS[a], style.group_line(a)
        fill = {"fill": "tozeroy", "fillcolor": style.translucent(colour, 0.2)}
        density = result.P[:, a] / result.dx
        animation.add_curve(OPINIONS, result.x, density, p_scale, name=name, line=line, **fill)
        animation.add_curve(FIELDS, result.x, result.V[:, a], v_scale, name=name, line=line)
        if overlay:
            other = f"{name}, {EQUATION_NAMES[overlay.scenario.equation]}"
            thin = {"name": other, "line": {"color": colour, "width": 1.2}}
            animation.add_curve(OPINIONS, result.x, overlay.P[:, a] / result.dx, p_scale, **thin)
            animation.add_curve(FIELDS, result.x, overlay.V[:, a], v_scale, **thin)
        given.add_preference(animation, result, a, _under(p_scale))
        animation.add_marks(
            FIELDS,
            places[:, a],
            v_scale.heights(depths[:, a]),
            name=name,
            marker={"symbol": "circle", "size": 9, "color": colour},
            hovertemplate="Valley at %{x}",
        )
    if pinned:
        _add_pinned(animation, pinned, p_scale, v_scale)
    _add_chosen(animation, runs, p_scale, look)
    return animation


def _scales(
    runs: Sequence[LineResult], pinned: PinnedRun | None, look: Look
) -> tuple[SoftScale, SoftScale]:
    """The scales of the opinions of all runs, and of the fields of the first."""
    result = runs[0]
    v_scale = scales.inhabited_scale(result.V, result.P)
    if pinned:
        runs, both = [*runs, pinned.run], (result, pinned.run)
        # A field that is flat has a scale of no meaning.
        v_scales = [scales.inhabited_scale(it.V, it.P) for it in both if it.V.max() > 1e-200]
        v_scale = scales.common_scale(v_scales or [v_scale])
    moving = (it.P[:, people(it.scenario)] if it.scenario.broadcasters else it.P for it in runs)
    limits = (np.array([P.min(), P.max()]) / it.dx for P, it in zip(moving, runs, strict=True))
    return look.scale(scales.density_scale(*limits)), look.scale(v_scale)


def _under(scale: SoftScale) -> float:
    """The height of marks under the opinions."""
    return -0.55 * _ROOM_BELOW * float(scale.heights(scale.top))


def _add_broadcaster(animation: Animation, result: LineResult, a: int, scale: SoftScale) -> None:
    """Its spread is pale, and may run off the plot. It feels no field."""
    colour, name = style.COLOURS[a], style.plain(result.scenario.names[a])
    pale = {"line": style.group_line(a, 1, 0.7), "fillcolor": style.translucent(colour, 0.1)}
    density = result.P[:, a] / result.dx
    animation.add_curve(OPINIONS, result.x, density, scale, name=name, fill="tozeroy", **pale)
    given.add_broadcaster(animation, result, a, float(scale.heights(scale.top)))


def _add_pinned(
    animation: Animation, pinned: PinnedRun, p_scale: SoftScale, v_scale: SoftScale
) -> None:
    """Each group in the colour of its twin. One that is gone takes a colour that is free."""
    run, twins = pinned
    free = iter(range(len(twins), len(style.COLOURS)))
    for a, name in enumerate(run.scenario.names):
        line = pinned_line(style.group_line(twins[a] if a in twins else next(free)))
        look = {"name": f"{style.plain(name)}, pinned", "line": line}
        animation.add_curve(OPINIONS, run.x, run.P[:, a] / run.dx, p_scale, **look)
        if a not in run.scenario.broadcasters:
            animation.add_curve(FIELDS, run.x, run.V[:, a], v_scale, **look)


def _panels(
    result: LineResult, p_scale: SoftScale, v_scale: SoftScale, key: style.Json
) -> Animation:
    """Those of opinions and fields, with the annotation `key` above the right end of the lower."""
    scenario = result.scenario
    layout = style.base_layout(
        xaxis=opinions_across(scenario, labelled=False, anchor="y", matches="x2"),
        yaxis=style.axis(domain=[0.47, 1], **p_scale.axis_settings(_ROOM_BELOW)),
        xaxis2=opinions_across(scenario, anchor="y2"),
        yaxis2=style.axis(domain=[0, 0.38], anchor="x2", **v_scale.axis_settings(_ROOM_BELOW)),
        annotations=[
            _title("Opinions", "P", OPINIONS),
            _title("Social field", "V", FIELDS),
            style.heading("", "x2", "y2", x=1, xanchor="right", name="key") | key,
        ],
    )
    animation = Animation(layout)
    animation.mark_if_compressed(OPINIONS, p_scale)
    animation.mark_if_compressed(FIELDS, v_scale)
    return animation


def _title(noun: str, symbol: str, panel: int) -> style.Json:
    text, suffix = f"<b>{noun}</b> <i>{symbol}</i>(<i>x</i>,<i>t</i>)", style.axis_suffix(panel)
    return style.heading(text, f"x{suffix}", f"y{suffix}", font={"size": 14})


def _add_chosen(
    animation: Animation,
    runs: Sequence[LineResult],
    scale: SoftScale,
    look: Look,
    keys: Sequence[str] = (),
) -> None:
    """What `look` asks for, the `keys` of the opinions, and the words under the lowest panel."""
    result, keys = runs[0], list(keys)
    if result.scenario.broadcasters:
        keys.append("◆ broadcaster")
    if look.total:
        line = {"color": style.NEUTRAL, "width": 3.5}
        density = paper.total(result) / result.dx
        animation.add_curve(OPINIONS, result.x, density, scale, name="All groups", line=line)
        keys.append("grey: all groups")
    for run in runs:
        if look.stationary and run.scenario.equation == "fokker-planck":
            _add_stationary_formula(animation, run, scale)
            keys.append("○ stationary formula")
    notes = animation.layout["annotations"]
    if keys:
        inside: style.Json = {"x": 1, "xanchor": "right", "yanchor": "top", "opacity": 0.75}
        notes.append(style.heading(" \u2002".join(keys), **inside))
    if look.shows_utility(result.scenario):
        _add_utility_panel(animation, result)
    else:
        notes += end_words(result.scenario, FIELDS)


def _add_stationary_formula(animation: Animation, run: LineResult, scale: SoftScale) -> None:
    """As rings, so that the curve shows through where the two agree."""
    some = slice(None, None, -(-len(run.x) // _MOST_RINGS))
    density = paper.stationary_formula(run)[..., some] / run.dx
    density[np.maximum(density, run.P[..., some] / run.dx) < _EMPTY] = np.nan
    for a in people(run.scenario):
        ring = {
            "size": 6,
            "color": "rgba(0,0,0,0)",
            "line": {"color": style.COLOURS[a], "width": 1},
        }
        name = f"{style.plain(run.scenario.names[a])}, stationary formula"
        animation.add_curve(
            OPINIONS, run.x[some], density[:, a], scale, name=name, mode="markers", marker=ring
        )


def _add_utility_panel(animation: Animation, result: LineResult) -> None:
    """Under the field, so that its peaks stand under the valleys. In a low plot, beside it."""
    layout, scenario = animation.layout, result.scenario
    span = given.add_utilities(animation, result, UTILITIES)
    layout["yaxis"]["domain"], layout["yaxis2"]["domain"] = [0.6, 1], [0.29, 0.53]
    layout["xaxis2"] = opinions_across(scenario, labelled=False, anchor="y2")
    layout["xaxis3"] = opinions_across(scenario, anchor="y3", matches="x2")
    layout["yaxis3"] = style.axis(
        domain=[0, 0.22], anchor="x3", range=span, fixedrange=True, zeroline=False, nticks=4
    )
    notes = layout["annotations"]
    notes += [_title("Utility", "U", UTILITIES), *end_words(scenario, UTILITIES)]
    has_two = any("interaction_utility" in trace.get("meta", ()) for trace in animation.traces)
    key = "given" + "; thin: in meetings" * has_two
    notes.append(style.heading(key, "x3", "y3", x=1, xanchor="right", opacity=0.75, name="key"))
    without_keys = [note for note in notes if note.get("name") != "key"]
    beside = opinions_across(scenario, anchor="y2", domain=[0, 0.45], showticklabels=True)
    layout["meta"] = {
        "low": {
            "annotations": without_keys + end_words(scenario, FIELDS),
            "xaxis": {"showticklabels": True},  # those beneath are no longer its own
            "yaxis": {"domain": [0.61, 1]},
            "xaxis2": beside,
            "yaxis2": {"domain": [0, 0.33]},
            "xaxis3": {"domain": [0.57, 1]},
            "yaxis3": {"domain": [0, 0.33]},
        }
    }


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
    look: Look = USUAL,
) -> Animation:
    """The main plot, with the curves of `smooth` and the thin lines of `overlay`."""
    scenario, runs = result.scenario, [run for run in (result, smooth, overlay) if run]
    histogram, curves = result.P / result.dx, (smooth or result).P / result.dx
    p_scale, v_scale = _scales(runs, pinned, look)
    keys = ["bars: people", f"lines: {EQUATION_NAMES[(smooth or result).scenario.equation]}"]
    if overlay:
        keys.append(f"thin: {EQUATION_NAMES[overlay.scenario.equation]}")
    force = {"text": f"Force on {_person(result)}", "font": {"color": _INK}}
    animation = _panels(result, p_scale, v_scale, force)
    names = [style.plain(name) for name in scenario.names]
    # These come first and have a fill, by which the pencil finds the curve to draw on.
    for a, name in enumerate(names):
        if scenario.groups[a].broadcaster:
            _add_broadcaster(animation, result, a, p_scale)
            continue
        own = {"name": name, "line": style.group_line(a, width=2)}
        clear = {"fill": "tozeroy", "fillcolor": style.translucent(style.COLOURS[a], 0)}
        animation.add_curve(OPINIONS, result.x, curves[:, a], p_scale, **own, **clear)
        animation.add_curve(FIELDS, result.x, result.V[:, a], v_scale, **own)
    edges = (result.x[:, None] + [-result.dx / 2, result.dx / 2]).ravel()
    for a, name in enumerate(names):
        if scenario.groups[a].broadcaster:
            continue
        colour = style.COLOURS[a]
        bars = {"fill": "tozeroy", "fillcolor": style.translucent(colour, 0.3)}
        outline = {"color": style.translucent(colour, 0.4), "width": 0.5}
        heights = histogram[:, a].repeat(2, axis=1)
        animation.add_curve(OPINIONS, edges, heights, p_scale, name=name, line=outline, **bars)
        if overlay:
            line, density = {"color": colour, "width": 1}, overlay.P[:, a] / result.dx
            animation.add_curve(OPINIONS, result.x, density, p_scale, name=name, line=line)
        given.add_preference(animation, result, a, _under(p_scale))
    if pinned:
        _add_pinned(animation, pinned, p_scale, v_scale)
    _add_chosen(animation, runs, p_scale, look, keys)
    _add_people(animation, result, v_scale)
    return animation


def _person(result: IndividualsResult) -> str:
    group = result.scenario.names[result.path_groups[result.followed]]
    return f"Person {result.followed + 1} ({style.plain(group)})"


def _add_people(animation: Animation, result: IndividualsResult, scale: SoftScale) -> None:
    top, persons = float(scale.heights(scale.top)), np.arange(len(result.path_groups))
    # Whoever is on a wall that leaves the plot stays in sight at its top.
    ground = np.minimum(result.along_paths(scale.heights(result.V)), (0.94 - _RAISED) * top)
    heights = ground + _PILE * top * ((persons + 1) * _GOLDEN % 1)
    # A broadcaster is no crowd. Its sample lies out of sight, so that all keep their numbers.
    heights[:, np.isin(result.path_groups, result.scenario.broadcasters)] = -5 * top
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
        customdata=persons + 1,
        hovertemplate="Person %{customdata} at %{x}<extra>Click to follow</extra>",
    )
    # Jumps end on the grid's points. Half a grain is under a pixel.
    across = result.dx if result.scenario.equation == "jumps" else _FINEST_X
    animation.coarsen(dots, x=across, y=top / _FINEST_Y)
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


def crowd_history(result: IndividualsResult, look: Look = USUAL) -> Animation:
    """The heat maps with the followed person's path, and beside them the force on that person."""
    groups = len(result.scenario.groups)
    *domains, beside = style.columns(groups + 1, 0.04)
    animation = history(result, look, domains)
    force: Floats = result.path_forces[:, result.followed]
    scale = _force_scale(result)
    scale = SoftScale(
        scale.knee,
        scales.round_up(min(max(1.05 * np.abs(force).max(), scale.knee), 1000 * scale.knee)),
        signed=True,
    )
    scale, time = look.scale(scale), time_across(result.scenario, result.t[-1], domain=beside)
    force_axis = style.axis(side="right", **scale.axis_settings())
    animation.layout["margin"]["r"] = 56
    animation.add_panel(f"Force on person {result.followed + 1}", time, force_axis)
    animation.mark_if_compressed(groups, scale)
    shape = "hv" if result.scenario.equation == "jumps" else "linear"
    line = {"color": _INK, "width": 1.5, "shape": shape}
    common = {"x": result.t, "mode": "lines", "line": line, "name": _person(result)}
    animation.add(
        int(result.path_groups[result.followed]),
        y=result.paths[:, result.followed],
        hovertemplate="At %{y} at " + at_time(result.scenario),
        **common,
    )
    animation.add(
        groups,
        y=scale.heights(force),
        customdata=force,
        hovertemplate="Force %{customdata:.3g} at " + at_time(result.scenario),
        **common,
    )
    animation.add_cursor(groups, result.t, force_axis["range"], result.scenario.changes)
    return animation
