"""Contours and arrows for every frame at once, as polylines in which NaN leaves a gap.

Points are complex numbers: across + 1j * up.
"""

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Floats

Points = NDArray[np.complex128]

GAP = complex(np.nan, np.nan)
_CORNERS = np.array([0, 1, 1 + 1j, 1j])  # of a square, in order around it
_BARB = 0.36 * np.exp(0.45j)


def contours(x: Floats, heights: Floats, count: int) -> Points:
    """Marching squares at `count` levels, evenly spaced between each frame's extremes.

    `heights` is [frame, across, up] on the even grid `x`, and the result is [frame, vertex].
    """
    above = heights - heights.min(axis=(1, 2), keepdims=True)
    top = above.max(axis=(1, 2), keepdims=True)
    z = above / np.where(top > 0, top, 1) * count + 0.5  # the levels are the whole numbers
    corners = np.array([z[:, :-1, :-1], z[:, 1:, :-1], z[:, 1:, 1:], z[:, :-1, 1:]])
    lowest, highest = corners.min(axis=0), corners.max(axis=0)
    levels = np.arange(1, count + 1)[:, None, None]
    frame, level, i, j = np.nonzero((lowest[:, None] < levels) & (highest[:, None] >= levels))
    here = corners[:, frame, i, j].T - (level + 1)[:, None]
    ahead = np.roll(here, -1, axis=1)
    # A square has two or four crossings, so in this order they pair up into segments.
    square, side = np.nonzero((here < 0) != (ahead < 0))
    part = here[square, side] / (here - ahead)[square, side]
    within = _CORNERS[side] + part * (_CORNERS[(side + 1) % 4] - _CORNERS[side])
    ends = x[i[square]] + 1j * x[j[square]] + (x[1] - x[0]) * within
    owner = frame[square[::2]]
    rank = np.arange(len(owner)) - np.searchsorted(owner, owner)
    lines = np.full((len(heights), rank.max(initial=0) + 1, 3), GAP)
    lines[owner, rank, :2] = ends.reshape(-1, 2)
    return lines.reshape(len(heights), -1)


def arrows(tails: Points, vectors: Points) -> Points:
    """`vectors` is [frame, arrow], and the result is [frame, vertex]."""
    tips = tails + vectors
    left, right = tips - vectors * _BARB, tips - vectors * np.conj(_BARB)
    strokes = [np.broadcast_to(tails, tips.shape), tips, left, tips, right, tips * GAP]
    return np.stack(strokes, axis=-1).reshape(len(vectors), -1)
