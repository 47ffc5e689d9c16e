"""Lists with a row a person: every column holds labels, and each row counts once."""

import numpy as np

from socialfield.tables.files.book import Sheet
from socialfield.tables.layouts.blocks import Block, Columns, Layout


def people_layout(sheet: Sheet) -> Layout:
    """The header is the first row with several cells."""
    widths = (sheet.ids > 0).sum(axis=1)
    top, *records = np.flatnonzero(widths >= min(2, widths.max())).tolist()
    labels = np.flatnonzero(sheet.ids[top]).tolist()
    return Layout(Columns(labels, []), [Block([top], [], np.array(records, dtype=int))], [])
