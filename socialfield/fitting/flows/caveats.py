"""What the data cannot tell, in words."""

from collections.abc import Iterator, Sequence

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.fitting.flows.runaway import Runaway
from socialfield.fitting.flows.sample import Sample, components, open_ends
from socialfield.fitting.measures import MOST_LISTED, some_of
from socialfield.tables.counts import Counts

POOLED = "Groups that differ can look like imitation when they are pooled: fit each by itself."


def on_loss(counts: Counts, runaway: Runaway) -> Iterator[str]:
    """Where least squares is at fault, and not the data."""
    if (strayed := runaway.strayed.any(axis=1)).any():
        when = some_of([counts.periods[t] for t in np.flatnonzero(strayed)])
        yield (
            f"Least squares runs away on these counts{f' in {when}' * (not strayed.all())}: it "
            "gives up some flows to meet others, so do not trust its utilities, distances or "
            "forecast. Use the Poisson loss, which heeds every flow."
        )
    elif runaway.lost.any():
        yield (
            f"Least squares gives no interval for {_whom_and_when(counts, runaway.lost)}. Use the "
            "Poisson loss, which bounds more from the same counts."
        )


def on_counts(counts: Counts, sample: Sample, distances: Floats, loose: Booleans) -> Iterator[str]:
    """Sentences, the gravest first. `loose` are the utilities that the data leave unbounded."""
    regions, noun = counts.regions, counts.noun
    apart = components(sample.paired) > 0
    if apart.any():
        yield (
            f"The data do not identify the utility of {_whom_and_when(counts, apart)}: no chain of "
            f"moves leads both there from the other {noun}s and back. Such a utility is set by "
            "convention, and has no interval. Its distances, the rate and forecasts depend on that."
        )
    ends = open_ends(sample)
    for end, what, bound in ((1, "leaves", "upper"), (-1, "leads to", "lower")):
        if (ends == end).any():
            where = _whom_and_when(counts, ends == end)
            yield f"Utilities with no {bound} bound, since no move {what} them: {where}."
    compared = ~apart & ((~apart).sum(axis=1, keepdims=True) > 1)
    if (loose := loose & compared).any():
        yield f"The data hardly bound the utility of {_whom_and_when(counts, loose)}."
    if (closed := np.triu(np.isinf(distances))).any():
        yield f"No moves either way, so no finite distance, for {_pairs(regions, closed)}."
    if (unknown := np.triu(np.isnan(distances))).any():
        yield f"No counts either way, so no distance, for {_pairs(regions, unknown)}."
    if missing := int((~sample.seen).sum()) - sample.people.size:
        yield (
            f"Cells left out, because the count is missing or the origin has no population: "
            f"{missing:,} of {missing + int(sample.seen.sum()):,}."
        )
    yield from _on_population(counts, sample)


def on_agreement(sample: Sample, parameters: int, freedom: int, widths: Floats) -> Iterator[str]:
    """Where a close fit is no merit."""
    if parameters >= (cells := int(sample.seen.sum())):
        yield (
            f"The model has {parameters:,} parameters for {cells:,} count{'s' * (cells > 1)}, so "
            "a close fit says nothing in its favour."
        )
    if not freedom and np.isfinite(widths).any():
        yield "Too few pairs show how counts scatter, so the intervals assume independent movers."


def on_forecast(regions: Sequence[str], sample: Sample, widths: Floats, spoiled: bool) -> str:
    """Empty if nothing but the model's own assumptions limits a forecast."""
    doubts = []
    if spoiled:
        doubts += ["Least squares fails on these counts: for a forecast, use the Poisson loss."]
    elif loose := [regions[k] for k in np.flatnonzero(np.isinf(widths[-1])).tolist()]:
        doubts += [
            f"The data do not pin down the utility of {some_of(loose)}, so they cannot tell "
            "whether shares would change like this."
        ]
    if sample.moves[-1].sum() > 0.2 * sample.people[-1].sum():
        doubts += ["Over a fifth move in a period, so the forecast may be too slow at first."]
    return " ".join(doubts)


def why_not_full(counts: Counts, sample: Sample, kept: float = 1.0) -> str:
    """Empty if the full model has fewer unknowns than the `kept` part of the pairs tells."""
    if counts.population is None:
        return "The full model needs a population."
    periods, groups, regions = sample.shares.shape
    pairs = int((sample.paired + sample.paired.mT > 0).sum()) // (2 * periods)
    if (unknowns := 2 * (regions - 1 + groups)) < kept * pairs:
        return ""
    return (
        f"The full model has {unknowns} unknowns a period beside the distances, and the pairs "
        f"with moves ({pairs}) are too few to identify them"
        f"{' once some are held out' * (kept < 1)}."
    )


def _on_population(counts: Counts, sample: Sample) -> Iterator[str]:
    if counts.population is None:
        yield (
            "With no population, rates are plain counts. A utility then measures net attraction "
            "alone, and is 0 where arrivals and departures balance. It lacks half the logarithm of "
            f"the {counts.noun}'s size, and distances include the sizes."
        )
    elif (emptied := sample.moves.sum(axis=2) > sample.people * (1 + 1e-9)).any():
        yield (
            f"More people leave {_whom_and_when(counts, emptied)} than were there. If the "
            "population is in thousands, the rate is a thousand times too high, and the rest is "
            "right."
        )


def _whom_and_when(counts: Counts, marked: Booleans) -> str:
    regions = [counts.regions[k] for k in np.flatnonzero(marked.any(axis=0))]
    periods = [counts.periods[t] for t in np.flatnonzero(marked.any(axis=1))]
    if marked.any(axis=0).sum() * len(periods) > marked.sum():
        return f"{some_of(regions)} in some periods"
    return some_of(regions) + f" in {some_of(periods)}" * (len(periods) < len(marked))


def _pairs(regions: Sequence[str], marked: Booleans) -> str:
    first = [f"{regions[i]} \u2013 {regions[j]}" for i, j in np.argwhere(marked)[: MOST_LISTED + 1]]
    count = int(marked.sum())
    return f"{count:,} pair{'s' * (count > 1)}: {some_of(first, count=count)}"
