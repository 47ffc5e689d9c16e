"""One frame of a run as a still figure for print, with true values on linear axes."""

import textwrap
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.style import INK, Json
from socialfield.models.labelled import Frames

_NOUNS = {"K": "Force", "Q": "Diffusion", "U": "Utility", "V": "Social field"}
_WIDTH, _PANEL_PIXELS = 640, 230
_LETTERS = 60  # that fit along the scale
_MARGIN = {"l": 92, "r": 24, "t": 44, "b": 56}
_FRAME = {"showline": True, "linecolor": INK, "mirror": True, "ticks": "outside"}
_FRAME |= {"showgrid": False, "zeroline": False, "automargin": True}
_HATCHING = ("", "/", ".", "\\", "x", "-")
_MAPS_IN_A_ROW = 3
_INHABITED = 0.01  # of a group's highest probability
_DWARFED = 20  # a wall so much higher than all that people feel is left to run off the plot


def snapshot(frames: Frames, shown: Sequence[str]) -> tuple[list[Json], Json]:
    """The traces and the layout, for `frames` that hold one frame."""
    if "choice" in frames.places:
        return _bars(frames)
    if len(frames.names) > len(style.COLOURS):
        return _people(frames)
    return _maps(frames, shown) if len(frames.places) == 2 else _curves(frames, shown)


