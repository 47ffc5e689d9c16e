"""Operations on small arrays, in place."""

from socialfield.arrays import Floats

from .elementary import exp, log
from .jit import compiled, entry_point, inlined, merged, reassociated


@compiled
def copy(source: Floats, target: Floats) -> None:
    """target = source, for matrices."""
    for a in range(source.shape[0]):
        for j in range(source.shape[1]):
            target[a, j] = source[a, j]


@compiled
def fill(value: float, target: Floats) -> None:
    """Set a whole matrix to one value."""
    for a in range(target.shape[0]):
        for j in range(target.shape[1]):
            target[a, j] = value


@compiled
def add(weight: float, source: Floats, target: Floats) -> None:
    """target += weight * source, for matrices."""
    for a in range(source.shape[0]):
        for j in range(source.shape[1]):
            target[a, j] += weight * source[a, j]


@inlined
def add_shifted(
    up: float, down: float, distance: int, values: Floats, from_left: Floats, from_right: Floats
) -> None:
    """Add `up` times the value so far to the left of each point, and `down` times that right."""
    above, reached = values[distance:], from_left[distance:]
    for j in range(len(above)):
        reached[j] += up * values[j]
    for j in range(len(above)):
        from_right[j] += down * above[j]


@reassociated
def dot(first: Floats, second: Floats) -> float:
    """The sum of products. `second` may be the longer."""
    result = 0.0
    for m in range(len(first)):
        result += first[m] * second[m]
    return result


@reassociated
def total(values: Floats) -> float:
    """The sum of a row."""
    result = 0.0
    for j in range(len(values)):
        result += values[j]
    return result


@reassociated
def mean_size(weights: Floats, values: Floats) -> float:
    """The largest weighted sum of |values| in any row."""
    largest = 0.0
    for a in range(values.shape[0]):
        result = 0.0
        for j in range(values.shape[1]):
            result += weights[a, j] * abs(values[a, j])
        largest = max(largest, result)
    return largest


@compiled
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


@merged
def eliminate(size: int, width: int, table: Floats) -> None:
    """Gaussian elimination: turn the rows [matrix | right sides] into [anything | solutions].

    Rows differ hugely in scale and the diagonal dominates, so pivoting would only do harm.
    """
    for k in range(size):
        scale = 1 / table[k, k]
        for m in range(width):
            table[k, m] *= scale
        for row in range(size):
            if row != k:
                factor = table[row, k]
                for m in range(width):
                    table[row, m] -= factor * table[k, m]


@compiled
def solve_at_each_point(matrix: Floats, values: Floats) -> None:
    """Solve matrix[:, :, j] x = values[:, j] for every j, in place. The matrix is used up."""
    size, points = values.shape
    for k in range(size):
        pivot, value = matrix[k, k], values[k]
        for j in range(points):
            pivot[j] = 1 / pivot[j]
            value[j] *= pivot[j]
        for m in range(k + 1, size):
            entry = matrix[k, m]
            for j in range(points):
                entry[j] *= pivot[j]
        for row in range(size):
            if row != k:
                factor = matrix[row, k]
                _subtract_product(factor, value, values[row])
                for m in range(k + 1, size):
                    _subtract_product(factor, matrix[k, m], matrix[row, m])


@inlined
def _subtract_product(first: Floats, second: Floats, target: Floats) -> None:
    for j in range(len(target)):
        target[j] -= first[j] * second[j]


@entry_point
def solve_tridiagonal(bands: Floats, x: Floats, ratios: Floats) -> None:
    """Solve in place for each row of `x`. `bands` is [above or diagonal or below, row, column].

    The rows share a loop, so that their divisions overlap. LAPACK takes several times as long.
    """
    rows, points = x.shape
    for j in range(points):
        for k in range(rows):
            pivot = bands[1, k, j]
            if j > 0:
                pivot -= bands[2, k, j - 1] * ratios[k, j - 1]
                x[k, j] -= bands[2, k, j - 1] * x[k, j - 1]
            x[k, j] /= pivot
            ratios[k, j] = bands[0, k, j + 1] / pivot if j + 1 < points else 0.0
    for j in range(points - 2, -1, -1):
        for k in range(rows):
            x[k, j] -= ratios[k, j] * x[k, j + 1]
