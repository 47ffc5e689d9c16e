"""The wire format of animations: JSON, with its two-dimensional arrays as small integers.

    "SFF1" | length of the JSON (uint32) | JSON | residuals (4 bits each) | large residuals

In the JSON an array is {"$floats": index of its first value, "shape": [...], "exact": ...}.
`assets/js/packing.js` is the reader.

1. A value becomes a code. That is sign * round(STEPS * (log2|value| + 127)), which is within 5e-5
   of the value however small, as hover labels need; 0 is zero, and 256 * STEPS is a gap. The codes
   of an exact array are the bits of its float32 values.
2. Codes are differenced twice between rows and once between columns, in int32 that wraps around.
   For smooth frames, little more than rounding noise is left.
3. Residuals from -7 to 7 are stored plus 8, two in a byte, the first in the low half. That halves
   the work of gzip. Any other is 0 there, and follows as 2r, or as -2r - 1 if it is negative: in
   uint32, split into four planes of bytes, the lowest first. Numbers are little-endian.
4. HTTP's gzip does the rest, so the browser inflates it off the page's thread.

Noise, such as the places of a crowd's dots, would only grow by step 2. Such an array has "grain"
and "least" too: its codes are round((value - least) / grain), differenced once between rows.
"""

import json
import struct
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from pydantic_core import to_json

from socialfield.arrays import Floats
from socialfield.figures.animation import Animation, Track
from socialfield.figures.style import Json
from socialfield.solvers import engine

MAGIC = b"SFF1"
MEDIA_TYPE = "application/vnd.socialfield.film"
STEPS = 8192  # codes for each doubling
_EXACT_COLUMNS = 2  # so few cost little, and the time cursor has two


def playable(animation: Animation, t: Floats) -> Json:
    """What the player plays. Its tracks may have fewer frames than the run."""
    return {
        "duration": t[-1],
        "frames": len(animation.tracks[0].frames if animation.tracks else t),
        "layout": animation.layout,
        "traces": animation.traces,
        "tracks": [_playable_track(track) for track in animation.tracks],
    }


class Noise:
    """An array without gaps that may be rounded to steps of `grain`."""

    def __init__(self, values: Floats, grain: float) -> None:
        self.least, self.grain = float(values.min()), grain
        self.codes = np.rint((values - self.least) / grain).astype(np.int32)


def _playable_track(track: Track) -> Json:
    frames = Noise(track.frames, track.grain) if track.grain else track.frames
    return {"trace": track.trace, "key": track.key, "frames": frames, "smooth": track.smooth}


def playable_screens(screens: Sequence[Animation], t: Floats) -> Json:
    """Several animations that play by one clock."""
    return {"duration": t[-1], "frames": len(t), "screens": [playable(each, t) for each in screens]}


def words_of(packed: bytes) -> Json:
    """What `pack` was given, with its arrays left as references."""
    message: Json = json.loads(packed[8 : 8 + int.from_bytes(packed[4:8], "little")])
    return message


def pack(message: object) -> bytes:
    """Encode nested dictionaries and lists that hold NumPy arrays."""
    arrays: list[NDArray[np.int32]] = []
    count = 0

    def refer(array: object) -> object:
        nonlocal count
        if isinstance(array, Noise):
            arrays.append(np.diff(array.codes, axis=0, prepend=np.int32(0)).ravel())
            first, count = count, count + array.codes.size
            steps = {"least": array.least, "grain": array.grain}
            return {"$floats": first, "shape": array.codes.shape, **steps}
        if not isinstance(array, np.ndarray):
            raise TypeError(f"cannot pack {type(array).__name__}")
        if array.ndim == 1:
            return array.tolist()  # axes are short, and time needs the range of a double
        exact = array.shape[1] <= _EXACT_COLUMNS or array.dtype.kind != "f"
        codes = array.astype(np.float32, order="C").view(np.int32) if exact else _codes(array)
        arrays.append(_residuals(codes.ravel(), array.shape[1] or 1))
        count += array.size
        return {"$floats": count - array.size, "shape": array.shape, "exact": exact}

    text = to_json(message, fallback=refer, inf_nan_mode="null")  # several times json's speed
    residuals = np.concatenate([*arrays, np.zeros(count % 2, np.int32)])  # fills the last byte
    is_large = (residuals + 7).view(np.uint32) > 14
    pairs = ((residuals.astype(np.uint8) + 8) * ~is_large).view("<u2")
    small, large = (pairs | pairs >> 4).astype(np.uint8), residuals[is_large]
    planes = ((large << 1) ^ (large >> 31)).astype("<i4").view(np.uint8).reshape(-1, 4).T
    return b"".join([MAGIC, struct.pack("<I", len(text)), text, small.data, planes.tobytes()])


def _codes(values: Floats) -> NDArray[np.int32]:
    codes = np.empty(values.shape, np.int32)
    if engine.is_loaded():
        from socialfield.solvers.compiled.codes import take_codes

        take_codes(np.require(values, np.float64, ("C", "W")).ravel(), STEPS, codes.ravel())
    else:
        with np.errstate(divide="ignore"):
            levels = np.fmin(np.log2(np.abs(values)) + 127, 256).clip(0)  # NaN becomes the gap
        codes[:] = np.copysign(np.rint(levels * STEPS), values)
    return codes


def _residuals(flat: NDArray[np.int32], width: int) -> NDArray[np.int32]:
    """Flat, since NumPy then takes each difference in one quick pass."""
    for step in (width, width, 1):
        before, flat = flat, np.empty_like(flat)
        flat[:step] = before[:step]
        np.subtract(before[step:], before[:-step], out=flat[step:])
    flat[::width] = before[::width]  # each row begins anew
    return flat
