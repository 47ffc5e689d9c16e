"""A result as a file: NumPy arrays, or a tidy table."""

import codecs
from collections.abc import Callable, Iterator, Mapping
from typing import Any, BinaryIO

import numpy as np

from socialfield.models.result import Result

RESULT_VERSION = 1


def _scale_words(result: Result) -> dict[str, Any]:
    """Only those that the scenario gives. Each is one text, or one for each point."""
    meaning = result._meaning
    words = {"answer": meaning.answers, "question": meaning.question}
    words["time_unit"] = meaning.time_unit
    words |= zip(("low_end", "high_end"), meaning.ends, strict=False)
    return {name: text for name, text in words.items() if text}


def write_npz(result: Result, file: BinaryIO) -> None:
    """Write the arrays, the groups' names and the scenario as JSON. None of it needs pickle."""
    np.savez(
        file,
        allow_pickle=False,
        version=RESULT_VERSION,
        scenario=result.scenario.model_dump_json(),
        names=result.scenario.names,
        **result.arrays(),
        **_scale_words(result),
    )


def write_csv(result: Result, file: BinaryIO) -> None:
    """Write a row for each frame, group and behaviour, with numbers that read back exactly."""
    file.writelines(csv_pieces(result))


def csv_pieces(result: Result) -> Iterator[bytes]:
    """The table, a frame at a time."""
    places, fields = result.columns()
    names = [text_cell(name) for name in result.scenario.names]
    cells = [
        [text_cell(value) if isinstance(value, str) else repr(float(value)) for value in column]
        for column in places.values()
    ]
    behaviours = [",".join(row) for row in zip(*cells, strict=True)]
    # The scale's words come last, so that the other columns keep their places.
    words = _scale_words(result)
    told = [np.broadcast_to(text, len(behaviours)).tolist() for text in words.values()]
    tails = ["".join(f",{text_cell(it[k])}" for it in told) for k in range(len(behaviours))]
    if not all(text.isascii() for text in names + behaviours + tails):
        yield codecs.BOM_UTF8  # without it, Excel assumes a local code page
    yield f"version,t,group,name,{','.join([*places, *fields, *words])}\n".encode()
    for frame, t in enumerate(result.t.tolist()):
        lines: list[str] = []
        for a, name in enumerate(names):
            start = f"{RESULT_VERSION},{t!r},{a + 1},{name},"
            rows = np.column_stack([field[frame, a] for field in fields.values()]).tolist()
            lines += (
                f"{start}{behaviour},{','.join(map(repr, row))}{tail}\n"
                for behaviour, row, tail in zip(behaviours, rows, tails, strict=True)
            )
        yield "".join(lines).encode()


def text_cell(text: str) -> str:
    """A CSV cell that a spreadsheet will not take for a formula, a number or a truth value."""
    if not text[:1].isalpha() or text.lower() in ("true", "false"):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"'


WRITERS: Mapping[str, Callable[[Result, BinaryIO], None]] = {".npz": write_npz, ".csv": write_csv}
