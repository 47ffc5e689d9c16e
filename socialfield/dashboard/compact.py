"""A packed film in fewer bytes, for a room's Wi-Fi. `assets/js/compact.js` undoes it."""

import re

import numpy as np

from socialfield.compiled.squeeze import squeezed

MAGIC = b"SFC1"
_SHAPE = re.compile(rb'\{"\$floats":\d+,"shape":\[(\d+),(\d+)\]\}')  # no JSON string can hold it


def compacted(film: bytes) -> bytes:
    """The same head, and the floats squeezed."""
    end = 8 + int.from_bytes(film[4:8], "little")
    shapes = np.array(_SHAPE.findall(film, 8, end), np.int64).reshape(-1, 2)
    return b"".join([MAGIC, film[4:end], squeezed(memoryview(film)[end:], shapes)])
