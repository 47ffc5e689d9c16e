"""The "psychical map": places in a plane whose distances resemble the fitted ones."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats


class Map(NamedTuple):
    """`places` is [region, axis]. `shown` is the share of the spread that the two axes hold."""

    places: Floats
    shown: float


def psychical_map(distances: Floats) -> Map:
    """Classical scaling of log(1 + D), since D spans orders of magnitude.

    A distance that is infinite or unknown counts as the largest finite one.
    """
    finite = np.isfinite(distances)
    squares = np.log1p(np.where(finite, distances, distances[finite].max())) ** 2
    squares -= squares.mean(axis=0)
    values, vectors = np.linalg.eigh(-(squares - squares.mean(axis=1, keepdims=True)) / 2)
    values = np.maximum(values[::-1], 0)
    places = vectors[:, ::-1][:, :2] * np.sqrt(values[:2])
    # An axis has no direction of its own. Put the first region to the left, and up.
    places *= np.where(places[0] > 0, -1, 1) * [1, -1]
    return Map(places, float(values[:2].sum() / values.sum()))
