"""A pinned run, as broad pale lines and rings beside the curves of the present one."""

from collections.abc import Mapping
from dataclasses import replace

from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.figures.style import Json

_WIDTH, _OPACITY = 6, 0.36


def pinned_line(line: Json) -> Json:
    """A pinned line keeps the colour and the dashes of the present one."""
    return line | {"color": _pale(line["color"], _OPACITY), "width": _WIDTH}


def pairing_key(what: str, group: int) -> Json:
    """Mark a trace, so that the pinned run's trace with the same mark is drawn beside it."""
    return {"meta": {"run": [what, group]}}


def add_pinned_run(animation: Animation, pinned: Animation, twins: Mapping[int, int]) -> None:
    """Copy the marked traces of `pinned`, which has the same times, and widen the axes for them."""
    marked = {tuple(t["meta"]["run"]): t for t in animation.traces if "run" in t.get("meta", ())}
    for index, trace in enumerate(pinned.traces):
        what, group = trace.get("meta", {}).get("run", (None, None))
        if not (twin := marked.get((what, twins.get(group)))):
            continue
        copy = trace | {key: twin[key] for key in ("xaxis", "yaxis")} | {"showlegend": False}
        copy["name"] = f"{trace.get('name', 'Run')}, pinned"
        for key in ("meta", "fill", "fillcolor"):
            copy.pop(key, None)
        if "marker" in twin:
            ring = {"color": _pale(twin["marker"]["color"], 0.6), "width": 3}
            copy["marker"] = {"size": 19, "color": "rgba(0,0,0,0)", "line": ring}
        else:
            copy["line"] = pinned_line(twin["line"])
        place = len(animation.traces)
        animation.tracks += [replace(t, trace=place) for t in pinned.tracks if t.trace == index]
        animation.traces.append(copy)
        for key in ("xaxis", "yaxis"):
            _widen(animation.layout[key + twin[key][1:]], pinned.layout[key + trace[key][1:]])


def _widen(axis: Json, other: Json) -> None:
    ends = [*axis["range"], *other["range"]]
    axis["range"] = sorted([min(ends), max(ends)], reverse=bool(ends[0] > ends[1]))


def _pale(colour: str, opacity: float) -> str:
    if colour.startswith("#"):
        return style.translucent(colour, opacity)
    return f"{colour.rpartition(',')[0]},{opacity})"
