"""A reader of the wire format, written from its description in `packing.py`."""

import json
import struct

import numpy as np


def unpack(content):
    """The message that was packed."""
    magic, length = struct.unpack_from("<4sI", content)
    assert magic == b"SFF1"
    text, tables = content[8 : 8 + length], []
    json.loads(text, object_hook=tables.append)
    count = sum(int(np.prod(table["shape"])) for table in tables if "$floats" in table)
    small = np.frombuffer(content, np.uint8, (count + 1) // 2, 8 + length)
    residuals = np.stack([small % 16, small // 16], 1).ravel().astype(np.int32) - 8
    planes = np.frombuffer(content[8 + length + len(small) :], np.uint8).reshape(4, -1)
    large = np.frombuffer(planes.T.tobytes(), "<u4").astype(np.int64)
    residuals[residuals == -8] = np.where(large % 2, -(large + 1) // 2, large // 2)

    def resolve(table):
        if "$floats" not in table:
            return table
        codes = residuals[table["$floats"] :][: np.prod(table["shape"])].reshape(table["shape"])
        if "grain" in table:
            return table["least"] + table["grain"] * codes.cumsum(0)
        for axis in (1, 0, 0):
            codes = codes.cumsum(axis, dtype=np.int32)
        if table["exact"]:
            return codes.view(np.float32)
        doublings = np.abs(codes) / 8192
        return np.where(doublings == 256, np.nan, np.sign(codes) * 2 ** (doublings - 127))

    return json.loads(text, object_hook=resolve)
