"""A Plotly figure in which some traces change from frame to frame."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures.scales import SoftScale
from socialfield.figures.style import LEGEND, NEUTRAL, Json, axis_suffix, base_layout, heading

if TYPE_CHECKING:  # a fit has figures, and must not wait for pydantic
    from socialfield.scenario.base import Change


@dataclass(frozen=True)
class Track:
    """An attribute of a trace, such as "y", as [frame, value]. Smooth ones blend frames."""

    trace: int
    key: str
    frames: Floats
    smooth: bool = True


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
        trace = self.add(panel, x=x, mode="lines", **hover, **style)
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
        self.layout["meta"] = {"edit": edit, "axes": axis_suffix(panel), "handles": handles}

    def add_marks(self, panel: int, x: Floats, y: Floats, **style: Any) -> None:
        """Add markers, or lines, that jump between places [frame, marker]. NaN hides one."""
        trace = self.add(panel, **{"mode": "markers"} | style)
        self.tracks += [Track(trace, "x", x, smooth=False), Track(trace, "y", y, smooth=False)]

    def add_cursor(
        self, panel: int, t: Floats, span: list[float], changes: Sequence["Change"] = ()
    ) -> None:
        """Add an upright line at the current time, and a dotted one at each timed change."""
        suffix, dotted = axis_suffix(panel), {"color": NEUTRAL, "width": 1, "dash": "2px,3px"}
        for at in sorted({change.at for change in changes if 0 < change.at < t[-1]}):
            across = {"xref": f"x{suffix}", "x0": at, "x1": at}
            up = {"yref": f"y{suffix} domain", "y0": 0, "y1": 1}
            mark = {"type": "line", "line": dotted, **across, **up}
            self.layout.setdefault("shapes", []).append(mark)
        line = {"color": NEUTRAL, "width": 1.5}
        trace = self.add(panel, y=span, mode="lines", line=line, hoverinfo="skip", showlegend=False)
        self.tracks.append(Track(trace, "x", np.column_stack([t, t])))
