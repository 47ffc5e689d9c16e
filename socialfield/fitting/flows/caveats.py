"""What a reader must know of a fit: above all, what the data cannot tell."""

from collections.abc import Iterator, Sequence

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.fitting.flows.sample import Sample, components
from socialfield.tables.counts import Counts

_NAMED = 5


def caveats(
    counts: Counts, sample: Sample, model: str, distances: Floats, margins: Floats
) -> Iterator[str]:
    """Sentences, the gravest first."""
    regions = counts.regions
    apart = components(sample.paired) > 0
    if apart.any():
        yield (
            f"The data do not identify the utility of {_whom_and_when(counts, apart)}: no chain of "
            "moves leads both there from the other regions and back. Such a utility is set by "
            "convention, and has no interval."
        )
    if (loose := np.isinf(margins) & ~apart & ~apart.all(axis=1, keepdims=True)).any():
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
    if model == "full":
        yield why_not_full(counts, sample) or (
            "The full model fits noise readily: compare the models on held-out cells before you "
            "trust its rates. No data can tell imitation from avoidance where only one acts."
        )


def why_not_full(counts: Counts, sample: Sample, kept: float = 1.0) -> str:
    """Empty if the full model has fewer unknowns than the `kept` part of the pairs tells."""
    if counts.population is None:
        return "The full model needs a population."
    periods, groups, regions = sample.shares.shape
    pairs = int((sample.seen & sample.seen.mT).sum()) // (2 * periods)
    if (unknowns := 2 * (regions - 1 + groups)) < kept * pairs:
        return ""
    return (
        f"The full model has {unknowns} unknowns a period beside the distances, and {pairs} pairs "
        "of regions are too few to identify them."
    )


def _on_population(counts: Counts, sample: Sample) -> Iterator[str]:
    if counts.population is None:
        yield (
            "With no population, rates are plain counts. A utility then measures net attraction "
            "alone, and is 0 where arrivals and departures balance. It lacks half the logarithm of "
            "the region's size, and distances include the sizes."
        )
    elif (emptied := sample.moves.sum(axis=2) > sample.people * (1 + 1e-9)).any():
        yield (
            f"More people leave than live in {_whom_and_when(counts, emptied)}. If the population "
            "is in thousands, the rate is a thousand times too high, and the rest is right."
        )


def _listed(names: Sequence[str], count: int) -> str:
    more = f" and {count - _NAMED:,} more" if count > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more


def _whom_and_when(counts: Counts, marked: Booleans) -> str:
    regions = [counts.regions[k] for k in np.flatnonzero(marked.any(axis=0))]
    periods = [counts.periods[t] for t in np.flatnonzero(marked.any(axis=1))]
    when = "" if len(periods) == len(marked) else f" in {_listed(periods, len(periods))}"
    return _listed(regions, len(regions)) + when


def _pairs(regions: Sequence[str], marked: Booleans) -> str:
    first = [f"{regions[i]} \u2013 {regions[j]}" for i, j in np.argwhere(marked)[:_NAMED]]
    count = int(marked.sum())
    return f"{count:,} pair{'s' * (count > 1)}: {_listed(first, count)}"
