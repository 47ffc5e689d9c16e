"""A result as a file: NumPy arrays, or a tidy table."""

import codecs
from collections.abc import Callable, Mapping
from typing import BinaryIO

import numpy as np

from socialfield.solvers.result import Result

RESULT_VERSION = 1


def write_npz(result: Result, file: BinaryIO) -> None:
    """Write the arrays, the groups' names and the scenario as JSON. None of it needs pickle."""
    np.savez(
        file,
        allow_pickle=False,
        version=RESULT_VERSION,
        scenario=result.scenario.model_dump_json(),
        names=result.scenario.names,
        t=result.t,
        x=result.x,
        P=result.P,
        K=result.K,
        Q=result.Q,
        V=result.V,
    )


def write_csv(result: Result, file: BinaryIO) -> None:
    """Write a row for each frame, group and point, with numbers that read back exactly."""
    names = [text_cell(name) for name in result.scenario.names]
    if not all(name.isascii() for name in names):
        file.write(codecs.BOM_UTF8)  # without it, Excel assumes a local code page
    file.write(b"version,t,group,name,x,P,K,Q,V\n")
    x, fields = result.x, (result.P, result.K, result.Q, result.V)
    for frame, t in enumerate(result.t.tolist()):
        for a, name in enumerate(names):
            start = f"{RESULT_VERSION},{t!r},{a + 1},{name},"
            rows = np.column_stack([x, *(field[frame, a] for field in fields)]).tolist()
            file.write("".join(f"{start}{','.join(map(repr, row))}\n" for row in rows).encode())


def text_cell(text: str) -> str:
    """A CSV cell that a spreadsheet will not take for a formula, a number or a truth value."""
    if not text[:1].isalpha() or text.lower() in ("true", "false"):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"'


WRITERS: Mapping[str, Callable[[Result, BinaryIO], None]] = {".npz": write_npz, ".csv": write_csv}
