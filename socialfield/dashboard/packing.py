"""JSON with arrays as raw bytes, which a browser can use without parsing them.

    "SFF1" | length of the JSON (uint32) | JSON | float32 values        all little-endian

In the JSON, an array is {"$floats": index of its first value, "shape": [...]}.
`assets/js/packing.js` is the reader.
"""

import json
import struct
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from pydantic_core import to_json

from socialfield.arrays import Floats
from socialfield.figures.animation import Animation
from socialfield.figures.style import Json

MAGIC = b"SFF1"
MEDIA_TYPE = "application/vnd.socialfield.film"


def playable(animation: Animation, t: Floats) -> Json:
    """The type `Film` of assets/js/screen.js. Its tracks may have fewer frames than the run."""
    return {
        "duration": t[-1],
        "frames": len(animation.tracks[0].frames if animation.tracks else t),
        "layout": animation.layout,
        "traces": animation.traces,
        "tracks": [vars(track) for track in animation.tracks],
    }


def playable_screens(screens: Sequence[Animation], t: Floats) -> Json:
    """Several films that play by one clock."""
    return {"duration": t[-1], "frames": len(t), "screens": [playable(each, t) for each in screens]}


def words_of(film: bytes) -> Json:
    """What `pack` was given, with its arrays left as references."""
    (length,) = struct.unpack_from("<I", film, len(MAGIC))
    message: Json = json.loads(film[len(MAGIC) + 4 :][:length])
    return message


def pack(message: object) -> bytes:
    """Encode nested dictionaries and lists that hold NumPy arrays."""
    arrays: list[NDArray[np.float32]] = []
    count = 0

    def refer(array: object) -> object:
        nonlocal count
        if not isinstance(array, np.ndarray):
            raise TypeError(f"cannot pack {type(array).__name__}")
        if array.ndim == 1:
            return array.tolist()  # axes are short, and time needs the range of a double
        arrays.append(np.ascontiguousarray(array, dtype="<f4"))
        count += array.size
        return {"$floats": count - array.size, "shape": array.shape}

    text = to_json(message, fallback=refer, inf_nan_mode="null")  # several times json's speed
    text += b" " * (-len(text) % 4)  # a Float32Array must start on a multiple of 4
    return b"".join([MAGIC, struct.pack("<I", len(text)), text, *(a.data for a in arrays)])
