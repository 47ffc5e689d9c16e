"""The content of the overview and of each card, as plain data.

A card has `words` on how to read it, and a `figure` or a `table`, perhaps under a `finding`. One
with words alone says why it does not apply. The last three columns of a table hold numbers.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from socialfield.arrays import Floats
from socialfield.dashboard.data import what_if
from socialfield.errors import DataError, SocialFieldError
from socialfield.figures.style import Json
from socialfield.fitting.figures import pairs, utilities
from socialfield.fitting.figures import plots as agreement
from socialfield.fitting.figures import plots as outlook
from socialfield.fitting.figures.marks import MOST_NAMED, figure_text
from socialfield.fitting.figures.plots import distance_matrix, region_map
from socialfield.fitting.flows.comparison import Comparison
from socialfield.fitting.flows.fit import Fit
from socialfield.fitting.flows.psychical_map import Map, psychical_map
from socialfield.fitting.measures import amount, error_text, percent, signed_root_deviances

TITLES = {
    "utilities": "Utilities",
    "map": "Psychical map",
    "field": "Force and field",
    "distances": "Distances",
    "forecast": "Forecast",
    "agreement": "Observed against fitted",
    "residuals": "Largest residuals",
    "rate": "Rate of change",
    "pairs": "Rates of pairs",
    "back-test": "Back-test",
    "comparison": "Does imitation add anything?",
}
_RESIDUALS = 10
_SHARE = "A share of the variance of the observed rates."


def of_fit(fit: Fit, ordered: bool) -> Iterator[tuple[str, Json]]:
    """All but the comparison, each as soon as it is made."""
    arrivals = np.nansum(fit.observed, axis=(0, 1))
    makers: dict[str, Callable[[], Json]] = {
        "utilities": partial(_utilities, fit),
        "map": lambda: _map(fit.regions, fit.distances, fit.map, arrivals, fit.noun),
        "field": partial(_field, fit, ordered),
        "distances": partial(_distances, fit.regions, fit.distances, fit.noun),
        "agreement": partial(_agreement, fit),
        "residuals": partial(_residuals, fit),
        "rate": partial(_rate, fit),
        "pairs": partial(_pairs, fit),
        "forecast": lambda: what_if.first_card(fit.society),
        "back-test": partial(_back_test, fit),
    }
    for name, make in makers.items():
        try:
            yield name, make()
        except SocialFieldError as error:
            yield name, {"words": str(error)}


def overview(fit: Fit) -> Json:
    """Of the regions' `names`, `first` is picked out until the user picks another."""
    extent = f"{amount(fit.moves)} move{'s' * (fit.moves != 1)} between "
    extent += f"{len(fit.regions):,} {fit.noun}s"
    extent += f" in {len(fit.periods)} periods" * (len(fit.periods) > 1)
    return {
        "summary": [extent, fit.ranking.verdict],
        "figures": _figures(fit),
        "notes": fit.notes,
        "names": fit.regions,
        "first": (fit.ranking.highest or fit.regions)[0],
    }


def of_distances(regions: Sequence[str], distances: Floats) -> dict[str, Json]:
    """The overview and the cards of a table that holds nothing else."""
    first, second = np.triu_indices(len(regions), 1)
    order = np.argsort(distances[first, second])
    near, far = (f"{regions[first[k]]} and {regions[second[k]]}" for k in order[[0, -1]])
    above = {
        "summary": [f"{len(regions)} regions", f"{near} are nearest, and {far} farthest apart."],
        "figures": [],
        "notes": ["This table holds distances alone. All else needs counts of moves."],
        "names": regions,
        "first": regions[0],
    }
    return {
        "overview": above,
        "map": _map(regions, distances, psychical_map(distances), np.ones(len(regions)), "region"),
        "distances": _distances(regions, distances, "region"),
    }


def comparison(found: Comparison) -> Json:
    """The scores on held-out cells."""
    rows = [
        [
            s.model.capitalize(),
            f"{s.parameters:,}",
            error_text(s.error),
            _four_places(s.correlation),
        ]
        for s in found.scores
    ]
    return {
        "finding": found.verdict,
        "table": {"head": ["Model", "Parameters", "Error", "Correlation"], "body": rows},
        "words": f"Each model predicts {found.cells:,} cells that were hidden from it, so more "
        "parameters are no advantage. A lower error is better, but a small lead can be chance.",
    }


def _four_places(value: float | None) -> str:
    return "none" if value is None else f"{value:.4f}"


def _utilities(fit: Fit) -> Json:
    words = "People move more readily towards a higher utility. "
    if fit.counts.population is None:
        words += "With no population, 0 means that arrivals and departures balance. "
    else:
        words += f"It takes a high one just to keep a large {fit.noun} at its size. "
    unbounded = np.isinf(fit.margins)
    if len(fit.periods) > 1:
        words += f"The band is the picked {fit.noun}'s 95 % interval."
        if unbounded.any():
            words += " Where it fills the height, this fit cannot tell the utility."
        return {
            "figure": figure_text(utilities.utilities_over_time(fit), fit.regions),
            "words": words,
        }
    if not unbounded.all():
        words += "Whiskers are 95 % intervals. "
    if (unbounded & (fit.open_ends == 0)).any():
        words += "A ring has no interval: this fit cannot tell where it lies. "
    if (unbounded & (fit.open_ends != 0)).any():
        words += "A triangle has no bound in the direction in which it points."
    figure = figure_text(utilities.utilities_at_once(fit), fit.regions)
    return {"figure": figure, "words": words.rstrip()}


