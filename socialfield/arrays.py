"""Array types."""

import numpy as np
from numpy.typing import NDArray

Booleans = NDArray[np.bool_]
Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def read_only(array: Floats) -> Floats:
    """The same array, locked against writing."""
    array.flags.writeable = False
    return array
