"""Axes that hold still and still show small things beside large ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures.style import Json
from socialfield.solvers import engine

_MOST_TICKS = 7
_STRAIGHT = 1000  # a knee so many times the top bends the axis by 2e-7


def round_up(value: float, steps: tuple[float, ...] = (1, 1.5, 2, 3, 5, 7)) -> float:
    """The next round number. Limits that move in steps keep an axis calm during a drag."""
    power = math.floor(math.log10(value))
    return next(size for step in (*steps, 10) if (size := float(f"{step}e{power}")) >= value)


@dataclass(frozen=True)
class SoftScale:
    """Linear up to about `knee`, and logarithmic beyond. Plotly has no such axis.

    Figures hold heights, asinh(value / knee), and the ticks give the true values.
    """

    knee: float
    top: float
    signed: bool = False
    bottom: float = 0.0  # how far below zero an unsigned axis must reach

    @property
    def is_compressed(self) -> bool:
        """Whether large values get less room than small ones."""
        return self.knee < _STRAIGHT * self.top

    def straightened(self) -> "SoftScale":
        """A linear scale with the same limits."""
        return replace(self, knee=_STRAIGHT * self.top)

    def heights(self, values: Floats | float) -> Floats:
        """Where values lie on the axis."""
        heights: Floats = np.asarray(np.divide(values, self.knee), np.float64, order="C")
        if heights.size < 100 or not engine.is_loaded():  # the compiled one is vectorised
            return np.arcsinh(heights, out=heights)
        from socialfield.solvers.compiled.elementary import take_asinh

        take_asinh(heights.reshape(-1))
        return heights

    def axis_settings(self, below: float = 0.03) -> Json:
        """The range and ticks, with room of `below` times the height under zero."""
        ticks = _ticks(self)
        if self.signed:
            ticks = [-tick for tick in ticks[:0:-1]] + ticks
        else:
            ticks = [-tick for tick in ticks[:0:-1] if -tick >= self.bottom] + ticks
        top, bottom = float(self.heights(self.top)), float(self.heights(self.bottom))
        return {
            "range": [-top if self.signed else min(-below * top, 1.1 * bottom), top],
            "fixedrange": True,
            "tickvals": self.heights(np.array(ticks)).tolist(),
            "ticktext": [f"{tick:g}".replace("e-0", "e-").replace("e+0", "e+") for tick in ticks],
        }


@lru_cache(maxsize=256)  # a drag meets the same few scales again and again
def _ticks(scale: SoftScale) -> list[float]:
    """Zero, and round values from the top down that keep their distance."""
    if not scale.is_compressed:
        step = round_up(scale.top / (2.5 if scale.signed else 5), steps=(1, 2, 5))
        return [k * step for k in range(int(scale.top / step + 1e-9) + 1)]
    gap = float(scale.heights(scale.top)) / (_MOST_TICKS / 2 if scale.signed else _MOST_TICKS)
    power = math.floor(math.log10(scale.top))
    ticks: list[float] = []
    ceiling = scale.top
    for value in (float(f"{s}e{p}") for p in range(power, power - 6, -1) for s in (5, 2, 1)):
        height = math.asinh(value / scale.knee)
        if value <= ceiling and height >= 0.8 * gap:
            ticks.append(value)
            ceiling = scale.knee * math.sinh(height - gap)
    return [0.0, *ticks[::-1]]


def density_scale(*densities: Floats) -> SoftScale:
    """Imitation sharpens peaks to a hundred times the start, which would flatten all else."""
    top = round_up(1.05 * max(float(density.max()) for density in densities))
    lowest = min(float(density.min()) for density in densities)
    return SoftScale(3.0, top, bottom=-round_up(-lowest) if lowest < -1e-3 else 0.0)


def inhabited_scale(values: Floats, P: Floats, *, signed: bool = False) -> SoftScale:
    """A scale for V, K or Q, fitted to where each group is; both arrays are [frame, group, point].

    Far from a firm group's preference these can be 1e70 times larger, and run off the plot.
    """
    sizes = np.abs(values[len(values) // 10 :: max(len(values) // 20, 1)]).max(axis=0)
    crowded = P[[len(P) // 10, len(P) // 2, -1]].max(axis=0)
    margin = P.shape[-1] // 7 + 1
    occupied = [np.flatnonzero(p > 0.05 * p.max()) for p in crowded]
    typical = np.array(
        [
            size[max(points[0] - margin, 0) : points[-1] + margin + 1].max()
            for size, points in zip(sizes, occupied, strict=True)
        ]
    )
    typical = typical[typical > 1e-200]
    if not len(typical):
        return SoftScale(1.0, 1.0, signed)
    knee = round_up(float(typical.min()) / 2, steps=(1, 2, 5))
    top = min(1.05 * float(np.abs(values).max()), 4 * float(typical.max()), 1000 * knee)
    return SoftScale(knee, round_up(top), signed)


def common_scale(scales: Sequence[SoftScale]) -> SoftScale:
    """An unsigned scale that shows what each of these does, as far as five decades allow."""
    top = max(scale.top for scale in scales)
    return SoftScale(max(min(scale.knee for scale in scales), top / 1e5), top)
