"""A packed film in about 40 % of its bytes, without loss, for a room's Wi-Fi.

Gzip alone gains little on floats. So each array's bits are read as integers, and replaced by their
third differences between rows and then their first between columns. Those are small for smooth
curves. Their signs go to the lowest bit, and all first bytes come first, then all second ones, and
so on. `assets/js/compact.js` undoes it.
"""

import re
import zlib

import numpy as np

MAGIC = b"SFC1"
_ARRAY = re.compile(rb'\{"\$floats":(\d+),"shape":\[(\d+),(\d+)\]\}')  # no JSON string can hold it
_GZIP = 31


def compacted(film: bytes) -> bytes:
    """To be sent with `Content-Encoding: gzip`."""
    end = 8 + int.from_bytes(film[4:8], "little")
    bits = np.frombuffer(film, "<i4", offset=end).copy()
    for found in _ARRAY.findall(film, 8, end):
        first, rows, columns = map(int, found)
        array = bits[first : first + rows * columns].reshape(rows, columns)
        for _ in range(3):
            array[1:] -= array[:-1]
        array[:, 1:] -= array[:, :-1]
    planes = ((bits << 1) ^ (bits >> 31)).view(np.uint8).reshape(-1, 4).T.tobytes()
    packer = zlib.compressobj(1, wbits=_GZIP, memLevel=9, strategy=zlib.Z_RLE)
    return packer.compress(MAGIC + film[4:end]) + packer.compress(planes) + packer.flush()
