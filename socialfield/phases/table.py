"""A map as a CSV table, with a row for each cell."""

import math
from collections.abc import Iterable, Sequence
from typing import BinaryIO

from socialfield.formats.result_files import text_cell
from socialfield.models.cell import Cell

TABLE_VERSION = 1


def write_csv(
    names: Sequence[str],
    values: Iterable[Iterable[float]],
    cells: Iterable[Cell],
    file: BinaryIO,
    columns: Sequence[str],
) -> None:
    """Write the table. `values` holds, for each cell, a number for each of `names`.

    `columns` are the fields of a cell to write.
    """
    file.write(f"{','.join([*names, *columns, 'version'])}\n".encode())
    for place, cell in zip(values, cells, strict=True):
        row: list[float | str] = [*place, *(getattr(cell, key) for key in columns), TABLE_VERSION]
        file.write(f"{','.join(map(_entry, row))}\n".encode())


def _entry(value: float | str) -> str:
    if isinstance(value, str):
        return value and text_cell(value)
    return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
