"""The force, diffusion and social field that the moves between ordered choices show."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import DataError
from socialfield.tables.counts import Counts
from socialfield.theory import social_field

_LEADING_NUMBER = re.compile(r"\s*([+-]?\d+(?:\.\d+)?)(?!\d)")


class Field(NamedTuple):
    """`K`, `Q` and `V` are [period, choice], for the `choices` in their order at places 1, 2, ...

    A missing count leaves K and Q of its origin NaN. V then takes that K from the neighbours.
    """

    choices: tuple[str, ...]
    K: Floats
    Q: Floats
    V: Floats


def empirical_field(counts: Counts, group: int, order: Sequence[str] | None) -> Field:
    regions, rates = counts.regions, counts.rates[group]
    ranks = _ranks(counts, counts.order if order is None else order)
    x = np.arange(len(ranks), dtype=np.float64)
    jumps = x - x[:, None]
    ordered = np.where(jumps == 0, 0.0, rates[:, ranks][:, :, ranks])
    K, Q = (ordered * jumps).sum(axis=2), (ordered * jumps**2).sum(axis=2)
    V = np.full_like(K, np.nan)
    for t, force in enumerate(K):
        if (known := ~np.isnan(force)).any():
            V[t] = social_field.field(np.interp(x, x[known], force[known]), dx=1.0)
    return Field(tuple(regions[k] for k in ranks), K, Q, V)


def _ranks(counts: Counts, order: Sequence[str] | None) -> list[int]:
    """Without an `order`, that of the numbers that begin the names, or else the table's own."""
    regions = counts.regions
    if order is None:
        numbers = [float(found[1]) for name in regions if (found := _LEADING_NUMBER.match(name))]
        ranks = list(range(len(regions)))
        if len(set(numbers)) == len(regions):
            return sorted(ranks, key=numbers.__getitem__)
        if counts.people is not None:
            raise DataError(
                f"A list of people does not tell the order of the {counts.noun}s. Give one."
            )
        return ranks
    if sorted(order) != sorted(regions):
        odd = [*(set(order) ^ set(regions)), *(name for name in order if order.count(name) > 1)]
        raise DataError(f"The order must name each choice once. Look at {min(odd)!r}.")
    return [regions.index(name) for name in order]