def _layout(frames: Frames, rows: int, **settings: object) -> Json:
    time = f"{frames.t[0]:.6g} {style.plain(frames.meaning.time_unit)}".rstrip()
    title = {"text": f"<i>t</i> = {time}", "font": {"size": 14}, "x": 0}
    title |= {"xref": "paper", "yref": "paper", "y": 1, "yanchor": "bottom", "pad": {"b": 8}}
    return {
        "template": {"layout": {}},  # or Plotly adds its own look
        "font": {"family": "Helvetica, Arial, sans-serif", "size": 14, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "width": _WIDTH,
        "height": rows * _PANEL_PIXELS + 70 * (rows == 1) + _MARGIN["t"] + _MARGIN["b"],
        "margin": _MARGIN | ({"r": 64} if frames.meaning.ends else {}),  # the last word juts out
        "title": title,
        "showlegend": len(frames.names) > 1,
        "legend": style.LEGEND | {"x": 0.5, "xanchor": "center"},
    } | settings


def _axis(title: str, **settings: object) -> Json:
    return style.axis(title, type="linear", **_FRAME) | settings


def _symbol(name: str) -> str:
    """Such as Q12, with its indices lowered."""
    stem = name.rstrip("0123456789")
    return f"<i>{stem}</i>" + f"<sub>{name[len(stem) :]}</sub>" * (stem != name)


def _title(name: str) -> str:
    return "Probability density" if name == "P" else f"{_NOUNS.get(name[0], '')} {_symbol(name)}"


def _wrapped(text: str, letters: int) -> str:
    return "<br>".join(map(style.plain, textwrap.wrap(text, letters, break_long_words=False)))


def _worded_ticks(frames: Frames) -> Json:
    """The words of a scale: at its ends, or each answer amid its points."""
    meaning, x = frames.meaning, next(iter(frames.axes.values()))
    ticks = list(zip(meaning.ends, (x[0], x[-1]), strict=False))
    for answer, points in groupby(zip(meaning.answers, x, strict=False), lambda it: it[0]):
        ticks.append((answer, np.mean([place for _, place in points])))
    if not ticks:
        return {}
    letters = max(_LETTERS // max(len(ticks), 5), 12)
    texts = [_wrapped(word, letters) for word, _ in ticks]
    places = [float(place) for _, place in ticks]
    return {"tickvals": places, "ticktext": texts, "ticklabeloverflow": "allow"}


def _values(frames: Frames, name: str) -> Floats:
    """As [group, axis, ...]. P is a density, so that the picture does not depend on the grid."""
    cell = np.prod([x[1] - x[0] for x in frames.axes.values()]) if name == "P" else 1.0
    values: Floats = frames.folded(name)[0] / cell
    return values


def _limits(values: Floats, P: Floats) -> list[float] | None:
    """Far from a firm group's preference, its field can be 1e70 times what anybody feels."""
    felt = values[_INHABITED * P.max(axis=1, keepdims=True) <= P]
    # A group that has gathered on one point feels nothing, so the nearer half counts too.
    reach = max(np.abs(felt).max(), np.median(np.abs(values), axis=1).max())
    if np.abs(values).max() <= _DWARFED * reach or not reach:
        return None
    return [float(max(values.min(), -2 * reach)), float(min(values.max(), 2 * reach))]


def _curves(frames: Frames, shown: Sequence[str]) -> tuple[list[Json], Json]:
    """A panel for each quantity. In three dimensions or more, the density along each axis."""
    axes, traces = frames.axes, list[Json]()
    if len(axes) == 1:
        panels = [(next(iter(axes)), name, _values(frames, name)) for name in shown]
    else:
        P, every = frames.folded("P")[0], range(1, len(axes) + 1)
        panels = [
            (place, "P", P.sum(axis=tuple(set(every) - {k})) / (x[1] - x[0]))
            for k, (place, x) in enumerate(axes.items(), start=1)
        ]
    layout = _layout(frames, len(panels))
    domains = style.columns(len(panels), (0.1 if len(axes) == 1 else 0.3) / len(panels))[::-1]
    for k, (place, name, values) in enumerate(panels):
        suffix, x = style.axis_suffix(k), axes[place]
        is_named = len(axes) > 1 or k == len(panels) - 1
        layout[f"xaxis{suffix}"] = _axis(
            (_wrapped(frames.meaning.question, _LETTERS) or f"Opinion {_symbol(place)}") * is_named,
            anchor=f"y{suffix}",
            range=[x[0], x[-1]],
            showticklabels=is_named,
            **_worded_ticks(frames),
        )
        up = _axis(_title(name), anchor=f"x{suffix}", domain=domains[k])
        if name != "P" and (limits := _limits(values, frames.fields["P"][0])):
            room = 0.04 * (limits[1] - limits[0])
            up["range"] = [limits[0] - room, limits[1] + room]
        layout[f"yaxis{suffix}"] = up | ({"rangemode": "tozero"} if name == "P" else {})
        traces += [
            {"x": x, "y": values[a].tolist(), "xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
            | {"mode": "lines", "line": style.group_line(a, width=2), "name": style.plain(group)}
            | {"legendgroup": str(a), "showlegend": not k}
            for a, group in enumerate(frames.names)
        ]
    return traces, layout


def _bars(frames: Frames) -> tuple[list[Json], Json]:
    choices = [style.plain(str(choice)) for choice in frames.places["choice"]]
    traces = [
        {"type": "bar", "x": choices, "y": shares.tolist(), "name": style.plain(group)}
        | {"marker": {"color": style.COLOURS[a], "pattern": {"shape": _HATCHING[a]}}}
        for a, (group, shares) in enumerate(zip(frames.names, frames.fields["P"][0], strict=True))
    ]
    axes = {"xaxis": _axis("", type="category"), "yaxis": _axis(f"Share {_symbol('P')}")}
    return traces, _layout(frames, 1, **axes)


def _colours(name: str, values: Floats, domain: Sequence[float]) -> Json:
    """A colour axis that also reads in grey, with its key beside a row of maps."""
    key = {"title": {"text": _title(name), "side": "right", "font": {"size": 14}}, "thickness": 12}
    key |= {"y": sum(domain) / 2, "len": domain[1] - domain[0], "exponentformat": "e"}
    key["ticksuffix"] = "\u00a0"  # or the title touches the longest number
    limits = {"cmin": float(values.min()), "cmax": float(values.max())}
    return {"colorscale": "Viridis", "colorbar": key, **limits}


def _people(frames: Frames) -> tuple[list[Json], Json]:
    """A row for each person, since there are too many for a curve each."""
    density, names = _values(frames, "P"), [style.plain(name) for name in frames.names]
    image = {"x": frames.axes["x"], "y": names, "z": density.tolist(), "coloraxis": "coloraxis"}
    return [image | {"type": "heatmap"}], _layout(
        frames,
        2,
        xaxis=_axis(f"Opinion {_symbol('x')}"),
        yaxis=_axis("", type="category", autorange="reversed"),
        coloraxis=_colours("P", density, [0, 1]),
    )


def _maps(frames: Frames, shown: Sequence[str]) -> tuple[list[Json], Json]:
    """A map of the plane for each group, and for each quantity a scale of colours."""
    (across, x), (up, y) = frames.axes.items()
    count, traces = min(len(frames.names), _MAPS_IN_A_ROW), list[Json]()
    rows = -(-len(frames.names) // count)
    columns = style.columns(count, 0.06)
    domains = style.columns(rows * len(shown), 0.26 / (rows * len(shown)))[::-1]
    layout = _layout(frames, rows * len(shown), annotations=[], width=210 + 215 * count)
    layout["title"] |= {"x": 1, "xref": "container", "xanchor": "right", "pad": {"b": 8, "r": 12}}
    for q, name in enumerate(shown):
        values, own = _values(frames, name), domains[q * rows : (q + 1) * rows]
        colours = f"coloraxis{style.axis_suffix(q)}"
        layout[colours] = _colours(name, values, [own[-1][0], own[0][1]])
        for a, group in enumerate(frames.names):
            suffix, (row, column) = style.axis_suffix(len(traces)), divmod(a, count)
            on = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "coloraxis": colours}
            traces.append({"type": "heatmap", "x": x, "y": y, "z": values[a].T.tolist()} | on)
            is_last = q == len(shown) - 1 and a + count >= len(frames.names)
            square = {"constrain": "domain", "dtick": 0.25}
            layout[f"xaxis{suffix}"] = _axis(
                f"Opinion {_symbol(across)}" * is_last,
                anchor=on["yaxis"],
                domain=columns[column],
                **square,
            )
            layout[f"yaxis{suffix}"] = _axis(
                f"Opinion {_symbol(up)}" * (not column), showticklabels=not column, **square
            ) | {"anchor": on["xaxis"], "scaleanchor": on["xaxis"], "domain": own[row]}
            layout["annotations"].append(
                style.heading(style.plain(group), on["xaxis"], on["yaxis"])
            )
    return traces, layout
