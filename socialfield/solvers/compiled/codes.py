"""The logarithmic codes of `dashboard.packing`, in one pass."""

import math

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Floats

from .intrinsics import bits_of, float_of
from .jit import entry_point

# log2(1 + rest) within 3e-6, for a rest from 0 to 1. It spares the division of `elementary.log`.
_FIT = np.polynomial.Chebyshev.interpolate(lambda rest: np.log2(1 + rest), 6, domain=(0, 1))
_LOG2 = tuple(_FIT.convert(kind=np.polynomial.Polynomial).coef[::-1].tolist())
_MANTISSA, _ONE = (1 << 52) - 1, 1023 << 52


@entry_point
def take_codes(values: Floats, steps: int, out: NDArray[np.int32]) -> None:
    """Both arrays are flat."""
    for i in range(len(values)):
        bits = bits_of(abs(values[i]))
        rest, level = float_of(bits & _MANTISSA | _ONE) - 1.0, 0.0
        for coefficient in _LOG2:
            level = level * rest + coefficient
        level += np.int32((bits >> 52) - 1023 + 127)
        level = 0.0 if level < 0 else 256.0 if level > 256 else level
        out[i] = np.int32(math.copysign(level * steps + 0.5, values[i]))
