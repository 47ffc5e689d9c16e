"""The screens of a run as one Plotly figure, with a slider for the time."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from socialfield.arrays import Floats, Integers
from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.figures.style import Json

_MOST_MOMENTS, _MOST_VALUES = 11, 20_000  # a notebook stores them all
_IN_A_ROW, _ROW_PIXELS, _GAP = 3, 400, 0.1
_AXIS_KEYS = ("xaxis", "yaxis", "xref", "yref", "anchor", "scaleanchor", "matches")
_AXIS = re.compile(r"^([xy](?:axis)?)(\d*)\b")


def with_time_slider(
    screens: Sequence[Animation], t: Floats, stops: Integers, legend: Sequence[str]
) -> Json:
    """The `traces`, `layout` and `frames`. `legend` names groups that the screens do not.

    The slider offers some of the frames whose indices are `stops`.
    """
    whole = _side_by_side(screens)
    end, moments = _moving_at(whole, 1), _moments(whole, t, stops)
    traces = [_filled(trace, end.get(k, {})) for k, trace in enumerate(whole.traces)]
    _fill_legend(traces, legend)
    layout = whole.layout | {"sliders": [_slider(moments)], "showlegend": True}
    return {"traces": traces, "layout": layout, "frames": moments}


def _side_by_side(screens: Sequence[Animation]) -> Animation:
    count = len(screens)
    across, rows = style.columns(min(count, _IN_A_ROW), _GAP), -(-count // _IN_A_ROW)
    down = style.columns(rows, _GAP)[::-1]
    margin = {"l": 64, "r": 24, "t": 28, "b": 48}
    whole = Animation(style.base_layout(margin=margin, height=rows * _ROW_PIXELS + 110))
    panels = 0
    for k, screen in enumerate(screens):
        spans = {"x": across[k % _IN_A_ROW], "y": down[k // _IN_A_ROW]}
        for key, value in screen.layout.items():
            if key.startswith(("xaxis", "yaxis")):
                domain = np.interp(value.get("domain", [0, 1]), [0, 1], spans[key[0]]).tolist()
                whole.layout[_renumbered(key, panels)] = _moved(value, panels) | {"domain": domain}
            elif key in ("annotations", "shapes"):
                moved = [_moved({"xref": "x", "yref": "y"} | item, panels) for item in value]
                whole.layout.setdefault(key, []).extend(moved)
        if hint := screen.layout.get("meta", {}).get("hint"):
            for title in whole.layout["annotations"]:
                title["text"] = title["text"].replace(hint, "")
        first, unlisted = len(whole.traces), not screen.layout["showlegend"]
        whole.tracks += [replace(track, trace=first + track.trace) for track in screen.tracks]
        whole.traces += [
            _moved(trace, panels) | ({"showlegend": False} if unlisted else {})
            for trace in screen.traces
        ]
        panels += sum(key.startswith("xaxis") for key in screen.layout)
    return whole


def _renumbered(name: str, panels: int) -> str:
    """An axis, such as "x2", "xaxis" or "y domain", after so many earlier panels."""
    return _AXIS.sub(lambda m: m[1] + style.axis_suffix(int(m[2] or 1) - 1 + panels), name)


def _moved(item: Json, panels: int) -> Json:
    return item | {key: _renumbered(item[key], panels) for key in _AXIS_KEYS if key in item}


def _filled(trace: Json, changes: Json) -> Json:
    filled = trace | changes
    if "marker.color" in filled:
        filled["marker"] = filled.get("marker", {}) | {"color": filled.pop("marker.color")}
    return filled


def _moving_at(animation: Animation, progress: float) -> dict[int, Json]:
    """The values that move, by trace and key, as `assets/js/player/screen.js` finds them."""
    moving: dict[int, Json] = {}
    for track in animation.tracks:
        trace, changes = animation.traces[track.trace], moving.setdefault(track.trace, {})
        values = track.frames[round(progress * (len(track.frames) - 1))]
        if track.key == "z":
            values = values.reshape(len(trace["y"]), -1)
        changes[track.key] = values.astype(np.float32)
        if knee := trace.get("meta", {}).get("knee"):
            changes["customdata"] = (knee * np.sinh(values)).astype(np.float32)
    return moving


def _fill_legend(traces: list[Json], groups: Sequence[str]) -> None:
    """One entry for each name."""
    seen = set()
    for trace in traces:
        name = trace.get("name")
        trace["showlegend"] = bool(name) and trace.get("showlegend", True) and name not in seen
        if trace["showlegend"]:
            seen.add(name)
    traces += [
        {"x": [None], "mode": "lines", "line": style.group_line(a), "name": style.plain(name)}
        for a, name in enumerate(groups)
    ]


def _moments(animation: Animation, t: Floats, stops: Integers) -> list[Json]:
    """Plotly's frames: as many as there is room for, and at least the two ends."""
    last = len(t) - 1
    size = sum(part.size for trace in _moving_at(animation, 1).values() for part in trace.values())
    count = np.clip(_MOST_VALUES // max(size, 1), 2, min(_MOST_MOMENTS, len(stops)))
    frames = stops[np.linspace(0, len(stops) - 1, count).round().astype(int)]
    # A moment is found by its name, so close times need more digits.
    digits = next(n for n in range(4, 18) if len({f"{it:.{n}g}" for it in t[frames]}) == count)
    moments = []
    for frame in frames:
        moving = _moving_at(animation, frame / last)
        kinds = {k: {"type": animation.traces[k].get("type", "scatter")} for k in moving}
        data = [_filled(kinds[k], changes) for k, changes in moving.items()]
        moments.append({"name": f"{t[frame]:.{digits}g}", "traces": list(moving), "data": data})
    return moments


def _slider(moments: list[Json]) -> Json:
    at_once = {"mode": "immediate", "frame": {"duration": 0}, "transition": {"duration": 0}}
    names = [moment["name"] for moment in moments]
    return {
        "steps": [{"label": n, "method": "animate", "args": [[n], at_once]} for n in names],
        "active": len(names) - 1,
        "currentvalue": {"prefix": "<i>t</i> = ", "offset": 4},
        "pad": {"t": 36},
    }
