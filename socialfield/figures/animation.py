"""A Plotly figure in which some traces change from frame to frame."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures.scales import SoftScale
from socialfield.figures.style import (
    LEGEND,
    NEUTRAL,
    Json,
    axis_suffix,
    base_layout,
    heading,
    translucent,
)

if TYPE_CHECKING:  # a fit has figures, and must not wait for pydantic
    from socialfield.scenario.base import Change


@dataclass(frozen=True)
class Track:
    """An attribute of a trace, such as "y", as [frame, value]. Smooth ones blend frames.

    One with a single frame stands still, but is drawn with those that move.
    """

    trace: int
    key: str
    frames: Floats
    smooth: bool = True
    grain: float = 0.0  # if set, the values are noise, and may travel rounded to such steps


@dataclass
class Animation:
    """A layout, its traces, and the tracks that move them."""

    layout: Json = field(default_factory=base_layout)
    traces: list[Json] = field(default_factory=list)
    tracks: list[Track] = field(default_factory=list)

    def add_panel(self, title: str, x_axis: Json, y_axis: Json) -> None:
        """Add the next pair of axes, with a title above."""
        suffix = axis_suffix(sum(key.startswith("xaxis") for key in self.layout))
        x, y = f"x{suffix}", f"y{suffix}"
        if self.layout.get("legend") == LEGEND:
            x_axis = x_axis | {"automargin": True}  # or the legend would take the title's room
        self.layout[f"xaxis{suffix}"] = x_axis | {"anchor": y}
        self.layout[f"yaxis{suffix}"] = y_axis | {"anchor": x, "fixedrange": True}
        self.layout.setdefault("annotations", []).append(heading(title, x, y))

    def mark_if_compressed(self, panel: int, scale: SoftScale) -> None:
        """Say so inside a panel, beside its upright axis."""
        if scale.is_compressed:
            suffix, faint = axis_suffix(panel), {"font": {"size": 10}, "opacity": 0.7}
            note = heading("compressed axis", f"x{suffix}", f"y{suffix}", yanchor="top", **faint)
            self.layout["annotations"].append(note)

    def add(self, panel: int, **trace: Any) -> int:
        """Add a trace to a panel's axes, and return its index."""
        suffix = axis_suffix(panel)
        self.traces.append({"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", **trace})
        return len(self.traces) - 1

    def add_curve(
        self, panel: int, x: Floats, frames: Floats, scale: SoftScale, **style: Any
    ) -> None:
        """Add a moving curve. Pointing at it shows its true values."""
        hover = {"meta": {"knee": scale.knee}, "hovertemplate": "%{customdata:.3g} at %{x}"}
        trace = self.add(panel, x=x, **{"mode": "lines"} | hover | style)
        self.tracks.append(Track(trace, "y", scale.heights(frames)))

    def add_moving(self, panel: int, **trace: Any) -> int:
        """Add lines or markers whose x, y or both are [frame, value]. NaN leaves a gap.

        A marker's "color" may move too: numbers from 0 to 1, with a "colorscale" as for images.
        """
        moving = {key: trace.pop(key) for key in ("x", "y") if np.ndim(trace[key]) == 2}
        index = self.add(panel, **trace)
        self.tracks += [Track(index, key, frames) for key, frames in moving.items()]
        marker = self.traces[index].get("marker", {})
        if np.ndim(marker.get("color")) == 2:
            self.tracks.append(Track(index, "marker.color", marker.pop("color")))
            marker.update(cmin=0, cmax=1)
        return index

    def coarsen(self, trace: int, **grains: float) -> None:
        """Give tracks of a trace a grain, by their keys. They must have no gaps."""
        self.tracks = [
            replace(it, grain=grains.get(it.key, 0.0)) if it.trace == trace else it
            for it in self.tracks
        ]

    def add_image(self, panel: int, x: Floats, y: Floats, frames: Floats, **trace: Any) -> int:
        """Add a moving heat map on an even grid. `frames` is [frame, y, x], from 0 to 1.

        Its `colorscale` is a list of [place, colour], and `zsmooth="fast"` blends its cells.
        """
        limits = {"zmin": 0, "zmax": 1, "showscale": False}
        index = self.add(panel, type="heatmap", x=x, y=y, **limits | trace)
        self.tracks.append(Track(index, "z", frames.reshape(len(frames), -1)))
        return index

    def allow_pointing(self, edit: str, panel: int = 0, handles: int | None = None) -> None:
        """On the Models page, a press or drag in a panel applies an edit with `{x, y, index}`.

        With `handles`, only the markers of that trace can be dragged, and `index` says which.
        """
        meta = {"edit": edit, "axes": axis_suffix(panel), "handles": handles}
        self.layout["meta"] = self.layout.get("meta", {}) | meta

    def add_marks(self, panel: int, x: Floats, y: Floats, **style: Any) -> None:
        """Add markers, or lines, that jump between places [frame, marker]. NaN hides one."""
        trace = self.add(panel, **{"mode": "markers"} | style)
        self.tracks += [Track(trace, "x", x, smooth=False), Track(trace, "y", y, smooth=False)]

    def add_cursor(
        self, panel: int, t: Floats, span: list[float], changes: Sequence["Change"] = ()
    ) -> None:
        """Add an upright line at the current time, a dotted one at each change, and shade ramps."""
        suffix, dotted = axis_suffix(panel), {"color": NEUTRAL, "width": 1, "dash": "2px,3px"}
        shade = {"type": "rect", "line": {"width": 0}, "fillcolor": translucent(NEUTRAL, 0.12)}
        up = {"xref": f"x{suffix}", "yref": f"y{suffix} domain", "y0": 0, "y1": 1}
        starts = sorted({it.at for it in changes if 0 < it.at < t[-1]})
        ramps = sorted({(it.at, min(it.at + it.over, t[-1])) for it in changes})
        marks = [{"type": "line", "line": dotted, "x0": at, "x1": at} for at in starts]
        marks += [shade | {"x0": at, "x1": end} for at, end in ramps if at < end]
        for mark in marks:
            self.layout.setdefault("shapes", []).append(mark | up)
        line = {"color": NEUTRAL, "width": 1.5}
        trace = self.add(panel, y=span, mode="lines", line=line, hoverinfo="skip", showlegend=False)
        self.tracks.append(Track(trace, "x", np.column_stack([t, t])))
