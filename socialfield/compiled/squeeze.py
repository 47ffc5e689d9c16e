"""Store smooth arrays of float32 in few bytes, without loss. Zlib would cost a third of a run.

An array's bits are read as integers, and replaced by their third differences between rows and then
their first between columns, which are small. Signs go to the lowest bit. Each block of eight is a
byte that holds a width w, and then the eight numbers in w bits each, lowest bits first.
"""

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Integers
from socialfield.compiled.jit import entry_point
from socialfield.compiled.low_level import bits_of

_BLOCK = 8


def squeezed(floats: memoryview, shapes: Integers) -> memoryview:
    """`floats` holds arrays of these shapes, one after another."""
    count = len(floats) // 4
    bits = np.zeros(count + -count % _BLOCK, np.int32)
    bits[:count] = np.frombuffer(floats, "<i4")
    out = np.empty(4 * len(bits) + len(bits) // _BLOCK, np.uint8)
    return out[: squeeze(bits, shapes, out)].data


@entry_point
def squeeze(bits: NDArray[np.int32], shapes: Integers, out: NDArray[np.uint8]) -> int:
    """Overwrites `bits`, and returns how much of `out` it used."""
    first = 0
    for k in range(len(shapes)):
        rows, columns = shapes[k, 0], shapes[k, 1]
        for _ in range(3):
            for row in range(rows - 1, 0, -1):
                here = bits[first + row * columns : first + (row + 1) * columns]
                above = bits[first + (row - 1) * columns : first + row * columns]
                for j in range(columns):
                    here[j] -= above[j]
        for row in range(rows):
            here, before = bits[first + row * columns : first + (row + 1) * columns], 0
            for j in range(columns):
                here[j], before = here[j] - before, here[j]
        first += rows * columns
    for i in range(len(bits)):
        bits[i] = (bits[i] << 1) ^ (bits[i] >> 31)
    used = 0
    for start in range(0, len(bits), _BLOCK):
        block, widest = bits[start : start + _BLOCK], 0
        for j in range(_BLOCK):
            widest |= block[j] & 0xFFFFFFFF
        width = (bits_of(widest + 0.5) >> 52) - 1022  # from the float's exponent
        out[used], used = width, used + 1
        waiting = length = 0
        for j in range(_BLOCK):
            waiting |= (block[j] & 0xFFFFFFFF) << length
            length += width
            while length >= 8:
                out[used], used = waiting & 0xFF, used + 1
                waiting, length = waiting >> 8, length - 8
    return used
