"""A group's opinions at time 0: the shapes that a scenario can give, and their values on a grid."""

from collections.abc import Mapping
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from socialfield.arrays import EMPTY, Floats, Integers
from socialfield.errors import ScenarioError
from socialfield.scenario import quantities as q
from socialfield.scenario.fields import Frozen
from socialfield.theory.utilities import bell, through_values
from socialfield.wording import quoted

_SHAPES = ("uniform", "gaussian", "drawn", "histogram")


def _check_shape(start: object) -> object:
    if isinstance(start, Frozen):
        return start
    shapes = f"{', '.join(map(repr, _SHAPES[:-1]))} or {_SHAPES[-1]!r}"
    if not (isinstance(start, Mapping) and "shape" in start):
        raise ValueError(f"must be a table whose shape is {shapes}, not {quoted(start)}")
    if start["shape"] not in _SHAPES:
        raise ValueError(f"must have the shape {shapes}, not {quoted(start['shape'])}")
    return start


def _check_not_empty(heights: tuple[float, ...]) -> tuple[float, ...]:
    if not any(heights):
        raise ValueError("must have a height above 0 somewhere, but all are 0")
    return heights


Heights = Annotated[
    tuple[Annotated[float, q.HEIGHT], ...],
    Field(min_length=2, max_length=q.MAX_DRAWN_VALUES),
    AfterValidator(_check_not_empty),
]


class UniformStart(Frozen):
    """Every opinion is equally common."""

    shape: Literal["uniform"] = "uniform"


class GaussianStart(Frozen):
    """A bell curve, cut off at the ends of the scale."""

    shape: Literal["gaussian"] = "gaussian"
    center: Annotated[float, q.CENTER] = 0.525
    width: Annotated[float, q.WIDTH] = 0.2


class DrawnStart(Frozen):
    """Relative heights, evenly spaced over the scale and joined by straight lines."""

    shape: Literal["drawn"] = "drawn"
    values: Heights


class HistogramStart(Frozen):
    """Counts or shares in equal bins, such as the answers to a question. Each keeps its share."""

    shape: Literal["histogram"] = "histogram"
    values: Heights


Start = Annotated[
    UniformStart | GaussianStart | DrawnStart | HistogramStart,
    Field(discriminator="shape"),
    BeforeValidator(_check_shape),
]


def bin_of_points(bins: int, points: int) -> Integers:
    """The bin of each point. All bins get the same number of points, give or take one."""
    return (2 * np.arange(points) + 1) * bins // (2 * points)


def log_heights(start: Start, x: Floats, group: int) -> Floats | float:
    """log P but for a constant. In logarithms, far tails do not round to zero."""
    if isinstance(start, UniformStart):
        return 0.0
    if isinstance(start, GaussianStart):
        return bell(x, start.center, start.width)
    if isinstance(start, HistogramStart):
        bins = bin_of_points(len(start.values), len(x))
        heights = (start.values / np.bincount(bins))[bins]
    elif not (heights := through_values(x, start.values)).any():
        raise ScenarioError(
            f"The drawn start of group {group + 1} is 0 at all {len(x)} grid points. "
            "Draw it wider, or use more points."
        )
    logs: Floats = np.log(heights, where=heights > 0, out=np.full_like(x, EMPTY))
    return logs
