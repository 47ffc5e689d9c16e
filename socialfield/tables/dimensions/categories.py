"""The order that the categoricals of a DataFrame give to regions, periods and groups."""

from collections.abc import Sequence

import numpy as np

from socialfield.arrays import Floats
from socialfield.tables.files.book import Book
from socialfield.tables.moves import Flows


def arranged(
    found: Flows, people: Floats | None, book: Book
) -> tuple[Flows, Floats | None, list[str] | None]:
    """The moves and the population in that order, and the scale if the regions are ordered."""

    def places(names: Sequence[str]) -> list[int]:
        return [names.index(name) for name in book.as_categories(names) or names]

    if not book.categories:
        return found, people, None
    a, x = places(found.groups), places(found.regions)
    found = found._replace(
        groups=[found.groups[k] for k in a],
        regions=[found.regions[k] for k in x],
        moves=found.moves[np.ix_(a, range(len(found.periods)), x, x)],
        is_arranged=found.is_arranged or bool(book.as_categories(found.regions)),
    )
    scale = book.as_categories(found.regions, ordered=True)
    return found, None if people is None else people[a][..., x], scale
