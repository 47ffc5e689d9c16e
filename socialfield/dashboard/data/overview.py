"""What stands above the cards: a sentence, a few figures, and what the data cannot tell."""

from collections.abc import Sequence

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures.style import Json
from socialfield.fitting.flows.fit import Fit

_SHARE = "Its share of the variance of the observed rates."


def of_fit(fit: Fit, ordered: bool) -> Json:
    """`picked` is the region that is picked out at first."""
    bounded = np.flatnonzero(np.isfinite(fit.margins[-1]))
    ranked = bounded[np.argsort(fit.utilities[-1, bounded])].tolist()
    return {
        "summary": _summary(fit, ranked, "choices" if ordered else "regions"),
        "figures": _figures(fit),
        "notes": fit.notes,
        "regions": fit.regions,
        "picked": ranked[-1] if ranked else 0,
    }


def of_distances(regions: Sequence[str], distances: Floats) -> Json:
    """For a table that holds nothing else."""
    first, second = np.triu_indices(len(regions), 1)
    order = np.argsort(distances[first, second])
    near, far = (f"{regions[first[k]]} and {regions[second[k]]}" for k in order[[0, -1]])
    return {
        "summary": [f"{len(regions)} regions", f"{near} are nearest, and {far} farthest apart."],
        "figures": [],
        "notes": ["This table holds distances alone. All else needs counts of moves."],
        "regions": regions,
        "picked": 0,
    }


def amount(value: float) -> str:
    """A count, or a number like one."""
    return f"{value:,.0f}" if value >= 100 or value.is_integer() else f"{value:.3g}"


def _summary(fit: Fit, ranked: list[int], kind: str) -> list[str]:
    periods = len(fit.periods)
    extent = f"{amount(fit.moves)} moves between {len(fit.regions):,} {kind}"
    extent += f" in {periods} periods" * (periods > 1)
    utilities = fit.utilities[-1, ranked]
    if len(ranked) < 2 or np.ptp(utilities) < 1e-9:
        return [extent, "they show no difference between the utilities."]
    when = f" in the last period ({fit.periods[-1]})" * (periods > 1)
    highest, lowest = fit.regions[ranked[-1]], fit.regions[ranked[0]]
    return [extent, f"{highest} has the highest utility{when}, and {lowest} the lowest."]


def _figures(fit: Fit) -> list[tuple[str, str, str]]:
    """Each with its name, its value and its meaning."""
    correlation = "none" if fit.correlation is None else f"{fit.correlation:.4f}"
    shares = [
        (f"Variance: {name}", f"{round(100 * share, 1) + 0.0:,.1f} %", _SHARE)
        for name, share in fit.variance_shares.items()
    ]
    return [
        ("Correlation", correlation, "Of the observed and the fitted rates. 1 is perfect."),
        ("Deviance", amount(round(fit.deviance, 6)), "The Poisson deviance. 0 is perfect."),
        ("Parameters", f"{fit.parameters:,}", "How many numbers the model adjusts."),
        *shares,
    ]
