"""Which utility is the highest and which the lowest, as far as the data tell.

A region is named alone only if it differs from every other in a two-sided test at `LEVEL`. That
allows for having picked it as the best of many.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.fitting.flows.models import least_deviances
from socialfield.fitting.flows.sample import Sample, open_ends
from socialfield.fitting.flows.uncertainty import LEVEL, Dispersion, Precision
from socialfield.fitting.measures import amount, some_of

_ROUNDING = 1e-6
# Moves that all go one way have a chance of exp(-deviance / 2). The usual chi-squared bound would
# take three of them for proof.
_ONE_WAY_DEVIANCE = -2 * math.log((1 - LEVEL) / 2)
_MOST_REFITTED_CELLS = 250_000
_IF_BY_CHANCE = "; this holds only if counts scatter by chance alone (too few pairs to check)"


class Ranking(NamedTuple):
    """The regions whose utility may be the `highest`, or the `lowest`, in the last period.

    The most extreme estimate comes first. `unranked` have no moves that tell of their utility.
    """

    highest: tuple[str, ...]
    lowest: tuple[str, ...]
    unranked: tuple[str, ...]
    verdict: str


def rank(
    regions: Sequence[str],
    periods: Sequence[str],
    utilities: Floats,
    sample: Sample,
    precision: Precision | None,
    dispersion: Dispersion,
    spoiled: bool,
) -> Ranking:
    """Without a `precision`, no difference counts. If `spoiled`, the loss is to blame for doubt."""
    inflation, judge = dispersion.inflation, "least squares" if spoiled else "these data"
    moves, sizes = sample.paired[-1], np.log(sample.people[-1])
    ranked = (moves + moves.T).any(axis=0)
    ends = [
        _contenders(sign * utilities[-1], sign * sizes, flows, ranked, precision, inflation)
        for sign, flows in ((1, moves), (-1, moves.T))
    ]
    highest, lowest, unranked = (
        tuple(regions[k] for k in each) for each in (*ends, np.flatnonzero(~ranked).tolist())
    )
    when = f" in the last period ({periods[-1]})" * (len(periods) > 1)
    if not highest:
        verdict = f"These data cannot tell which utility is highest{when}."
        return Ranking(highest, lowest, unranked, verdict)
    verdict = _verdict(highest, lowest, count := int(ranked.sum()), when, judge)
    if not dispersion.freedom and min(len(highest), len(lowest)) < count:
        verdict += _IF_BY_CHANCE
    verdict += "."
    if open_ends(sample)[-1, top := ends[0][0]] > 0:
        arrivals = float(sample.moves[-1, :, top].sum())
        leads = int((open_ends(sample)[-1] > 0).sum()) == 1
        verdict = (
            f"{highest[0]} {'leads' if leads else 'only gains'}: {amount(arrivals)} "
            f"move{'s' * (arrivals == 1)} to it{when} and none leaves, so its utility has no "
            f"upper bound{'. But that may be chance' * (leads and len(highest) > 1)}. {verdict}"
        )
    if unranked:
        verdict = f"These data cannot rank {some_of(unranked)}. As for the rest: {verdict}"
    return Ranking(highest, lowest, unranked, verdict)


def _contenders(
    U: Floats,
    sizes: Floats,
    moves: Floats,
    ranked: Booleans,
    precision: Precision | None,
    inflation: float,
) -> list[int]:
    """The region with the highest estimate, and those that the data do not put below it."""
    order: list[int] = [k for k in np.argsort(-U, kind="stable").tolist() if ranked[k]]
    if not (order and precision):
        return order
    top, labels = order[0], precision.labels[-1]
    below = U[top] - U > precision.margins_from(top) + _ROUNDING
    if len(apart := np.flatnonzero(ranked & (labels != labels[top]))):
        needed = _ONE_WAY_DEVIANCE * inflation + _ROUNDING * moves.sum()
        below[apart] = _reversal_costs(U, sizes, moves, top, apart.tolist(), needed) > needed
    return [k for k in order if not below[k]]


def _reversal_costs(
    U: Floats, sizes: Floats, moves: Floats, top: int, others: list[int], needed: float
) -> Floats:
    """The least rise of the deviance if each of `others`, in another component, reached `top`.

    The moves of the pair itself give a lower bound. Where that is less than `needed`, and the table
    is small enough, it is fitted again under that constraint.
    """
    costs: Floats = 2 * moves[others, top] * np.logaddexp(0, sizes[top] - sizes[others])
    if not 0 < len(doubtful := np.flatnonzero(costs <= needed)) * moves.size < _MOST_REFITTED_CELLS:
        return costs
    x, rivals = 2 * U - sizes, np.array(others)[doubtful]
    high = np.full((len(rivals) + 1, len(x)), np.inf)  # the last row has no constraint
    low = -high
    low[:, top] = high[:, top] = x[top]
    low[np.arange(len(rivals)), rivals] = 2 * U[top] - sizes[rivals]
    deviances = least_deviances(moves, x, low, high)
    costs[doubtful] = deviances[:-1] - deviances[-1]
    return costs


def _verdict(
    highest: Sequence[str], lowest: Sequence[str], count: int, when: str, judge: str
) -> str:
    def which(names: Sequence[str]) -> str:
        return "which" if len(names) == count else f"whether {some_of(names, 'or')}"

    top = f"has the highest utility{when}"
    if len(highest) > 1 and len(lowest) > 1:
        doubt = f"{which(highest)} {top}, nor {which(lowest)} has the lowest"
        return f"{judge.capitalize()} cannot tell {doubt}"
    high, low = (f" ({judge} cannot tell which)" * (len(end) > 1) for end in (highest, lowest))
    return f"{some_of(highest, 'or')} {top}{high}, and {some_of(lowest, 'or')} the lowest{low}"
