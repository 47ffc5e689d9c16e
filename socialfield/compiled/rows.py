"""Small operations on arrays, for kernels, which allocate nothing."""

from socialfield.arrays import Floats
from socialfield.compiled.elementary import exp, log
from socialfield.compiled.jit import kernel, summing_kernel


@kernel
def copy(source: Floats, target: Floats) -> None:
    """target = source, for matrices."""
    for a in range(source.shape[0]):
        for j in range(source.shape[1]):
            target[a, j] = source[a, j]


@kernel
def fill(value: float, target: Floats) -> None:
    """Set a whole matrix to one value."""
    for a in range(target.shape[0]):
        for j in range(target.shape[1]):
            target[a, j] = value


@kernel
def add(weight: float, source: Floats, target: Floats) -> None:
    """target += weight * source, for matrices."""
    for a in range(source.shape[0]):
        for j in range(source.shape[1]):
            target[a, j] += weight * source[a, j]


@summing_kernel
def total(values: Floats) -> float:
    """The sum of a row."""
    result = 0.0
    for j in range(len(values)):
        result += values[j]
    return result


@summing_kernel
def mean_size(weights: Floats, values: Floats) -> float:
    """The largest weighted sum of |values| in any row."""
    largest = 0.0
    for a in range(values.shape[0]):
        result = 0.0
        for j in range(values.shape[1]):
            result += weights[a, j] * abs(values[a, j])
        largest = max(largest, result)
    return largest


@kernel
def normalise(y: Floats, p: Floats) -> float:
    """Shift each row of `y` so that `p` = e^y sums to 1. Returns the largest shift."""
    largest = 0.0
    for a in range(y.shape[0]):
        for j in range(y.shape[1]):
            p[a, j] = exp(y[a, j])
        mass = total(p[a])
        shift, scale = log(mass), 1 / mass
        for j in range(y.shape[1]):
            y[a, j] -= shift
        for j in range(y.shape[1]):
            p[a, j] *= scale
        if not abs(shift) <= largest:
            largest = abs(shift)
    return largest
