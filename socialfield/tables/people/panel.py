"""A list's answers as one array, whether it is wide or long."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Integers
from socialfield.errors import DataError
from socialfield.tables.labels.names import folded, unique
from socialfield.tables.notes import Notes, listed
from socialfield.tables.options import items


class Panel(NamedTuple):
    """Each person's answers, as indices into `Book.texts`, and the rows that hold them."""

    answers: Integers  # [person, wave]; 0 is no answer
    rows: Integers  # [person, wave]
    waves: list[str]  # none for a single pair of columns
    headers: list[str]


def is_last(key: Integers) -> Booleans:
    """Whether no later row has the same key."""
    last = np.zeros(len(key), dtype=bool)
    last[len(key) - 1 - np.unique(key[::-1], return_index=True)[1]] = True
    return last


def waves_as_asked(labels: list[str], notes: Notes) -> list[str]:
    """The waves that the user listed."""
    known = {folded(label): label for label in labels}
    found = unique(known.get(folded(name), "") for name in items(notes.given("waves")))
    if len(found) < 2 or not all(found):
        raise DataError(f"{notes.flag('waves')} must list two or more of {listed(labels, 12)}.")
    return found
