"""A Plotly figure in which some traces change from frame to frame."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures.scales import SoftScale
from socialfield.figures.style import NEUTRAL, Json, axis_suffix, base_layout, heading


@dataclass(frozen=True)
class Track:
    """The x or y of one trace, as [frame, value]. A smooth track is blended between frames."""

    trace: int
    key: Literal["x", "y"]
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

    def add_marks(self, panel: int, x: Floats, y: Floats, **style: Any) -> None:
        """Add markers whose places are given as [frame, marker]. NaN hides one."""
        trace = self.add(panel, mode="markers", **style)
        self.tracks += [Track(trace, "x", x, smooth=False), Track(trace, "y", y, smooth=False)]

    def add_cursor(self, panel: int, t: Floats, span: list[float]) -> None:
        """Add an upright line at the current time."""
        line = {"color": NEUTRAL, "width": 1.5}
        trace = self.add(panel, y=span, mode="lines", line=line, hoverinfo="skip")
        self.tracks.append(Track(trace, "x", np.column_stack([t, t])))
