"""K, Q and V on the line: compiled if possible, or else by the plain definitions."""

import numpy as np

from socialfield.arrays import Floats
from socialfield.theory import social_field
from socialfield.theory.rates import UtilityRates

from . import engine


def force_and_diffusion(rates: UtilityRates, frames: Floats) -> Floats:
    """K and Q, stacked, for probabilities as [frame, group, point]."""
    if engine.is_compiled():
        from .compiled import social_field as compiled
        from .compiled.rates import line_rates

        return compiled.force_and_diffusion(line_rates(rates), frames)
    K, Q = social_field.force_and_diffusion(rates, frames)
    return np.array([K[0], Q[0, 0]])


def field(K: Floats, dx: float) -> Floats:
    """V along the last axis."""
    if engine.is_compiled():
        from .compiled import social_field as compiled

        return compiled.field(K, dx)
    return social_field.field(K, dx)
