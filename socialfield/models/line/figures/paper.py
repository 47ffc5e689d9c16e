"""Quantities that the paper defines from the groups' P, K and Q."""

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.line.figures.given import course, people
from socialfield.models.line.result import LineResult
from socialfield.theory.fokker_planck import peclet_numbers


def total(result: LineResult) -> Floats:
    """P = sum of N_a / N P_a, as [frame, point]. N_a is the size, and broadcasters are nobody."""
    groups = people(result.scenario)
    sizes = np.array([course(result, lambda it, a=a: it.groups[a].size) for a in groups])  # type: ignore[misc]
    shares: Floats = np.einsum("af,fax->fx", sizes / sizes.sum(axis=0), result.P[:, groups])
    return shares


def stationary_formula(result: LineResult) -> Floats:
    """exp(2 * integral of K / Q) / Q from each frame's own K and Q, normalised as P is.

    The Fokker-Planck equation is at rest where it equals P. It is NaN unless Q > 0 everywhere.
    """
    is_defined = (result.Q > 0).all(axis=2, keepdims=True)
    K, Q = np.where(is_defined, result.K, 0), np.where(is_defined, result.Q, 1)
    logs = -np.log(Q)
    logs[..., 1:] += peclet_numbers(result.dx, K, Q).cumsum(axis=2)
    p = np.exp(logs - logs.max(axis=2, keepdims=True))
    return np.where(is_defined, p / p.sum(axis=2, keepdims=True), np.nan)
