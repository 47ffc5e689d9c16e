"""Random numbers for compiled code: SplitMix64, whose whole state is one integer of the caller's.

Numba's own generator belongs to a thread, so runs that share a server would disturb each other.
"""

from functools import cache
from statistics import NormalDist
from typing import Any

import numpy as np

from socialfield.arrays import Floats

from .jit import inlined

_QUANTILE_BITS = 12
_STRIDE = 0x9E3779B97F4A7C15


@inlined
def _bits(rng: Any) -> Any:
    rng[0] += np.uint64(_STRIDE)
    z = rng[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inlined
def skip(rng: Any, count: float) -> None:
    """Pass over so many random numbers at once."""
    rng[0] += np.uint64(min(count, 2.0**62)) * np.uint64(_STRIDE)


@inlined
def uniform(rng: Any) -> float:
    """A number strictly between 0 and 1. `rng` is an array of one uint64."""
    return (float(np.int64(_bits(rng) >> np.uint64(12))) + 0.5) * 2.0**-52


@inlined
def normal(rng: Any, quantiles: Floats) -> float:
    """One of `normal_quantiles`, each as likely as any other."""
    value: float = quantiles[_bits(rng) >> np.uint64(64 - _QUANTILE_BITS)]
    return value


@cache
def normal_quantiles() -> Floats:
    """Evenly spaced quantiles of the normal distribution, scaled to a variance of exactly 1."""
    count = 2**_QUANTILE_BITS
    values = np.array([NormalDist().inv_cdf((k + 0.5) / count) for k in range(count)])
    scaled: Floats = values / values.std()
    return scaled