def _map(regions: Sequence[str], distances: Floats, found: Map, sizes: Floats, noun: str) -> Json:
    words = (
        f"{noun.capitalize()}s that exchange people readily lie close together; directions mean "
        f"nothing. The plane holds {percent(found.shown)} of the spread of the distances."
    )
    if not np.isfinite(distances).all():
        words += " A pair with no moves or no counts has no distance, and is taken as the farthest."
    return {"figure": figure_text(region_map(regions, found, sizes), regions), "words": words}


def _distances(regions: Sequence[str], distances: Floats, noun: str) -> Json:
    words = "Strong blue is near: at half the distance, twice as many move either way."
    if len(regions) > MOST_NAMED:
        words += f" Near {noun}s are sorted together, so blocks are clusters. Drag to zoom."
    if not np.isfinite(distances).all():
        words += " A blank pair has no moves or no counts."
    return {"figure": figure_text(distance_matrix(regions, distances), regions), "words": words}


def _field(fit: Fit, ordered: bool) -> Json:
    if not ordered:
        raise DataError(f'For {fit.noun}s along a scale, turn on "The choices are ordered".')
    field = fit.field()
    words = "On average, people drift down the field. The force is their mean step to the right, "
    words += "and the diffusion their mean squared step."
    words += " The last period is bold." * (len(fit.periods) > 1)
    if np.isnan(field.K).any():
        words += " Where the counts give no force, the field borrows it from the neighbours."
    return {"figure": figure_text(outlook.force_and_field(field, fit.periods)), "words": words}


def _agreement(fit: Fit) -> Json:
    words = "Each dot is a flow, and on the line the model is exact. Diamonds touch the picked "
    words += f"{fit.noun}." + " Flows of 0 are left out." * bool((fit.observed == 0).any())
    if (flows := int((fit.observed > 0).sum())) > agreement.MOST_DOTS:
        words += f" Of {flows:,} flows, an even sample is drawn."
    return {
        "figure": figure_text(agreement.observed_against_fitted(fit), fit.regions),
        "words": words,
    }


def _residuals(fit: Fit) -> Json:
    cells = np.argwhere(np.isfinite(fit.observed + fit.fitted))
    observed, fitted = fit.observed[*cells.T], fit.fitted[*cells.T]
    residuals = signed_root_deviances(observed, fitted)
    worst = [k for k in np.argsort(-np.abs(residuals))[:_RESIDUALS] if abs(residuals[k]) >= 0.05]
    if not worst:
        raise DataError("There are none: the model meets every count.")
    names = 2 + (len(fit.periods) > 1)
    rows = [
        [
            *[fit.regions[i], fit.regions[j], fit.periods[t]][:names],
            *(amount(observed[k]), amount(fitted[k]), f"{residuals[k]:+,.1f}"),
        ]
        for k, (t, i, j) in zip(worst, cells[worst], strict=True)
    ]
    head = [*["From", "To", "Period"][:names], "Observed", "Fitted", "Residual"]
    return {
        "table": {"head": head, "body": rows},
        "words": "The flows that the model misses most, in standard deviations. Independent "
        "movers would seldom pass 3, but real counts scatter more.",
    }


def _rate(fit: Fit) -> Json:
    words = "how readily people move at all, whatever the utilities and distances."
    if fit.interactions:
        words = "how readily people move by themselves, whatever the utilities and distances."
    doubt = fit.processes.verdict
    if (np.isinf(fit.margins) & (fit.open_ends != 0)).any():
        doubt = f"Where moves go only one way, the data cannot tell it. {doubt}"
    if len(fit.periods) > 1:
        figure = figure_text(outlook.rates_over_time(fit))
        line = "The spontaneous rate" if fit.interactions else "This"
        return {"figure": figure, "words": f"{line} is {words} {doubt}".rstrip()}
    others = "".join(
        f" That of {key} is {fit.interactions[key].sum():.3g}."
        for key in ("imitation", "avoidance")
        if fit.interactions
    )
    return {
        "words": f"One period gives one rate, {fit.rate[0]:.3g}: {words}{others} {doubt}".strip()
    }


def _pairs(fit: Fit) -> Json:
    if len(fit.periods) < 2:
        raise DataError("To follow a pair over time, the table needs two periods or more.")
    (origins, destinations), most = pairs.counted_pairs(fit), pairs.room_for_pairs(fit)
    words = f"Marks are observed, and lines are fitted, for up to {pairs.MOST_CHOSEN} pairs. "
    if fit.counts.population is None:
        words += "With no population, counts stand in for rates."
    else:
        words += "A rate counts the moves per head of the origin."
    if np.isnan(fit.observed[:, origins[:most], destinations[:most]]).any():
        words += " A period without a usable count leaves a gap."
    if len(origins) > most:
        words += f" Of {len(origins):,} pairs, the {most:,} with most moves can be chosen."
    figure = pairs.pairs_over_time(fit, origins[:most], destinations[:most])
    return {"figure": figure_text(figure, fit.regions), "words": words}


def _back_test(fit: Fit) -> Json:
    test = fit.back_test()
    return {
        "finding": test.verdict,
        "figure": figure_text(agreement.back_test_errors(test)),
        "words": "Each period is predicted from those before it. Lower is better.",
    }


def _figures(fit: Fit) -> list[tuple[str, str, str]]:
    """Each with its name, its value and its meaning."""
    correlation = _four_places(fit.correlation)
    shares = [
        (f"Variance: {name}", f"{round(100 * share, 1) + 0.0:,.1f} %", _SHARE)
        for name, share in fit.processes.shares.items()
    ]
    return [
        ("Correlation", correlation, "Of the observed and the fitted rates. 1 is perfect."),
        ("Deviance", amount(round(fit.deviance, 6)), "The Poisson deviance. 0 is perfect."),
        ("Parameters", f"{fit.parameters:,}", "How many numbers the model adjusts."),
        *shares,
    ]
