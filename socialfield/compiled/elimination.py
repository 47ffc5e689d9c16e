"""Gaussian elimination for systems with one unknown for each group.

Rows differ hugely in scale and the diagonal leads, so swapping rows would only do harm.
"""

from socialfield.arrays import Floats
from socialfield.compiled.jit import inlined_kernel, kernel, merged_kernel


@merged_kernel
def eliminate(size: int, width: int, table: Floats) -> None:
    """Turn the rows [matrix | right sides] into [anything | solutions]."""
    for k in range(size):
        scale = 1 / table[k, k]
        for m in range(width):
            table[k, m] *= scale
        for row in range(size):
            if row != k:
                factor = table[row, k]
                for m in range(width):
                    table[row, m] -= factor * table[k, m]


@kernel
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


@inlined_kernel
def _subtract_product(first: Floats, second: Floats, target: Floats) -> None:
    for j in range(len(target)):
        target[j] -= first[j] * second[j]
